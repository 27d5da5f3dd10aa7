package factor

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/outflow-opt/outflow/host/simplex/internal/vec"
)

const rows = 40

func unit(i int) *vec.Sparse { return &vec.Sparse{Index: []int32{int32(i)}} }

func randomColumn(random *rand.Rand) *vec.Sparse {
	column := &vec.Sparse{}
	for _, i := range random.Perm(rows)[:1+random.IntN(6)] {
		column.Append(int32(i), float64(random.IntN(5)-2))
	}
	return column
}

// load gives the basis too few or too many columns, some of them empty or repeated,
// and returns the column at each position.
func load(f Basis, random *rand.Rand) []*vec.Sparse {
	slack, matrix := make([]bool, rows), make([]*vec.Sparse, rows)
	for i := range rows {
		slack[i], matrix[i] = random.IntN(4) == 0, unit(i)
	}
	columns := []*vec.Sparse{randomColumn(random), {}}
	for range random.IntN(rows) {
		columns = append(columns, randomColumn(random))
	}
	columns = append(columns, columns[0])
	for j, p := range f.Load(slack, columns) {
		if p >= 0 {
			matrix[p] = columns[j]
		}
	}
	return matrix
}

func checkSolves(t *testing.T, f Basis, matrix []*vec.Sparse, random *rand.Rand) {
	t.Helper()
	b, x, y, product := make([]float64, rows), make([]float64, rows), make([]float64, rows), make([]float64, rows)
	for i := range b {
		b[i] = random.Float64()
	}
	f.Solve(x, b)
	f.SolveTransposed(y, b)
	for p, column := range matrix {
		column.AddTo(product, x[p])
	}
	for i := range b {
		if errors := math.Abs(product[i]-b[i]) + math.Abs(matrix[i].Dot(y)-b[i]); errors > 1e-8 || math.IsNaN(errors) {
			t.Fatalf("%T: the solves are off by %v at %d", f, errors, i)
		}
	}
}

func TestSolvesAfterLoadsAndExchanges(t *testing.T) {
	for _, f := range []Basis{&Inverse{}, &LU{}} {
		for seed := range uint64(30) {
			random := rand.New(rand.NewPCG(seed, 1))
			matrix := load(f, random)
			for range 40 {
				checkSolves(t, f, matrix, random)
				x := Exchange{Slack: -1, Alpha: make([]float64, rows), Rho: make([]float64, rows)}
				column := randomColumn(random)
				if random.IntN(3) == 0 {
					x.Slack = random.IntN(rows)
					column = unit(x.Slack)
				}
				f.Column(x.Alpha, column)
				for _, x.Position = range random.Perm(rows) {
					if math.Abs(x.Alpha[x.Position]) > 0.4 {
						f.Row(x.Rho, x.Position)
						f.Exchange(x)
						matrix[x.Position] = column
						break
					}
				}
			}
		}
	}
}
