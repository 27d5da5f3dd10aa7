package fewest

import (
	"math"
	"slices"
)

// allRoutes lists the simple paths and cycles of g.
func allRoutes(g Graph) [][]int32 {
	var all [][]int32
	var grow func(start, at int32, walk, seen []int32)
	grow = func(start, at int32, walk, seen []int32) {
		for e, to := range g.To {
			longer := append(slices.Clone(walk), int32(e))
			switch {
			case g.From[e] != at:
			case to == start, start == 0 && to == g.sink():
				all = append(all, longer)
			case to > start && !slices.Contains(seen, to):
				grow(start, to, longer, append(slices.Clone(seen), to))
			}
		}
	}
	for v := range int32(g.Nodes) {
		grow(v, v, nil, nil)
	}
	return all
}

// fewestWhole tries every route through the first unfilled edge, with every flow.
func fewestWhole(g Graph, all [][]int32) int {
	rest := slices.Clone(g.Flow)
	known := map[string]int{}
	var fewest func() int
	fewest = func() int {
		first := slices.IndexFunc(rest, func(x int64) bool { return x > 0 })
		if first < 0 {
			return 0
		}
		key := make([]byte, len(rest))
		for e, x := range rest {
			key[e] = byte(x)
		}
		if n, ok := known[string(key)]; ok {
			return n
		}
		best := math.MaxInt32
		for _, edges := range all {
			if !slices.Contains(edges, int32(first)) {
				continue
			}
			before := slices.Clone(rest)
			for !slices.ContainsFunc(edges, func(e int32) bool { return rest[e] == 0 }) {
				for _, e := range edges {
					rest[e]--
				}
				best = min(best, 1+fewest())
			}
			copy(rest, before)
		}
		known[string(key)] = best
		return best
	}
	return fewest()
}

// fewestFractional tries every set of routes, smallest first.
func fewestFractional(g Graph, all [][]int32) int {
	var try func(chosen, others [][]int32, k int) bool
	try = func(chosen, others [][]int32, k int) bool {
		if k == 0 {
			return addsUp(g, chosen)
		}
		for i := range others {
			if try(append(chosen, others[i]), others[i+1:], k-1) {
				return true
			}
		}
		return false
	}
	k := 0
	for !try(nil, all, k) {
		k++
	}
	return k
}

// addsUp tells whether routes are independent and have positive flows that add up to g's.
func addsUp(g Graph, routes [][]int32) bool {
	var used uint64
	for _, edges := range routes {
		for _, e := range edges {
			used |= 1 << e
		}
	}
	if used != 1<<len(g.Flow)-1 {
		return false
	}
	k := len(routes)
	rows := make([][]int64, len(g.Flow))
	for e, flow := range g.Flow {
		rows[e] = append(make([]int64, k), flow)
	}
	for j, edges := range routes {
		for _, e := range edges {
			rows[e][j] = 1
		}
	}
	// Gauss-Jordan elimination without fractions, after Bareiss.
	previous := int64(1)
	for j := range k {
		pivot := j + slices.IndexFunc(rows[j:], func(row []int64) bool { return row[j] != 0 })
		if pivot < j {
			return false
		}
		rows[j], rows[pivot] = rows[pivot], rows[j]
		for i, row := range rows {
			for c, factor := 0, row[j]; i != j && c <= k; c++ {
				row[c] = (row[c]*rows[j][j] - factor*rows[j][c]) / previous
			}
		}
		previous = rows[j][j]
	}
	for i, row := range rows {
		if i < k && row[k]*row[i] <= 0 || i >= k && row[k] != 0 {
			return false
		}
	}
	return true
}
