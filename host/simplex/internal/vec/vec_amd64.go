//go:build !purego

package vec

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasBMI2
)

// AddScaled adds a·x to y.
func AddScaled(y []float64, a float64, x []float64) {
	switch {
	case hasAVX512:
		addScaledAVX512(y, a, x[:len(y)])
	case hasAVX2:
		addScaledAVX2(y, a, x[:len(y)])
	default:
		addScaled(y, a, x)
	}
}

// Dot returns x·y.
func Dot(x, y []float64) float64 {
	switch {
	case hasAVX512:
		return dotAVX512(x, y[:len(x)])
	case hasAVX2:
		return dotAVX2(x, y[:len(x)])
	}
	return dot(x, y)
}

// DotAddScaled returns x·y and then adds a·x to y, in one pass.
func DotAddScaled(y []float64, a float64, x []float64) float64 {
	switch {
	case hasAVX512:
		return dotAddScaledAVX512(y, a, x[:len(y)])
	case hasAVX2:
		return dotAddScaledAVX2(y, a, x[:len(y)])
	}
	return dotAddScaled(y, a, x)
}

// SumPairs adds up the pairs at the given indices, which must be in range.
func SumPairs(pairs []Pair, at []int32) (first, second float64) {
	if hasAVX2 {
		return sumPairsAVX2(pairs, at)
	}
	return sumPairs(pairs, at)
}

func sumGroups(sums, pairs []Pair, lengths []int32, indices [][lanes]int32) {
	if hasAVX2 {
		sumGroupsAVX2(sums, pairs, lengths, indices)
	} else {
		sumGroupsGo(sums, pairs, lengths, indices)
	}
}

//go:noescape
func sumGroupsAVX2(sums, pairs []Pair, lengths []int32, indices [][4]int32)

//go:noescape
func addScaledAVX512(y []float64, a float64, x []float64)

//go:noescape
func dotAVX512(x, y []float64) float64

//go:noescape
func dotAddScaledAVX512(y []float64, a float64, x []float64) float64

//go:noescape
func addScaledAVX2(y []float64, a float64, x []float64)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func dotAddScaledAVX2(y []float64, a float64, x []float64) float64

//go:noescape
func sumPairsAVX2(pairs []Pair, at []int32) (first, second float64)
