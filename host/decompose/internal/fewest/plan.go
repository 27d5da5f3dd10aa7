package fewest

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// The two directions in which bundles grow from the antichain.
const (
	forward = iota
	backward
)

// step fills one edge with bundles that wait at its near end.
type step struct {
	edge, near, far int32
	side            int
	flow            int64
	// last marks the final edge at its node, which takes all bundles that are left.
	last bool
}

// plan orders the edges outside cut, which every path crosses once. A node's
// turn comes when all edges on its side toward the cut are filled.
//
// Nodes with few edges toward the cut go first, since they offer few choices and
// wrong turns show early. Some chance in the order lets a new search escape a bad one.
func plan(p *part, cut []int32, rng *rand.Rand) []step {
	toward, away := [2][][]int32{p.in, p.out}, [2][][]int32{p.out, p.in}
	far := [2][]int32{p.To, p.From}
	type turn struct {
		node int32
		side int
		rank float64
	}
	var ready []turn
	var filled [2][]int
	filled[forward], filled[backward] = make([]int, p.Nodes), make([]int, p.Nodes)
	lead := [2]float64{}
	lead[rng.IntN(2)] = float64(rng.IntN(2)) * 1e6
	arrive := func(e int32, side int) {
		v := far[side][e]
		if filled[side][v]++; p.inner(v) && filled[side][v] == len(toward[side][v]) {
			ready = append(ready, turn{v, side, lead[side] + float64(len(toward[side][v]))*(0.2+rng.Float64())})
		}
	}
	for _, e := range cut {
		arrive(e, forward)
		arrive(e, backward)
	}
	steps := make([]step, 0, len(p.From)-len(cut))
	for len(ready) > 0 {
		t := slices.MinFunc(ready, func(a, b turn) int { return cmp.Compare(a.rank, b.rank) })
		ready = slices.DeleteFunc(ready, func(other turn) bool { return other == t })
		first := len(steps)
		for _, e := range away[t.side][t.node] {
			steps = append(steps, step{edge: e, near: t.node, far: far[t.side][e], side: t.side, flow: p.Flow[e]})
			arrive(e, t.side)
		}
		slices.SortFunc(steps[first:], func(a, b step) int { return cmp.Compare(a.flow, b.flow) })
		steps[len(steps)-1].last = true
	}
	return steps
}

// fullCut returns the edges into the nodes that antichain leads to. Every path has exactly one of them.
func fullCut(p *part, antichain []int32) []int32 {
	behind := make([]bool, p.Nodes)
	behind[p.sink()] = true
	for _, e := range antichain {
		behind[p.To[e]] = true
	}
	var cut []int32
	for v, edges := range p.in {
		for _, e := range edges {
			behind[v] = behind[v] || behind[p.From[e]]
		}
		for _, e := range edges {
			if behind[v] && !behind[p.From[e]] {
				cut = append(cut, e)
			}
		}
	}
	return cut
}

// reachability tells, at u*Nodes + v, whether there is a path from u to v.
func reachability(p *part) []bool {
	n := p.Nodes
	reach := make([]bool, n*n)
	for u := n - 1; u >= 0; u-- {
		reach[u*n+u] = true
		for _, e := range p.out[u] {
			for v := int(p.To[e]); v < n; v++ {
				reach[u*n+v] = reach[u*n+v] || reach[int(p.To[e])*n+v]
			}
		}
	}
	return reach
}
