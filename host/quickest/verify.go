package quickest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/augment"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
	"github.com/outflow-opt/outflow/host/quickest/internal/timeline"
)

// Verify checks a result of [Solve] or [Repeated] without solving again: that
// its routes keep to the supply, the capacities and the storage limits, that they
// add up to its figures, and that its cut proves its bound. If it claims earliest
// arrival, Verify checks that no rerouting brings any unit in sooner.
func Verify(net *network.Network, opts Options, r *Result) error {
	g, err := prepare(net, opts)
	if err != nil {
		return err
	}
	p, err := checkPlan(g, opts.Horizon, r)
	if err != nil {
		return err
	}
	defer timeline.Release(p.tracks)
	if err := checkBound(net, opts.Horizon, r); err != nil {
		return err
	}
	if opts.EarliestArrival && r.Optimal {
		return p.checkEarliest(len(r.Arrivals) - 1)
	}
	return nil
}

// VerifyPath checks a result of [SinglePath]. No short proof exists for its
// bound, so VerifyPath repeats the shortest-path searches.
func VerifyPath(ctx context.Context, net *network.Network, r *Result) error {
	g, err := prepare(net, Options{})
	if err != nil {
		return err
	}
	p, err := checkPlan(g, nil, r)
	if err != nil {
		return err
	}
	timeline.Release(p.tracks)
	source, err := onlySource(g, "a single path")
	if err != nil {
		return err
	}
	bound := int64(0)
	if source.Supply != nil {
		_, bound = bestPath(ctx, g, source)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case len(r.Routes) > 1:
		return fmt.Errorf("it has %d routes, not one", len(r.Routes))
	case r.Bound > bound || r.Optimal && int64(r.Time) > bound:
		return fmt.Errorf("another path has all arrive by step %d", bound)
	}
	return nil
}

func checkBound(net *network.Network, horizon *int, r *Result) error {
	total, proven := net.Total(), int64(0)
	if horizon != nil {
		proven = total
	}
	if c := r.Cut; c != nil {
		if err := checkCut(net, r); err != nil {
			return err
		}
		switch {
		case horizon == nil && c.Capacity < total:
			proven = int64(c.Horizon) + 1
		case horizon != nil && c.Horizon >= *horizon:
			proven = c.Capacity
		}
	} else if len(r.Bottlenecks) > 0 {
		return errors.New("it has bottlenecks but no cut")
	}
	switch {
	case horizon == nil && (r.Bound > proven || r.Optimal && int64(r.Time) > proven):
		return fmt.Errorf("its cut shows only that the last unit cannot arrive before step %d", proven)
	case horizon != nil && (r.Bound < proven || r.Optimal && r.Value < proven):
		return fmt.Errorf("its cut shows only that no more than %d can arrive", proven)
	}
	return nil
}

// checkCut counts the cut's capacity and lists its edges anew.
func checkCut(net *network.Network, r *Result) error {
	c := r.Cut
	if len(c.Steps) != len(net.Nodes) || c.Horizon < 0 || c.Horizon >= 2*graph.Never-1 {
		return errors.New("its cut needs a horizon, and a step for each node")
	}
	for v, sink := range net.IsSink() {
		if step := int(c.Steps[v]); step < 0 || step > c.Horizon+1 || sink && step <= c.Horizon {
			return fmt.Errorf("its cut cannot have step %d for node %q", step, net.Nodes[v])
		}
	}
	// Floating point is exact below the greatest supply, and cannot overflow above it.
	capacity := 0.0
	for i, usable := range net.Usable() {
		if e := net.Edges[i]; usable {
			capacity += float64(e.Capacity) * max(0, float64(c.Steps[e.To]-e.Time)-float64(c.Steps[e.From]))
		}
	}
	for _, s := range net.Supply {
		if s.Time < c.Steps[s.Node] {
			capacity += float64(s.Amount)
		}
	}
	if capacity != float64(c.Capacity) || capacity > network.MaxAmount {
		return fmt.Errorf("its cut lets %.0f through, not %d", capacity, c.Capacity)
	}
	var anew Result
	if anew.setCut(net, augment.Cut{Horizon: int32(c.Horizon), Steps: c.Steps}); !slices.Equal(anew.Bottlenecks, r.Bottlenecks) {
		return errors.New("its bottlenecks are not the edges of its cut")
	}
	return nil
}

// checkEarliest goes through the steps from the last to the first. At each, it
// searches the residual network from the supply that is left and from all later
// arrivals. A way to a sink by that step would bring a unit in sooner.
func (p *checkedPlan) checkEarliest(last int) error {
	for _, s := range p.g.AtSinks {
		if int(s.Time) <= last && p.stocks[s.Node].Least(s.Time, s.Time+1) > 0 {
			return fmt.Errorf("supply at the sink %q does not arrive when it is released", p.g.Nodes[s.Node])
		}
	}
	s := residualSearch{checkedPlan: p, reach: slices.Repeat([]int32{graph.Never}, len(p.g.Nodes)), soonest: graph.Never}
	for _, source := range p.g.Supplied {
		s.visit(source.Node, p.stocks[source.Node].Since(graph.Never))
	}
	for t := int32(last); t >= 0; t-- {
		if s.spread(); s.soonest <= t {
			return fmt.Errorf("more could have arrived by step %d", t)
		}
		for _, sink := range p.g.Sinks {
			for _, a := range p.g.In(sink) {
				if t >= a.Time && p.tracks[a.Edge].At(t-a.Time) > 0 {
					s.visit(a.Other, t-a.Time)
				}
			}
		}
	}
	return nil
}

type residualSearch struct {
	*checkedPlan
	reach, queue []int32
	// soonest is the earliest step at which a sink is reached.
	soonest int32
}

func (s *residualSearch) visit(v, t int32) {
	if s.g.Sink[v] {
		s.soonest = min(s.soonest, t)
	} else if t < s.reach[v] {
		s.reach[v], s.queue = s.stocks[v].Since(t), append(s.queue, v)
	}
}

func (s *residualSearch) spread() {
	for ; len(s.queue) > 0; s.queue = s.queue[1:] {
		v := s.queue[0]
		for _, a := range s.g.Out(v) {
			s.visit(a.Other, s.tracks[a.Edge].NextOpen(s.reach[v])+a.Time)
		}
		for _, a := range s.g.In(v) {
			s.visit(a.Other, s.tracks[a.Edge].NextUsed(max(0, s.reach[v]-a.Time)))
		}
	}
}
