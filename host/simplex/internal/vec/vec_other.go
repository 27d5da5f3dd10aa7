//go:build !amd64 || purego

package vec

// AddScaled adds a·x to y.
func AddScaled(y []float64, a float64, x []float64) { addScaled(y, a, x) }

// Dot returns x·y.
func Dot(x, y []float64) float64 { return dot(x, y) }

// DotAddScaled returns x·y and then adds a·x to y, in one pass.
func DotAddScaled(y []float64, a float64, x []float64) float64 { return dotAddScaled(y, a, x) }

// SumPairs adds up the pairs at the given indices, which must be in range.
func SumPairs(pairs []Pair, at []int32) (first, second float64) { return sumPairs(pairs, at) }

func sumGroups(sums, pairs []Pair, lengths []int32, indices [][lanes]int32) {
	sumGroupsGo(sums, pairs, lengths, indices)
}
