// Package graph arranges a network over time for searches.
package graph

import (
	"slices"

	"github.com/outflow-opt/outflow/core/network"
)

// Never is later than any step.
const Never = 1 << 30

// Arc is an edge, seen from one of its ends.
type Arc struct {
	Edge, Other, Time int32
}

// Source is a node's supply, with one entry a step, in order.
type Source struct {
	Node   int32
	Supply []network.Supply
	Total  int64
}

// Graph holds the edges that flow may use. It leaves out loops, since waiting does as well.
type Graph struct {
	*network.Network
	Sink []bool
	// ToSink is the least travel time from each node to a sink, or Never.
	ToSink []int32
	// Supplied holds the sources that are not sinks, and AtSinks the other supply.
	Supplied []Source
	AtSinks  []network.Supply

	out, in adjacency
}

// New arranges a network that passes its Check.
func New(net *network.Network) *Graph {
	g := &Graph{Network: net, Sink: net.IsSink()}
	usable := net.Usable()
	g.out = newAdjacency(net, usable, func(e *network.Edge) (int32, int32) { return e.From, e.To })
	g.in = newAdjacency(net, usable, func(e *network.Edge) (int32, int32) { return e.To, e.From })
	g.ToSink, _ = g.Tree(func(e int32) int32 { return net.Edges[e].Time })
	for _, supply := range net.BySource() {
		if v := supply[0].Node; g.Sink[v] {
			g.AtSinks = append(g.AtSinks, supply...)
		} else {
			g.Supplied = append(g.Supplied, Source{v, supply, (&network.Network{Supply: supply}).Total()})
		}
	}
	return g
}

// Out returns the edges that leave v.
func (g *Graph) Out(v int32) []Arc { return g.out.at(v) }

// In returns the edges that enter v.
func (g *Graph) In(v int32) []Arc { return g.in.at(v) }

// Tree returns each node's distance to the nearest sink, and the first edge on
// the way there. An edge whose length is Never is closed.
func (g *Graph) Tree(length func(edge int32) int32) (distance, next []int32) {
	distance, next = slices.Repeat([]int32{Never}, len(g.Nodes)), make([]int32, len(g.Nodes))
	var queue Heap
	for _, v := range g.Sinks {
		distance[v] = 0
		queue.Push(0, v)
	}
	for len(queue) > 0 {
		d, v := queue.Pop()
		if d > distance[v] {
			continue
		}
		for _, a := range g.In(v) {
			if far := d + length(a.Edge); far < distance[a.Other] {
				distance[a.Other], next[a.Other] = far, a.Edge
				queue.Push(far, a.Other)
			}
		}
	}
	return distance, next
}

// Follow returns the edges from v to a sink in a [Graph.Tree].
func (g *Graph) Follow(next []int32, v int32) (edges []int32) {
	for ; !g.Sink[v]; v = g.Edges[next[v]].To {
		edges = append(edges, next[v])
	}
	return edges
}

type adjacency struct {
	first []int32
	arcs  []Arc
}

func (a adjacency) at(v int32) []Arc { return a.arcs[a.first[v]:a.first[v+1]] }

func newAdjacency(net *network.Network, usable []bool, ends func(*network.Edge) (own, other int32)) adjacency {
	first := make([]int32, len(net.Nodes)+1)
	for i := range net.Edges {
		if own, other := ends(&net.Edges[i]); usable[i] && own != other {
			first[own]++
		}
	}
	for v := range net.Nodes {
		first[v+1] += first[v]
	}
	arcs := make([]Arc, first[len(net.Nodes)])
	for i := len(net.Edges) - 1; i >= 0; i-- {
		if own, other := ends(&net.Edges[i]); usable[i] && own != other {
			first[own]--
			arcs[first[own]] = Arc{int32(i), other, net.Edges[i].Time}
		}
	}
	return adjacency{first, arcs}
}
