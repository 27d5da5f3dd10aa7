// Package simplify shrinks a road network (thesis, 5.2.2 and 5.2.3).
package simplify

import "slices"

// Role says what may become of a node.
type Role int8

// Only a Junction is ever removed or merged.
const (
	Junction Role = iota
	Source
	Sink
)

// Arc stands for a chain of the edges that were added.
type Arc struct {
	From, To    int32
	length      float64
	first, last int32
	gone        bool
}

// Network is a directed graph that remembers what its arcs are made of.
type Network struct {
	roles []Role
	arcs  []Arc
	// next links each edge to the one after it in its arc.
	next []int32
	// around lists the arcs at each node, those that are gone among them.
	around [][]int32
}

// New returns a network without edges.
func New(roles []Role) *Network {
	return &Network{roles: roles, around: make([][]int32, len(roles))}
}

// Add adds an edge. Edges are numbered from 0, in the order of the calls.
func (n *Network) Add(from, to int32, length float64) {
	edge := int32(len(n.next))
	n.next = append(n.next, -1)
	n.arcs = append(n.arcs, Arc{From: from, To: to, length: length, first: edge, last: edge})
	n.around[from], n.around[to] = append(n.around[from], edge), append(n.around[to], edge)
}

// Drop removes an edge. Call it before anything else has changed the network.
func (n *Network) Drop(edge int) { n.arcs[edge].gone = true }

// Arcs returns the arcs that are left.
func (n *Network) Arcs() []Arc {
	var arcs []Arc
	for _, a := range n.arcs {
		if !a.gone {
			arcs = append(arcs, a)
		}
	}
	return arcs
}

// Edges returns an arc's edges, in order.
func (n *Network) Edges(a Arc) []int32 {
	edges := []int32{a.first}
	for e := a.first; e != a.last; e = n.next[e] {
		edges = append(edges, n.next[e])
	}
	return edges
}

// Size counts the arcs, and the nodes that have any.
func (n *Network) Size() (nodes, arcs int) {
	for v := range n.around {
		if degree := len(n.at(int32(v))); degree > 0 {
			nodes, arcs = nodes+1, arcs+degree
		}
	}
	return nodes, arcs / 2
}

func (n *Network) at(v int32) []int32 {
	n.around[v] = slices.DeleteFunc(n.around[v], func(i int32) bool { return n.arcs[i].gone })
	return n.around[v]
}

func (a *Arc) other(v int32) int32 { return a.From + a.To - v }

// Splice removes dead ends, and the nodes at which there is no choice to make,
// until none is left. That changes no flow over time. It takes linear time.
func (n *Network) Splice() {
	n.dropUnless(Source, func(a *Arc) (int32, int32) { return a.From, a.To })
	n.dropUnless(Sink, func(a *Arc) (int32, int32) { return a.To, a.From })
	todo := make([]int32, len(n.roles))
	for v := range todo {
		todo[v] = int32(v)
	}
	for len(todo) > 0 {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if neighbours, ok := n.passage(v); ok {
			n.bypass(v)
			todo = append(todo, neighbours...)
		}
	}
}

// dropUnless drops the arcs that cannot be reached from the nodes of a role, in the direction given.
func (n *Network) dropUnless(role Role, ends func(*Arc) (near, far int32)) {
	seen := make([]bool, len(n.roles))
	var stack []int32
	for v, r := range n.roles {
		if r == role {
			seen[v], stack = true, append(stack, int32(v))
		}
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, i := range n.at(v) {
			if near, far := ends(&n.arcs[i]); near == v && !seen[far] {
				seen[far], stack = true, append(stack, far)
			}
		}
	}
	for i := range n.arcs {
		if near, _ := ends(&n.arcs[i]); !seen[near] {
			n.arcs[i].gone = true
		}
	}
}

// passage returns v's neighbours, if it has one, or two and no parallel arcs.
// A source's neighbour stays, so that no arc is part road and part access.
func (n *Network) passage(v int32) (neighbours []int32, ok bool) {
	if n.roles[v] != Junction {
		return nil, false
	}
	parallel := false
	for k, i := range n.at(v) {
		a := &n.arcs[i]
		if w := a.other(v); !slices.Contains(neighbours, w) {
			if neighbours = append(neighbours, w); len(neighbours) > 2 || n.roles[w] == Source {
				return nil, false
			}
		}
		parallel = parallel || slices.ContainsFunc(n.around[v][:k], func(j int32) bool { return n.arcs[j].From == a.From && n.arcs[j].To == a.To })
	}
	return neighbours, len(neighbours) == 1 || len(neighbours) == 2 && !parallel
}

// bypass extends each arc into v by the arc that leads on, and drops the rest.
func (n *Network) bypass(v int32) {
	arcs := n.around[v]
	n.around[v] = nil
	for _, i := range arcs {
		for _, j := range arcs {
			if in, out := &n.arcs[i], n.arcs[j]; in.To == v && out.From == v && in.From != out.To {
				n.next[in.last] = out.first
				in.To, in.last, in.length = out.To, out.last, in.length+out.length
				n.around[in.To] = append(n.around[in.To], i)
			}
		}
	}
	for _, i := range arcs {
		if a := &n.arcs[i]; a.From == v || a.To == v {
			a.gone = true
		}
	}
}

// Merge joins each junction with those that lie at most reach from it along
// arcs. The thesis measures in a straight line, which would join a bridge to the
// road beneath. Merging only removes arcs' times and limits, so no flow gets slower.
func (n *Network) Merge(reach float64) {
	taken := make([]bool, len(n.roles))
	for v, role := range n.roles {
		if role == Junction && !taken[v] {
			for _, member := range n.cluster(int32(v), reach, taken)[1:] {
				n.absorb(int32(v), member)
			}
		}
	}
}

func (n *Network) cluster(center int32, reach float64, taken []bool) []int32 {
	members, distances := []int32{center}, []float64{0}
	taken[center] = true
	for k := 0; k < len(members); k++ {
		for _, i := range n.at(members[k]) {
			w, distance := n.arcs[i].other(members[k]), distances[k]+n.arcs[i].length
			if !taken[w] && n.roles[w] == Junction && distance <= reach {
				taken[w], members, distances = true, append(members, w), append(distances, distance)
			}
		}
	}
	return members
}

func (n *Network) absorb(center, member int32) {
	for _, i := range n.at(member) {
		switch a := &n.arcs[i]; {
		case a.other(member) == center:
			a.gone = true
		case a.From == member:
			a.From = center
		default:
			a.To = center
		}
		n.around[center] = append(n.around[center], i)
	}
	n.around[member] = nil
}
