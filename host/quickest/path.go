package quickest

import (
	"context"
	"math"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
	"github.com/outflow-opt/outflow/host/quickest/internal/plan"
	"github.com/outflow-opt/outflow/internal/fault"
)

// SinglePath finds the one path over which the supply of the one source arrives
// soonest: the quickest path, also with supply over time (thesis, sections 2.3.4
// and 5.4). The result has that one route, or none if there is no supply.
//
// It searches shortest paths over ever wider edges. Unlike the thesis, it skips
// the widths that cannot beat the best path so far. If ctx ends, it returns that path.
func SinglePath(ctx context.Context, net *network.Network) (*Result, error) {
	g, err := prepare(net, Options{})
	if err != nil {
		return nil, err
	}
	source, err := onlySource(g, "a single path")
	if err != nil {
		return nil, err
	}
	if source.Supply == nil {
		return &Result{Optimal: true, Arrivals: []int64{0}}, nil
	}
	best, bound := bestPath(ctx, g, source)
	if best.time > MaxHorizon {
		return nil, fault.New("the path needs at least %d steps, which is past the limit of %d; use a longer step", best.time, MaxHorizon)
	}
	route := plan.Route{Source: source.Node, Sink: source.Node, Edges: best.edges, Departures: departures(source.Supply, best.width)}
	for _, edge := range best.edges {
		route.Sink, route.Duration = net.Edges[edge].To, route.Duration+net.Edges[edge].Time
	}
	r := newResult([]plan.Route{route})
	r.Bound, r.Optimal = bound, bound == best.time
	return r, nil
}

// onlySource returns the source, which has no supply if there is none.
func onlySource(g *graph.Graph, what string) (graph.Source, error) {
	switch sources := g.Sources(); {
	case len(sources) > 1:
		return graph.Source{}, fault.New("%s needs one source, but %d nodes have supply, such as %q and %q",
			what, len(sources), g.Nodes[sources[0]], g.Nodes[sources[1]])
	case len(sources) == 0:
		return graph.Source{}, nil
	case g.Sink[sources[0]]:
		return graph.Source{Node: sources[0], Supply: g.AtSinks}, nil
	}
	return g.Supplied[0], nil
}

type candidate struct {
	edges []int32
	// width is the least capacity on the path, and time the step of the last arrival.
	width, time int64
}

// bestPath also returns a step before which no path has all arrive.
func bestPath(ctx context.Context, g *graph.Graph, source graph.Source) (best candidate, bound int64) {
	best.time = math.MaxInt64
	for width := int64(1); width <= network.MaxAmount; {
		distance, next := g.Tree(func(edge int32) int32 {
			if g.Edges[edge].Capacity < width {
				return graph.Never
			}
			return g.Edges[edge].Time
		})
		length := int64(distance[source.Node])
		if length == graph.Never {
			best.time = min(best.time, length)
			break
		}
		c := candidate{edges: g.Follow(next, source.Node), width: network.MaxAmount}
		for _, edge := range c.edges {
			c.width = min(c.width, g.Edges[edge].Capacity)
		}
		if c.time = length + lastDeparture(source.Supply, c.width); c.time < best.time {
			best = c
		}
		if ctx.Err() != nil {
			return best, min(best.time, length+lastDeparture(source.Supply, network.MaxAmount))
		}
		// Wider paths are no shorter than this one.
		width = leastWidth(func(width int64) bool { return length+lastDeparture(source.Supply, width) < best.time })
	}
	return best, best.time
}

// leastWidth returns the least width that is enough, or one above every capacity.
func leastWidth(enough func(int64) bool) int64 {
	low, high := int64(0), int64(network.MaxAmount+1)
	for high-low > 1 {
		if middle := (low + high) / 2; enough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// lastDeparture returns the step at which the last unit leaves, if up to width leave in each.
func lastDeparture(supply []network.Supply, width int64) (last int64) {
	later := int64(0)
	for i := len(supply) - 1; i >= 0; i-- {
		later += supply[i].Amount
		last = max(last, int64(supply[i].Time)+(later-1)/width)
	}
	return last
}

// departures lets the supply leave as soon as it can, up to width in each step.
func departures(supply []network.Supply, width int64) (all []Departure) {
	for t, ready := int32(0), int64(0); ready > 0 || len(supply) > 0; t++ {
		if len(supply) > 0 && supply[0].Time == t {
			ready, supply = ready+supply[0].Amount, supply[1:]
		}
		if amount := min(ready, width); amount > 0 {
			all, ready = append(all, Departure{Time: t, Amount: amount}), ready-amount
		}
	}
	return all
}
