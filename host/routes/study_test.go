package routes

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/outflow-opt/outflow/core/hazard"
	"github.com/outflow-opt/outflow/core/network"
)

// formula is a hazard model.
type formula func(e hazard.Edge, step int) float64

func (f formula) Costs(_ context.Context, req hazard.Request, emit func([]float64) error) error {
	row := make([]float64, len(req.Edges))
	for step := range req.Steps {
		for e, edge := range req.Edges {
			row[e] = f(edge, step)
		}
		if err := emit(row); err != nil {
			return err
		}
	}
	return nil
}

// fork has two roads out, of 20 and 21 steps.
func fork(f formula) (Problem, *Hazard) {
	n := &network.Network{Nodes: []string{"in", "out"}, Sinks: []int32{1},
		Edges: []network.Edge{{To: 1, Capacity: 1, Time: 20}, {ID: "east", To: 1, Capacity: 1, Time: 21}}}
	return Problem{Network: n}, &Hazard{Name: "formula", Model: f, Shapes: [][]hazard.Point{{{X: 3}}, {{X: 1}}}, StepSeconds: 1, Steps: 30}
}

func TestStudy(t *testing.T) {
	p, h := fork(func(e hazard.Edge, step int) float64 { return e.Shape[0].X * float64(e.Time*(step+1)) })
	run := func(seed int64) *Study {
		s, err := p.Study(t.Context(), StudyOptions{Runs: 2000, Perturbation: 0.1, Seed: seed, Starts: []int64{0, 4}, Hazard: h, Methods: []Method{Dynamic, Quickest}})
		if err != nil {
			t.Fatal(err)
		}
		s.Methods[0].Seconds, s.Methods[1].Seconds = 0, 0
		return s
	}
	s := run(1)
	dynamic, quickest := s.Methods[0], s.Methods[1]
	if math.Abs(dynamic.Time-21) > 0.1 || dynamic.Exposure[0] != dynamic.Time {
		t.Errorf("the safe road should keep its mean time, and cost each run's own: %+v", dynamic)
	}
	if dynamic.ByStart[0] != dynamic.Exposure[0] || math.Abs(dynamic.ByStart[1]-5*dynamic.Time) > 1e-9 {
		t.Errorf("a start at step 4 should cost five times as much: %+v", dynamic)
	}
	if quickest.Time >= 20 || quickest.Exposure[0] < 40 || quickest.Exposure[0] > 55 {
		t.Errorf("each road should be the quicker in some runs: %+v", quickest)
	}
	if !reflect.DeepEqual(s, run(1)) || reflect.DeepEqual(s, run(2)) {
		t.Error("the seed should decide the runs")
	}
}

func TestFrequencies(t *testing.T) {
	if got := Frequencies([]float64{3, 0, 7, 0}); !slices.Equal(got, []Frequency{{0, 0.5}, {3, 0.75}, {7, 1}}) {
		t.Error(got)
	}
}

func TestBadCostsFromAModelAreRefused(t *testing.T) {
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		p, h := fork(func(e hazard.Edge, step int) float64 {
			if step == 7 && e.Shape[0].X == 1 {
				return bad
			}
			return 0
		})
		_, direct := h.Costs(t.Context(), p.Network)
		_, inStudy := p.Study(t.Context(), StudyOptions{Runs: 1, Perturbation: 0.1, Hazard: h})
		for _, err := range []error{direct, inStudy} {
			if err == nil || !strings.HasPrefix(err.Error(), "plugin formula") || !strings.Contains(err.Error(), `edge "east" ("in" to "out") at step 7`) {
				t.Errorf("%v: got %v", bad, err)
			}
		}
	}
}
