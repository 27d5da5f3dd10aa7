package routes

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/outflow-opt/outflow/core/network"
)

// randomProblem has loops, parallel edges, zero times and their cycles. Nodes 0 and 1 are sinks.
func randomProblem(r *rand.Rand, nodes, edges, steps int, cost func() float64) Problem {
	n := &network.Network{Sinks: []int32{0, 1}}
	for v := range nodes {
		n.Nodes = append(n.Nodes, fmt.Sprint(v))
	}
	for range edges {
		n.Edges = append(n.Edges, network.Edge{From: 2 + r.Int32N(int32(nodes-2)), To: r.Int32N(int32(nodes)), Capacity: 1 + r.Int64N(5)/4, Time: []int32{0, 1, 1, 1, 2, 3}[r.IntN(6)]})
	}
	costs := make(Costs, steps)
	for t := range costs {
		for range edges {
			costs[t] = append(costs[t], cost())
		}
	}
	return Problem{n, costs}
}

func (p Problem) exposure(edges []int32, t int64) (sum float64) {
	for _, e := range edges {
		if t < int64(len(p.Costs)) {
			sum += p.Costs[t][e]
		}
		t += int64(p.Network.Edges[e].Time)
	}
	return sum
}

// walks lists the routes from v at step t that arrive by the deadline. They pass no node twice at
// one step, or, if simple, at all.
func (p Problem) walks(v int32, t, deadline int64, simple bool) (all []Route) {
	seen, sink := map[[2]int64]bool{}, p.Network.IsSink()
	var visit func(at int32, now int64, edges []int32)
	visit = func(at int32, now int64, edges []int32) {
		key := [2]int64{int64(at), now}
		if simple {
			key[1] = 0
		}
		if now > deadline || seen[key] {
			return
		}
		if sink[at] {
			all = append(all, Route{v, slices.Clone(edges), p.exposure(edges, t), now - t})
			return
		}
		seen[key] = true
		for e, edge := range p.Network.Edges {
			if edge.From == at {
				visit(edge.To, now+int64(edge.Time), append(edges, int32(e)))
			}
		}
		delete(seen, key)
	}
	visit(v, t, nil)
	return all
}

// measure returns what a method minimises.
func (p Problem) measure(r Route, opts Options) (value float64) {
	switch opts.Method {
	case Quickest:
		return 0
	case Aggregated:
		for _, row := range p.Costs {
			for _, e := range r.Edges {
				value += row[e]
			}
		}
	case Robust:
		for _, start := range opts.Starts {
			value = max(value, p.exposure(r.Edges, start))
		}
	default:
		value = p.exposure(r.Edges, 0)
	}
	return math.Round(value*1e6) / 1e6
}

// candidates lists the routes that a method chooses from.
func (p Problem) candidates(v int32, method Method) []Route {
	all := p.walks(v, 0, math.MaxInt32, true)
	if method == Dynamic && len(all) > 0 {
		return p.walks(v, 0, int64(len(p.Costs))+7, false)
	}
	end := func(r Route) int32 { return p.Network.Edges[r.Edges[len(r.Edges)-1]].To }
	return slices.DeleteFunc(slices.Clone(all), func(r Route) bool {
		return method == BestSink && slices.ContainsFunc(all, func(q Route) bool { return end(q) == end(r) && q.Time < r.Time })
	})
}

// bestPlans tries all plans that end by the deadline. It returns the least worst and the least total exposure.
func (p Problem) bestPlans(deadline int64) (worst, total float64) {
	type unit struct {
		start  int64
		routes []Route
		twin   bool // of the unit before it, so that their order does not matter
	}
	var units []unit
	for _, s := range p.Network.Supply {
		routes := p.walks(s.Node, int64(s.Time), deadline, false)
		slices.SortFunc(routes, func(a, b Route) int { return cmp.Compare(a.Exposure, b.Exposure) })
		for i := range s.Amount {
			units = append(units, unit{int64(s.Time), routes, i > 0})
		}
	}
	worst, total = math.Inf(1), math.Inf(1)
	load := map[[2]int64]int64{}
	put := func(r Route, t, amount int64) (fits bool) {
		fits = true
		for _, e := range r.Edges {
			load[[2]int64{int64(e), t}] += amount
			fits = fits && load[[2]int64{int64(e), t}] <= p.Network.Edges[e].Capacity
			t += int64(p.Network.Edges[e].Time)
		}
		return fits
	}
	var assign func(rest []unit, previous int, high, sum float64)
	assign = func(rest []unit, previous int, high, sum float64) {
		if len(rest) == 0 {
			worst, total = min(worst, high), min(total, sum)
			return
		}
		for i, r := range rest[0].routes {
			if high, sum := max(high, r.Exposure), sum+r.Exposure; (high < worst || sum < total) && (i >= previous || !rest[0].twin) {
				if put(r, rest[0].start, 1) {
					assign(rest[1:], i, high, sum)
				}
				put(r, rest[0].start, -1)
			}
		}
	}
	assign(units, 0, 0, 0)
	return worst, total
}
