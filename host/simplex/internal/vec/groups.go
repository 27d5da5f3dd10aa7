package vec

import "slices"

// lanes is the number of lists that are summed at once.
const lanes = 4

// groups holds lists of indices in the form that sums fastest: four at a time,
// interleaved and padded to one length. Lists of like length should be neighbours.
type groups struct {
	lengths []int32
	indices [][lanes]int32
}

// pack stores the lists, with every index i replaced by number[i] unless number is nil.
func (g *groups) pack(lists [][]int32, number []int32, pad int32) {
	g.lengths, g.indices = g.lengths[:0], g.indices[:0]
	for some := range slices.Chunk(lists, lanes) {
		start, length := len(g.indices), 1
		for _, list := range some {
			length = max(length, len(list))
		}
		for range length {
			g.indices = append(g.indices, [lanes]int32{pad, pad, pad, pad})
		}
		group := g.indices[start:]
		for lane, list := range some {
			for k, i := range list {
				if number != nil {
					i = number[i]
				}
				group[k][lane] = i
			}
		}
		g.lengths = append(g.lengths, int32(length))
	}
}

// sum returns, in the given space, the sum of x over each list, and then at least one zero.
func (g *groups) sum(space, x []Pair) []Pair {
	n := lanes * len(g.lengths)
	sums := slices.Grow(space[:0], n+1)[:n+1]
	sumGroups(sums, x, g.lengths, g.indices)
	sums[n] = Pair{}
	return sums
}

func sumGroupsGo(sums, pairs []Pair, lengths []int32, indices [][lanes]int32) {
	for g, length := range lengths {
		for lane := range lanes {
			var first, second float64
			for k := range indices[:length] {
				pair := &pairs[indices[k][lane]]
				first += pair[0]
				second += pair[1]
			}
			sums[lanes*g+lane] = Pair{first, second}
		}
		indices = indices[length:]
	}
}
