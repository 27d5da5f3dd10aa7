package augment

import (
	"slices"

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
	var s stretcher
	for i := range min(tries, len(sorted)) {
		threshold := sorted[len(sorted)-1-i*len(sorted)/min(tries, len(sorted))]
		s.prepare(g, c, g.Supply, func(v int32) bool { return levels[v] >= threshold })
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
