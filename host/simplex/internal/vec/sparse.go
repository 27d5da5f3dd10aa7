package vec

import "slices"

// Sparse is a vector given by its nonzero entries. Value is nil when all of them
// are 1, as in a path's column, which halves the work of a product.
type Sparse struct {
	Index []int32
	Value []float64
}

// NewSparse copies the nonzero entries.
func NewSparse(index []int32, value []float64) Sparse {
	if !slices.ContainsFunc(value, func(v float64) bool { return v != 1 }) {
		return Sparse{Index: slices.Clone(index)}
	}
	s := Sparse{Index: make([]int32, 0, len(index)), Value: make([]float64, 0, len(index))}
	for k, i := range index {
		s.Append(i, value[k])
	}
	return s
}

// At returns the value of the k-th entry.
func (s *Sparse) At(k int) float64 {
	if s.Value == nil {
		return 1
	}
	return s.Value[k]
}

// Append adds an entry, unless it is zero.
func (s *Sparse) Append(i int32, value float64) {
	if value == 0 {
		return
	}
	if s.Value == nil && value != 1 {
		s.Value = append(slices.Repeat([]float64{1}, len(s.Index)), value)
	} else if s.Value != nil {
		s.Value = append(s.Value, value)
	}
	s.Index = append(s.Index, i)
}

// Renumber gives each entry a new index, and removes it if that is negative.
func (s *Sparse) Renumber(newIndex []int32) {
	old := *s
	s.Index, s.Value = s.Index[:0], s.Value[:0]
	for k, i := range old.Index {
		if newIndex[i] >= 0 {
			s.Append(newIndex[i], old.At(k))
		}
	}
}

// Dot returns s·x.
func (s *Sparse) Dot(x []float64) (sum float64) {
	if s.Value == nil {
		for _, i := range s.Index {
			sum += x[i]
		}
		return sum
	}
	for k, i := range s.Index {
		sum += s.Value[k] * x[i]
	}
	return sum
}

// DotPairs returns the products with two vectors that are stored side by side.
func (s *Sparse) DotPairs(x []Pair) (first, second float64) {
	if s.Value == nil {
		return SumPairs(x, s.Index)
	}
	for k, i := range s.Index {
		first += s.Value[k] * x[i][0]
		second += s.Value[k] * x[i][1]
	}
	return first, second
}

// AddTo adds a·s to y.
func (s *Sparse) AddTo(y []float64, a float64) {
	if s.Value == nil {
		for _, i := range s.Index {
			y[i] += a
		}
		return
	}
	for k, i := range s.Index {
		y[i] += a * s.Value[k]
	}
}
