package augment

import (
	"sort"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
)

// stretcher gives the capacity of a cut as some of its nodes move later.
type stretcher struct {
	moving []bool
	// spare is the total supply less the part of the capacity that does not change.
	spare int64
	// growing holds the edges into moving nodes. Edges out of them only shrink.
	growing, shrinking []crossing
	// supply holds the moving nodes' later supply, by the move that takes it in.
	supply []network.Supply
}

// crossing is an edge that is in the cut for a number of steps, which may be negative.
type crossing struct{ capacity, steps int64 }

// prepare sets the cut and the nodes that move. It reuses the stretcher's memory.
func (s *stretcher) prepare(g *graph.Graph, c Cut, supply []network.Supply, moves func(v int32) bool) {
	*s = stretcher{growing: s.growing[:0], shrinking: s.shrinking[:0], supply: s.supply[:0], moving: s.moving[:0]}
	for v := range c.Steps {
		s.moving = append(s.moving, moves(int32(v)))
	}
	for v, from := range c.Steps {
		for _, a := range g.Out(int32(v)) {
			x := crossing{g.Edges[a.Edge].Capacity, int64(c.Steps[a.Other]-a.Time) - int64(from)}
			switch tail, head := s.moving[v], s.moving[a.Other]; {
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
		if s.spare += b.Amount; s.moving[b.Node] {
			s.supply = append(s.supply, network.Supply{Time: b.Time - c.Steps[b.Node] + 1, Amount: b.Amount})
		}
	}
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
