package fewest

import (
	"slices"

	"github.com/outflow-opt/outflow/core/dag"
)

// part is a piece of a graph that meets the rest only at the source and the
// sink, so no route leaves it. Unless it is cyclic, its nodes are in topological order.
type part struct {
	Graph
	edges   []int32 // For each edge, the whole graph's.
	in, out [][]int32
	cyclic  bool
}

// lift renames edges, in place, to those of the whole graph.
func (p *part) lift(edges []int32) []int32 {
	for i, e := range edges {
		edges[i] = p.edges[e]
	}
	return edges
}

func (g *Graph) incidence() (in, out [][]int32) {
	d := dag.Graph{Nodes: g.Nodes, From: g.From, To: g.To}
	return d.In(), d.Out()
}

// split cuts g into its parts, in linear time.
func split(g *Graph) []*part {
	in, out := g.incidence()
	var parts []*part
	number := make([]int32, g.Nodes) // Within its part; 0 until the node is reached.
	for e, from := range g.From {
		start := from
		if !g.inner(start) {
			start = g.To[e]
		}
		switch {
		case !g.inner(start):
			parts = append(parts, &part{Graph: Graph{2, []int32{0}, []int32{1}, g.Flow[e : e+1]}, edges: []int32{int32(e)}})
		case number[start] == 0:
			parts = append(parts, extract(g, in, out, connected(g, in, out, start, number), number))
		}
	}
	return parts
}

// connected lists and marks the inner nodes that are joined to start.
func connected(g *Graph, in, out [][]int32, start int32, mark []int32) []int32 {
	nodes := []int32{start}
	mark[start] = 1
	visit := func(edges, end []int32) {
		for _, e := range edges {
			if v := end[e]; g.inner(v) && mark[v] == 0 {
				mark[v], nodes = 1, append(nodes, v)
			}
		}
	}
	for i := 0; i < len(nodes); i++ {
		visit(in[nodes[i]], g.From)
		visit(out[nodes[i]], g.To)
	}
	return nodes
}

// extract makes a part of the given inner nodes, and writes their new numbers into number.
func extract(g *Graph, in, out [][]int32, nodes, number []int32) *part {
	p := &part{Graph: Graph{Nodes: len(nodes) + 2}}
	if order := topological(g, in, out, nodes, number); len(order) == len(nodes) {
		nodes = order
	} else {
		p.cyclic = true
	}
	number[g.sink()] = p.sink()
	for i, v := range nodes {
		number[v] = int32(i + 1)
	}
	for _, v := range nodes {
		for _, e := range in[v] {
			if g.From[e] == 0 {
				p.edges = append(p.edges, e)
			}
		}
		p.edges = append(p.edges, out[v]...)
	}
	for _, e := range p.edges {
		p.add(number[g.From[e]], number[g.To[e]], g.Flow[e])
	}
	p.in, p.out = p.incidence()
	return p
}

// topological sorts nodes, and leaves out those on or behind a cycle. waiting is scratch space.
func topological(g *Graph, in, out [][]int32, nodes, waiting []int32) []int32 {
	order := make([]int32, 0, len(nodes))
	for _, v := range nodes {
		waiting[v] = 0
		for _, e := range in[v] {
			if g.From[e] != 0 {
				waiting[v]++
			}
		}
		if waiting[v] == 0 {
			order = append(order, v)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, e := range out[order[i]] {
			if v := g.To[e]; g.inner(v) {
				if waiting[v]--; waiting[v] == 0 {
					order = append(order, v)
				}
			}
		}
	}
	return slices.Clip(order)
}
