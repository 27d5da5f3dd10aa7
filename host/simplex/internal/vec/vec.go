// Package vec holds the inner loops of the simplex method. On amd64 they use
// AVX2 or AVX-512 where the processor has it; the build tag purego turns that off.
package vec

// Pair is two numbers that are summed side by side.
type Pair [2]float64

func addScaled(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	for i := range y {
		y[i] += a * x[i]
	}
}

func dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

func dotAddScaled(y []float64, a float64, x []float64) (sum float64) {
	x = x[:len(y)]
	for i := range y {
		sum += x[i] * y[i]
		y[i] += a * x[i]
	}
	return sum
}

func sumPairs(pairs []Pair, at []int32) (first, second float64) {
	for _, i := range at {
		first += pairs[i][0]
		second += pairs[i][1]
	}
	return first, second
}
