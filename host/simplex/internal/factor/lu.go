package factor

import (
	"math"
	"slices"

	"github.com/outflow-opt/outflow/host/simplex/internal/vec"
)

// maxUpdates is the number of exchanges after which LU wants a new Load.
const maxUpdates = 100

type entry struct {
	index int32
	value float64
}

// etas is a product of elementary matrices, each a unit matrix but for one row or column.
type etas struct {
	pivots, ends []int32
	entries      []entry
}

func (e *etas) reset() {
	e.pivots, e.ends, e.entries = e.pivots[:0], append(e.ends[:0], 0), e.entries[:0]
}

// finish makes a matrix of the entries that were appended since the last one.
func (e *etas) finish(pivot int32) {
	if end := int32(len(e.entries)); end > e.ends[len(e.pivots)] {
		e.pivots, e.ends = append(e.pivots, pivot), append(e.ends, end)
	}
}

func (e *etas) at(k int) []entry { return e.entries[e.ends[k]:e.ends[k+1]] }

// scatter subtracts a multiple of the entries from x.
func scatter(x []float64, times float64, entries []entry) {
	if math.Abs(times) > negligible*negligible {
		for _, e := range entries {
			x[e.index] -= times * e.value
		}
	}
}

func gather(x []float64, entries []entry) (sum float64) {
	for _, e := range entries {
		sum += e.value * x[e.index]
	}
	return sum
}

// LU is a Basis of sparse triangular factors with the update of Forrest and Tomlin:
// R·L⁻¹·B = U. A column's position is its pivot row, so U needs only one ordering.
// A solve costs m plus the entries of the factors that it meets.
type LU struct {
	lower, updates etas // L by columns and R by rows

	// U is kept both ways, without its diagonal.
	rows, columns [][]entry
	diagonal      []float64
	order         []int32

	// What the last Column and Row saw next to U, for the update.
	spike, rowOfInverse []float64

	exchanges    int
	size, growth int // entries after Load, and those added since
	elimination  elimination
}

// Load implements Basis.
func (f *LU) Load(slack []bool, columns []*vec.Sparse) []int32 {
	f.reset(len(slack))
	for i, isSlack := range slack {
		if isSlack {
			f.order = append(f.order, int32(i))
		}
	}
	positions := f.elimination.run(f, slack, columns)
	f.size = len(f.lower.entries)
	for p, column := range f.columns {
		for _, e := range column {
			f.rows[e.index] = append(f.rows[e.index], entry{int32(p), e.value})
		}
		f.size += len(column)
	}
	return positions
}

func (f *LU) reset(m int) {
	if m != len(f.diagonal) {
		f.rows, f.columns = make([][]entry, m), make([][]entry, m)
		f.diagonal, f.spike, f.rowOfInverse = make([]float64, m), make([]float64, m), make([]float64, m)
	}
	for i := range m {
		f.rows[i], f.columns[i], f.diagonal[i] = f.rows[i][:0], f.columns[i][:0], 1
	}
	f.lower.reset()
	f.updates.reset()
	f.order, f.exchanges, f.growth = f.order[:0], 0, 0
}

// Column implements Basis.
func (f *LU) Column(x []float64, a *vec.Sparse) {
	clear(x)
	a.AddTo(x, 1)
	f.solveLower(x)
	copy(f.spike, x)
	f.solveUpper(x, negligible)
}

// Solve implements Basis.
func (f *LU) Solve(x, b []float64) {
	copy(x, b)
	f.solveLower(x)
	f.solveUpper(x, 0)
}

// Row implements Basis.
func (f *LU) Row(y []float64, p int) {
	clear(y)
	y[p] = 1
	f.solveUpperTransposed(y, negligible)
	copy(f.rowOfInverse, y)
	f.solveLowerTransposed(y)
}

// SolveTransposed implements Basis.
func (f *LU) SolveTransposed(y, c []float64) {
	copy(y, c)
	f.solveUpperTransposed(y, 0)
	f.solveLowerTransposed(y)
}

func (f *LU) solveLower(x []float64) {
	for k, p := range f.lower.pivots {
		scatter(x, x[p], f.lower.at(k))
	}
	for k, p := range f.updates.pivots {
		x[p] -= gather(x, f.updates.at(k))
	}
}

func (f *LU) solveLowerTransposed(y []float64) {
	for k, p := range slices.Backward(f.updates.pivots) {
		scatter(y, y[p], f.updates.at(k))
	}
	for k, p := range slices.Backward(f.lower.pivots) {
		y[p] -= gather(y, f.lower.at(k))
	}
}

// solveUpper treats entries up to the size of noise as zero.
func (f *LU) solveUpper(x []float64, noise float64) {
	for _, p := range slices.Backward(f.order) {
		if math.Abs(x[p]) <= noise {
			x[p] = 0
			continue
		}
		x[p] /= f.diagonal[p]
		scatter(x, x[p], f.columns[p])
	}
}

func (f *LU) solveUpperTransposed(y []float64, noise float64) {
	for _, p := range f.order {
		if math.Abs(y[p]) <= noise {
			y[p] = 0
			continue
		}
		y[p] /= f.diagonal[p]
		scatter(y, y[p], f.rows[p])
	}
}

// Exchange implements Basis. The new column goes last in U, and a row operation
// clears the row that moves there with it.
func (f *LU) Exchange(x Exchange) bool {
	if x.Tau != nil {
		f.SolveTransposed(x.Tau, x.Alpha)
	}
	p := int32(x.Position)
	unlink(f.rows, f.columns, p)
	unlink(f.columns, f.rows, p)
	old, diagonal := f.diagonal[p], f.spike[p]
	for i, v := range f.spike {
		if i == x.Position {
			continue
		}
		if times := f.rowOfInverse[i] * old; times != 0 {
			f.updates.entries = append(f.updates.entries, entry{int32(i), -times})
			diagonal += times * v
		}
		if math.Abs(v) > negligible {
			f.columns[p], f.rows[i] = append(f.columns[p], entry{int32(i), v}), append(f.rows[i], entry{p, v})
		}
	}
	f.updates.finish(p)
	f.diagonal[p] = diagonal
	k := slices.Index(f.order, p)
	f.order = append(slices.Delete(f.order, k, k+1), p)

	f.exchanges++
	f.growth += len(f.columns[p])
	inaccurate := math.Abs(diagonal-old*x.Alpha[p]) > 1e-8*math.Abs(diagonal)
	bloated := f.growth+len(f.updates.entries) > 3*(f.size+len(f.order))
	return inaccurate || bloated || f.exchanges >= maxUpdates
}

// unlink empties line p of U, in the copy that holds it and in the one across.
func unlink(lines, across [][]entry, p int32) {
	for _, e := range lines[p] {
		across[e.index], _ = take(across[e.index], p)
	}
	lines[p] = lines[p][:0]
}

// take removes the entry with the given index, which must be there.
func take(entries []entry, index int32) (rest []entry, value float64) {
	k, last := 0, len(entries)-1
	for entries[k].index != index {
		k++
	}
	value, entries[k] = entries[k].value, entries[last]
	return entries[:last], value
}
