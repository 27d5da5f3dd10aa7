package scenario

import (
	"container/heap"

	"github.com/outflow-opt/outflow/host/roads"
)

// none stands for no edge.
const none = -1

// streets answers questions about paths in a road graph.
type streets struct {
	edges   []roads.Edge
	rank    []int8
	out, in [][]int32
	sinks   []int32
	// escapes tells for each node whether it reaches an open exit.
	escapes []bool
}

func newStreets(g *roads.Graph, exits []Exit) streets {
	s := streets{edges: g.Edges, rank: make([]int8, len(g.Edges)), out: make([][]int32, len(g.Nodes)), in: make([][]int32, len(g.Nodes))}
	for i, e := range g.Edges {
		s.rank[i] = int8(roads.Rank(e.Class))
		s.out[e.From], s.in[e.To] = append(s.out[e.From], int32(i)), append(s.in[e.To], int32(i))
	}
	s.escapes = make([]bool, len(g.Nodes))
	for _, exit := range exits {
		s.sinks, s.escapes[exit.Node] = append(s.sinks, exit.Node), true
	}
	for v, edge := range s.waysOut(func(int32) float64 { return 1 }) {
		s.escapes[v] = s.escapes[v] || edge != none
	}
	return s
}

// waysOut returns for each node the first edge of its cheapest way to an exit.
func (s *streets) waysOut(cost func(edge int32) float64) []int32 {
	way, done := make([]int32, len(s.out)), make([]bool, len(s.out))
	for v := range way {
		way[v] = none
	}
	var open frontier
	for _, v := range s.sinks {
		open.add(step{v, none, 0})
	}
	for len(open) > 0 {
		at := open.take()
		if done[at.node] {
			continue
		}
		done[at.node], way[at.node] = true, at.edge
		for _, i := range s.in[at.node] {
			if v := s.edges[i].From; !done[v] {
				open.add(step{v, i, at.cost + cost(i)})
			}
		}
	}
	return way
}

// step is a node that a search has reached over an edge.
type step struct {
	node, edge int32
	cost       float64
}

// frontier is a heap, cheapest first.
type frontier []step

func (f *frontier) add(s step) {
	*f = append(*f, s)
	heap.Fix(f, len(*f)-1)
}

func (f *frontier) take() step {
	first := (*f)[0]
	heap.Pop(f)
	return first
}

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].cost < (*f)[j].cost }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(x any)         { *f = append(*f, x.(step)) }
func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}
