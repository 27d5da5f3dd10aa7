package augment

import (
	"slices"
	"sort"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
)

// Cut is a cut over time: each node is on the sources' side from its step on.
// A sink's step is one past the horizon.
type Cut struct {
	Horizon int32
	Steps   []int32
}

// Cut returns the minimum cut that proves the last [Flow.Fill] right.
func (f *Flow) Cut() Cut {
	steps := make([]int32, len(f.reach))
	for v, t := range f.reach {
		// Searches leave out the steps at which it is too late to reach a sink.
		steps[v] = max(0, min(t, f.horizon+1-f.g.ToSink[v]))
	}
	return Cut{f.horizon, steps}
}

// FirstCut returns a cut that shows, without any flow, that the last supply
// needs its travel time. Its horizon is -1 if everything may arrive at step 0.
func FirstCut(g *graph.Graph) Cut {
	horizon := int32(-1)
	for _, s := range g.Supply {
		if s.Amount > 0 {
			horizon = max(horizon, min(s.Time+g.ToSink[s.Node], graph.Never)-1)
		}
	}
	return Around(g, nil, horizon)
}

// Around returns the cut that has some nodes on the sources' side from the start,
// and the others only once it is too late to reach a sink.
func Around(g *graph.Graph, inside []bool, horizon int32) Cut {
	c := Cut{horizon, make([]int32, len(g.Nodes))}
	for v := range c.Steps {
		if inside == nil || !inside[v] {
			c.Steps[v] = max(0, horizon+1-g.ToSink[v])
		}
	}
	return c
}

// Stretch returns a cut for the latest horizon at which it can still show that
// some supply does not arrive. c itself must show that. It moves all steps past
// some threshold later, and tries several thresholds. The result is not minimum.
func (c Cut) Stretch(g *graph.Graph) Cut {
	const tries = 8
	// A level is when flow from a node's step would arrive at best.
	c = c.unclipped(g)
	levels := make([]int32, len(c.Steps))
	for v, far := range g.ToSink {
		levels[v] = c.Steps[v] + far
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(levels)))
	best, most := int32(0), 0
	for i := range min(tries, len(sorted)) {
		threshold := sorted[len(sorted)-1-i*len(sorted)/min(tries, len(sorted))]
		s := c.stretcher(g, g.Supply, func(v int32) bool { return levels[v] >= threshold })
		if by := s.longest(); by > most {
			best, most = threshold, by
		}
	}
	for v, level := range levels {
		if level >= best {
			c.Steps[v] += int32(most)
		}
		c.Steps[v] = max(0, c.Steps[v])
	}
	return Cut{c.Horizon + int32(most), c.Steps}
}

// unclipped gives steps below 0 to the nodes that are too far from a sink, so that as the cut moves they join it only in time.
func (c Cut) unclipped(g *graph.Graph) Cut {
	steps := make([]int32, len(c.Steps))
	for v, far := range g.ToSink {
		steps[v] = min(c.Steps[v], c.Horizon+1-far)
	}
	return Cut{c.Horizon, steps}
}

// stretcher gives the capacity of a cut as some of its nodes move later.
type stretcher struct {
	// spare is the total supply less the part of the capacity that does not change.
	spare int64
	// growing holds the edges into moving nodes. Edges out of them only shrink.
	growing, shrinking []crossing
	// supply holds the moving nodes' later supply, by the move that takes it in.
	supply []network.Supply
}

// crossing is an edge that is in the cut for a number of steps, which may be negative.
type crossing struct{ capacity, steps int64 }

func (c Cut) stretcher(g *graph.Graph, supply []network.Supply, moves func(v int32) bool) *stretcher {
	s := &stretcher{}
	for v, from := range c.Steps {
		for _, a := range g.Out(int32(v)) {
			x := crossing{g.Edges[a.Edge].Capacity, int64(c.Steps[a.Other]-a.Time) - int64(from)}
			switch tail, head := moves(int32(v)), moves(a.Other); {
			case head && !tail:
				s.growing = append(s.growing, x)
			case x.steps <= 0:
			case tail && !head:
				s.shrinking = append(s.shrinking, x)
			default:
				s.spare -= x.capacity * x.steps
			}
		}
	}
	for _, b := range supply {
		if b.Time < c.Steps[b.Node] {
			continue
		}
		if s.spare += b.Amount; moves(b.Node) {
			s.supply = append(s.supply, network.Supply{Time: b.Time - c.Steps[b.Node] + 1, Amount: b.Amount})
		}
	}
	return s
}

// longest returns a move after which the capacity is below the supply, and one step later is not.
func (s *stretcher) longest() int {
	low, step := 0, 1
	for low+step < graph.Never/2 && s.heldBack(low+step) > 0 {
		low, step = low+step, 2*step
	}
	return low + sort.Search(step-1, func(by int) bool { return s.heldBack(low+by+1) == 0 })
}

// heldBack returns how much of the supply the cut keeps from arriving, after a move.
func (s *stretcher) heldBack(by int) int64 {
	spare := s.spare
	for _, b := range s.supply {
		if int(b.Time) <= by {
			spare -= b.Amount
		}
	}
	for _, x := range s.shrinking {
		spare -= x.capacity * max(0, x.steps-int64(by))
	}
	for _, x := range s.growing {
		if steps := x.steps + int64(by); steps > 0 {
			if x.capacity > spare/steps { // The product may not fit.
				return 0
			}
			spare -= x.capacity * steps
		}
	}
	return max(spare, 0)
}
