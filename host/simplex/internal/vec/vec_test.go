package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// whole returns small whole numbers, whose sums are exact in any order.
func whole(random *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(random.IntN(41) - 20)
	}
	return values
}

func TestDenseLoopsMatchPlainOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := range 100 {
		x, y := whole(random, n), whole(random, n+1) // the last element must stay as it is
		want := slices.Clone(y)
		if got, want := Dot(x, y), dot(x, y); got != want {
			t.Errorf("length %d: Dot is %v, want %v", n, got, want)
		}
		if got, want := DotAddScaled(y[:n], 3, x), dotAddScaled(want[:n], 3, x); got != want {
			t.Errorf("length %d: DotAddScaled is %v, want %v", n, got, want)
		}
		AddScaled(y[:n], -2, x)
		addScaled(want[:n], -2, x)
		if !slices.Equal(y, want) {
			t.Errorf("length %d: got %v, want %v", n, y, want)
		}
	}
}

func TestSparseProductsAgree(t *testing.T) {
	const dimension = 30
	random := rand.New(rand.NewPCG(2, 2))
	first, second, pairs := whole(random, dimension), whole(random, dimension), make([]Pair, dimension+1)
	for i := range dimension {
		pairs[i] = Pair{first[i], second[i]}
	}
	vectors := make([]*Sparse, 27)
	for k := range vectors {
		vectors[k] = &Sparse{}
		for _, i := range random.Perm(dimension)[:max(0, k-4)] {
			vectors[k].Append(int32(i), 1)
		}
	}
	var pieces Pieces
	var cut [][]int32
	for _, v := range vectors {
		cut = append(cut, pieces.Cut(v.Index))
	}
	pieces.Select(cut, dimension)
	fast, plain := pieces.DotPairs(pairs), make([]Pair, len(vectors)+lanes)
	sumGroupsGo(plain, pieces.partial, pieces.outer.lengths, pieces.outer.indices)
	for k, v := range vectors {
		want := Pair{v.Dot(first), v.Dot(second)}
		if a, b := v.DotPairs(pairs); fast[k] != want || plain[k] != want || (Pair{a, b}) != want {
			t.Errorf("vector %d: got %v, %v and [%v %v], want %v", k, fast[k], plain[k], a, b, want)
		}
	}
}
