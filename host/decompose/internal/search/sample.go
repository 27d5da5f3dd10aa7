package search

import (
	"context"

	"github.com/outflow-opt/outflow/core/dag"
	"github.com/outflow-opt/outflow/host/decompose/internal/network"
	"github.com/outflow-opt/outflow/host/decompose/internal/proof"
)

// sampleUnits is the size of a sample, per edge.
const sampleUnits = 3

// sample serves large fractional flows whose paths must all come close to the mean cost. Heuristics take longer
// the more units there are, so they get only evenly spaced units of the start. If they balance those, sample
// returns true: their paths do not add up to the flow, but as columns they leave the LP a round or two of work.
func (s *Search) sample(ctx context.Context, goal proof.Goal, start network.Decomposition) bool {
	g, edges := s.Graph, int64(len(s.Graph.From))
	// The LP's time grows about as the cube of the edges, and that of a heuristic as edges times units.
	pays := edges >= 200 && g.Value() > max(edges*edges/50, 2*sampleUnits*edges)
	if !pays || s.Whole || g.Cyclic || len(s.Heuristics) == 0 {
		return false
	}
	view, top := s.view(goal)
	bound := s.bound(goal) + top
	if proof.Mean(view).Max+1 < bound-bound/1000 {
		return false
	}
	spacing := float64(view.Value()) / float64(sampleUnits*len(view.From))
	var sample network.Decomposition
	next := spacing / 2
	for _, p := range start {
		var units float64
		for ; next < p.Flow; next += spacing {
			units++
		}
		if next -= p.Flow; units > 0 {
			sample = append(sample, dag.Path{Edges: p.Edges, Flow: units})
		}
	}
	balanced := (&tiers{Search: s, view: view}).decompose(ctx, view.Load(sample), sample, bound)
	if balanced == nil || view.Span(balanced).Max > bound+2+bound/1000 {
		return false
	}
	s.master.Suggest(balanced)
	return true
}
