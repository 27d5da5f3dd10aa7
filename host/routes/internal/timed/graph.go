// Package timed finds best routes, from all nodes at once, in a graph whose edges cost what they cost when they are entered.
package timed

import (
	"math"
	"slices"

	"github.com/outflow-opt/outflow/core/network"
)

// Edge costs what its Column of the cost table says.
type Edge struct{ From, To, Time, Column int32 }

// Graph is a network with its costs. Out and In list only edges that lie on a way to a sink.
type Graph struct {
	Edges   []Edge
	Out, In [][]int32
	Sink    []bool
	// Quickest holds the routes that ignore the hazard.
	Quickest *Tree

	rows   [][]float64 // by step; nil is all zeros, and the last is not
	totals []float64   // by column
}

// New prepares a checked network and its costs, which have a row for each step.
func New(n *network.Network, rows [][]float64) *Graph {
	g := &Graph{Out: make([][]int32, len(n.Nodes)), In: make([][]int32, len(n.Nodes)), Sink: n.IsSink(), totals: make([]float64, len(n.Edges))}
	usable, reaches := n.Usable(), n.ReachesSink()
	for i, e := range n.Edges {
		g.Edges = append(g.Edges, Edge{e.From, e.To, e.Time, int32(i)})
		waits := e.From == e.To && e.Capacity > 0 && !g.Sink[e.From] // A no-through node allows that too.
		if (usable[i] || waits) && reaches[e.To] {
			g.Out[e.From], g.In[e.To] = append(g.Out[e.From], int32(i)), append(g.In[e.To], int32(i))
		}
	}
	for t, row := range rows {
		if len(row) > len(g.totals) {
			g.totals = slices.Grow(g.totals, len(row))[:len(row)]
		}
		for column, cost := range row {
			if cost > 0 {
				g.totals[column] += cost
				g.rows = rows[:t+1]
			}
		}
	}
	g.Quickest = g.quickestTo(g.sinks())
	return g
}

// Retimed returns the graph with other times and columns on its edges.
func (g *Graph) Retimed(edges []Edge) *Graph {
	other := *g
	other.Edges = edges
	other.Quickest = other.quickestTo(g.sinks())
	return &other
}

// Steps returns the step from which on nothing costs anything.
func (g *Graph) Steps() int64 { return int64(len(g.rows)) }

// Cost returns that of entering edge e at step t.
func (g *Graph) Cost(e int32, t int64) float64 {
	if t >= g.Steps() || g.rows[t] == nil {
		return 0
	}
	return g.rows[t][g.Edges[e].Column]
}

// Follow returns the exposure (7.9) and the travel time of a route that leaves at start.
func (g *Graph) Follow(route []int32, start int64) Value {
	var v Value
	for _, e := range route {
		v = v.Plus(Value{g.Cost(e, start+v.Time), int64(g.Edges[e].Time)})
	}
	return v
}

// Worst is like Follow, with the greatest exposure over several starts.
func (g *Graph) Worst(route []int32, starts []int64) (worst Value) {
	for _, start := range starts {
		v := g.Follow(route, start)
		worst = Value{max(worst.Cost, v.Cost), v.Time}
	}
	return worst
}

// Sources returns the nodes that are no sinks and have a way to one.
func (g *Graph) Sources() (sources []int32) {
	for v, out := range g.Out {
		if len(out) > 0 {
			sources = append(sources, int32(v))
		}
	}
	return sources
}

func (g *Graph) sinks() (sinks []int32) {
	for v, sink := range g.Sink {
		if sink {
			sinks = append(sinks, int32(v))
		}
	}
	return sinks
}

// Value ranks routes by cost, and then by time.
type Value struct {
	Cost float64
	Time int64
}

// Never is the value of a node that has no route.
var Never = Value{Cost: math.Inf(1)}

// Below tells whether cost a is less than b by more than rounding, so that 0.1 + 0.2 ties with 0.3.
func Below(a, b float64) bool { return a < b*(1-1e-12) }

// Less tells whether v is the better one.
func (v Value) Less(w Value) bool {
	return Below(v.Cost, w.Cost) || v.Time < w.Time && !Below(w.Cost, v.Cost)
}

// Plus joins two stretches.
func (v Value) Plus(w Value) Value { return Value{v.Cost + w.Cost, v.Time + w.Time} }
