package vec

// lanes is the number of vectors that Packed works on at once.
const lanes = 4

// MaxPacked is the greatest dimension that Packed supports.
const MaxPacked = 1<<16 - 1

// Packed holds vectors of zeros and ones in the form that multiplies fastest: four
// at a time, with their indices interleaved and padded to one length.
type Packed struct {
	lengths []int32
	indices [][lanes]uint16
}

// Pack stores all the vectors but the last few that do not fill a group. They
// should be sorted by length, and their Value must be nil.
func (p *Packed) Pack(vectors []*Sparse, dimension int) {
	p.lengths, p.indices = p.lengths[:0], p.indices[:0]
	pad := uint16(dimension)
	for ; len(vectors) >= lanes; vectors = vectors[lanes:] {
		start, length := len(p.indices), 1
		for _, v := range vectors[:lanes] {
			length = max(length, len(v.Index))
		}
		for range length {
			p.indices = append(p.indices, [lanes]uint16{pad, pad, pad, pad})
		}
		group := p.indices[start:]
		for lane, v := range vectors[:lanes] {
			for k, i := range v.Index {
				group[k][lane] = uint16(i)
			}
		}
		p.lengths = append(p.lengths, int32(length))
	}
}

// Len returns the number of vectors stored.
func (p *Packed) Len() int { return lanes * len(p.lengths) }

// DotPairs sets products[k] to the products of vector k with x, which must have
// one more element than the dimension, and that one zero.
func (p *Packed) DotPairs(products, x []Pair) { sumGroups(products[:p.Len()], x, p.lengths, p.indices) }

func sumGroupsGo(sums, pairs []Pair, lengths []int32, indices [][lanes]uint16) {
	for g, length := range lengths {
		for lane := range lanes {
			var first, second float64
			for _, at := range indices[:length] {
				first += pairs[at[lane]][0]
				second += pairs[at[lane]][1]
			}
			sums[lanes*g+lane] = Pair{first, second}
		}
		indices = indices[length:]
	}
}
