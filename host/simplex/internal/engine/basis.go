package engine

import (
	"math"

	"github.com/outflow-opt/outflow/host/simplex/internal/factor"
	"github.com/outflow-opt/outflow/host/simplex/internal/vec"
)

const (
	// refreshInterval is the number of pivots after which updated values and
	// reduced costs are replaced by computed ones.
	refreshInterval = 200
	// maxDrift is the relative error in a solve that calls for new factors.
	maxDrift = 1e-8
	// minPivot is the size below which an entry of the pivot row or column is noise.
	minPivot = 1e-9
	// safePivot is the size below which a pivot is taken only from new factors.
	safePivot = 1e-6
)

// tolerance holds the small numbers for values, or those for reduced costs.
type tolerance struct {
	zero         float64 // violations up to this size do not count
	perturbation float64
}

// newTolerance suits numbers up to the given size. It is absolute in the usual
// range and relative outside it, so that a model's units do not matter.
func (e *Engine) newTolerance(size float64) tolerance {
	if size == 0 {
		size = 1
	}
	zero := max(1e-13*size, min(1e-11*size, 1e-10))
	return tolerance{zero: zero * e.leniency, perturbation: zero * e.leniency * e.boldness}
}

// load factorises the basic variables. If they are too few, too many or dependent,
// it leaves some columns out and fills up with slacks.
func (e *Engine) load() {
	e.allocate()
	slack := make([]bool, e.rows)
	var members []int32
	var columns []*vec.Sparse
	for j := range e.vars {
		switch v := &e.vars[j]; {
		case j < e.rows:
			slack[j], e.head[j] = v.state == basic, int32(j)
		case v.state == basic:
			members, columns = append(members, int32(j)), append(columns, &v.column)
		}
	}
	for k, p := range e.basis.Load(slack, columns) {
		if p >= 0 {
			e.head[p] = members[k]
		} else {
			e.vars[members[k]].rest(false)
			e.vars[members[k]].weight = 0
		}
	}
	for _, j := range e.head {
		e.vars[j].state = basic
	}
	e.loaded, e.updates = true, 0
}

func (e *Engine) allocate() {
	m := e.rows
	if e.basis != nil && len(e.head) == m {
		return
	}
	e.basis = factor.New(m)
	e.head, e.pairs = make([]int32, m), make([]vec.Pair, m+1)
	vectors := [...]*[]float64{&e.x, &e.lower, &e.upper, &e.cost, &e.duals, &e.alpha, &e.rho, &e.tau, &e.work}
	stride := (m + 7) &^ 7 // whole cache lines
	block := make([]float64, len(vectors)*stride)
	for k, v := range vectors {
		*v = block[k*stride:][:m:m]
	}
}

// refresh computes values, duals and reduced costs from the model, with new
// factors if the old ones have drifted.
func (e *Engine) refresh() {
	if !e.loaded {
		e.load()
	}
	for p := range e.head {
		e.copyTerms(p)
	}
	if accurate := e.computeValues() <= maxDrift; !accurate && e.updates > 0 {
		e.loaded = false
		e.refresh()
		return
	}
	e.computeDuals()
	e.pivots = 0
}

func (e *Engine) copyTerms(p int) {
	v := &e.vars[e.head[p]]
	e.lower[p], e.upper[p], e.cost[p] = v.lower, v.upper, v.cost
}

// computeValues solves for the basic variables, with one step of iterative
// refinement. It returns the relative size of that step.
func (e *Engine) computeValues() (drift float64) {
	rhs, size := e.rho, 0.0
	clear(rhs)
	for j := range e.vars {
		v := &e.vars[j]
		if x := v.value(); x != 0 {
			v.column.AddTo(rhs, -x)
			size = max(size, math.Abs(x))
		}
	}
	e.basis.Solve(e.x, rhs)
	for p, j := range e.head {
		if e.x[p] != 0 {
			e.vars[j].column.AddTo(rhs, -e.x[p])
		}
	}
	e.basis.Solve(e.work, rhs)
	vec.AddScaled(e.x, 1, e.work)

	if size = max(size, largest(e.x)); size < 1 {
		size = max(size, min(1, max(largest(e.lower), largest(e.upper))))
	}
	e.primalTolerance = e.newTolerance(size)
	return largest(e.work) / max(size, math.SmallestNonzeroFloat64)
}

// computeDuals solves for the duals, with one step of iterative refinement, and
// prices every variable.
func (e *Engine) computeDuals() {
	e.basis.SolveTransposed(e.duals, e.cost)
	for p, j := range e.head {
		e.work[p] = e.cost[p] - e.vars[j].column.Dot(e.duals)
	}
	e.basis.SolveTransposed(e.rho, e.work)
	vec.AddScaled(e.duals, 1, e.rho)

	e.setPairs(e.duals, e.duals)
	size, costSize := max(largest(e.duals), largest(e.cost)), 0.0
	for j := range e.vars {
		v := &e.vars[j]
		v.reduced = 0
		if v.state != basic {
			price, _ := v.column.DotPairs(e.pairs)
			v.reduced = v.cost - price
		}
		if c := math.Abs(v.given.cost); c > costSize {
			costSize = c
		}
	}
	if costSize == 0 {
		costSize = 1
	}
	e.dualTolerance = e.newTolerance(max(size, min(1, costSize)))
}

func (e *Engine) setPairs(first, second []float64) {
	pairs, second := e.pairs[:len(first)], second[:len(first)]
	for i := range first {
		pairs[i] = vec.Pair{first[i], second[i]}
	}
}

// largest returns the largest finite magnitude.
func largest(values []float64) (size float64) {
	for _, v := range values {
		if v = math.Abs(v); v > size && v <= math.MaxFloat64 {
			size = v
		}
	}
	return size
}

// trustworthy tells whether a pivot may be taken, given its value in the pivot
// column and in the pivot row. If not, it asks for new factors.
func (e *Engine) trustworthy(inColumn, inRow float64) bool {
	size := math.Abs(inColumn)
	if e.updates > 0 && (size < safePivot || math.Abs(inColumn-inRow) > 1e-7*size) {
		e.loaded = false
	}
	return e.loaded
}

// exchange puts variable q at position p, given alpha and rho. The variable that
// was there goes to a bound.
func (e *Engine) exchange(p int, q int32, toUpper bool, tau []float64) {
	slack := -1
	if int(q) < e.rows {
		slack = int(q)
	}
	if e.basis.Exchange(factor.Exchange{Position: p, Slack: slack, Alpha: e.alpha, Rho: e.rho, Tau: tau}) {
		e.loaded = false
	}
	e.vars[e.head[p]].rest(toUpper)
	e.head[p] = q
	e.vars[q].state, e.vars[q].reduced = basic, 0
	e.copyTerms(p)
	e.updates++
}

// count notes an iteration.
func (e *Engine) count() {
	e.iterations++
	e.pivots++
}

// stale tells whether it is time for a refresh.
func (e *Engine) stale() bool { return !e.loaded || e.pivots >= refreshInterval }
