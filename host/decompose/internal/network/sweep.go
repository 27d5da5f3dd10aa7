package network

import (
	"cmp"
	"slices"

	"github.com/outflow-opt/outflow/core/dag"
)

// Sweep returns a whole decomposition of an acyclic flow in one pass: at each
// node, the dearest arrivals take the edges with the least mean cost still to come.
// It is often optimal on small graphs, which then need no plugin at all.
func (g *Graph) Sweep() Decomposition {
	type link struct{ edge, before int32 }
	type arrival struct {
		cost, flow int64
		last       int32
	}
	out := g.edgesByOutlook()
	links := make([]link, 0, 2*len(g.From))
	arrivals := make([][]arrival, g.Nodes)
	arrivals[0] = []arrival{{flow: g.Value(), last: -1}}
	for v := range g.Sink() {
		here := arrivals[v]
		slices.SortFunc(here, func(a, b arrival) int { return cmp.Compare(b.cost, a.cost) })
		for _, e := range out[v] {
			for room := g.Flow[e]; room > 0; {
				a := &here[0]
				amount := min(room, a.flow)
				arrivals[g.To[e]] = append(arrivals[g.To[e]], arrival{a.cost + g.Cost[e], amount, int32(len(links))})
				links = append(links, link{e, a.last})
				room -= amount
				if a.flow -= amount; a.flow == 0 {
					here = here[1:]
				}
			}
		}
		arrivals[v] = nil
	}
	d := make(Decomposition, 0, len(arrivals[g.Sink()]))
	var edges []int32
	for _, a := range arrivals[g.Sink()] {
		edges = edges[:0]
		for i := a.last; i >= 0; i = links[i].before {
			edges = append(edges, links[i].edge)
		}
		slices.Reverse(edges)
		d = append(d, dag.Path{Edges: slices.Clone(edges), Flow: float64(a.flow)})
	}
	return d
}

// edgesByOutlook sorts each node's edges by the mean cost of reaching the sink over them.
func (g *Graph) edgesByOutlook() [][]int32 {
	out, mean := g.Out(), make([]float64, g.Nodes)
	outlook := func(e int32) float64 { return float64(g.Cost[e]) + mean[g.To[e]] }
	for v := g.Sink() - 1; v >= 0; v-- {
		var flow, total float64
		for _, e := range out[v] {
			flow += float64(g.Flow[e])
			total += float64(g.Flow[e]) * outlook(e)
		}
		mean[v] = total / flow
		slices.SortStableFunc(out[v], func(a, b int32) int { return cmp.Compare(outlook(a), outlook(b)) })
	}
	return out
}
