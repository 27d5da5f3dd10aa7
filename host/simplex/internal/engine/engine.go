// Package engine is the revised simplex method for bounded variables.
//
// Row i becomes the equation a·x + sᵢ = 0, so its slack has the row's bounds with
// the signs turned. The m slacks are variables 0 to m−1, and the columns follow.
//
// There is no separate first phase. A basis that breaks bounds is mended by the
// dual method, on costs shifted until it is dual feasible; the primal method then
// optimises, on bounds widened against degeneracy. They alternate until the basis
// is optimal for the model as it was given.
package engine

import (
	"context"
	"errors"
	"math"

	"github.com/outflow-opt/outflow/core/lp"
	"github.com/outflow-opt/outflow/host/simplex/internal/factor"
	"github.com/outflow-opt/outflow/host/simplex/internal/vec"
)

// state says where a variable is.
type state uint8

const (
	atLower state = iota
	atUpper
	atZero // nonbasic without bounds
	fixed
	basic
)

// terms are a variable's bounds and cost.
type terms struct {
	lower, upper, cost float64
}

type variable struct {
	column  vec.Sparse
	reduced float64
	// weight is the squared length of the variable's edge: in the primal method for
	// nonbasic variables, in the dual method for basic ones. Zero means not known.
	weight float64
	state  state
	slot   int32   // in the price list, if it is there
	terms          // as perturbed and shifted
	given  terms   // as in the model
	pieces []int32 // of the column, once it has been cut
}

// value returns the value of a nonbasic variable.
func (v *variable) value() float64 {
	switch v.state {
	case atLower, fixed:
		return v.lower
	case atUpper:
		return v.upper
	default:
		return 0
	}
}

// rest makes the variable nonbasic, at the upper bound if it can and that is preferred.
func (v *variable) rest(preferUpper bool) {
	hasLower, hasUpper := !math.IsInf(v.lower, -1), !math.IsInf(v.upper, 1)
	switch {
	case v.lower == v.upper:
		v.state = fixed
	case hasUpper && (preferUpper || !hasLower):
		v.state = atUpper
	case hasLower:
		v.state = atLower
	default:
		v.state = atZero
	}
}

// gain returns how fast the objective falls when the variable leaves its bound.
func (v *variable) gain() float64 {
	switch v.state {
	case atLower:
		return -v.reduced
	case atUpper:
		return v.reduced
	case atZero:
		return math.Abs(v.reduced)
	default:
		return 0
	}
}

// Engine is one linear program with its basis.
type Engine struct {
	rows int
	vars []variable

	basis  factor.Basis
	loaded bool // whether basis and head match the variables' states

	// By position in the basis: the variable, its value, and copies of its terms.
	head                  []int32
	x, lower, upper, cost []float64
	duals                 []float64

	// The pivot column and row of B⁻¹, and scratch space.
	alpha, rho, tau, work []float64
	pairs                 []vec.Pair
	movable               []int32 // the nonbasic variables that are not fixed
	list                  priceList
	pieces                vec.Pieces
	candidates            []candidate

	primalTolerance, dualTolerance tolerance
	leniency                       float64 // widens the tolerances when rounding defeats them
	boldness                       float64 // perturbations as a multiple of the tolerances

	iterations int
	pivots     int // since values and duals were computed afresh
	updates    int // since the basis was factorised
	random     uint64
}

// New returns an empty program.
func New() *Engine { return &Engine{} }

// maxPasses limits how often the two methods alternate. Two or three is usual.
const maxPasses = 40

// undecided is the outcome of a method that leaves the verdict to the next pass.
const undecided lp.Status = 0

// Solve optimises from the current basis.
func (e *Engine) Solve(ctx context.Context) (lp.Solution, error) {
	e.iterations, e.leniency, e.boldness = 0, 1, 1e4
	if ctx.Err() != nil {
		return e.solution(lp.Stopped), nil
	}
	if e.boundsCross() {
		return e.solution(lp.Infeasible), nil
	}
	for pass := 1; pass <= maxPasses; pass++ {
		if status := e.pass(ctx); status != undecided {
			return e.solution(status), nil
		}
		// Each method undoes what the other's perturbation did, so they must shrink.
		e.boldness = max(e.boldness/10, 10)
		if pass%8 == 0 {
			e.leniency *= 10
			e.loaded = false
		}
	}
	return lp.Solution{}, errors.New("the simplex method does not converge: the LP is too ill-conditioned")
}

func (e *Engine) pass(ctx context.Context) lp.Status {
	e.refresh()
	switch {
	case e.worstViolation() > e.primalTolerance.zero:
		defer e.restore()
		return e.dual(ctx)
	case e.worstGain() > e.dualTolerance.zero:
		defer e.restore()
		return e.primal(ctx)
	case math.IsNaN(vec.Dot(e.x, e.duals)):
		e.loaded = false
		return undecided
	}
	return lp.Optimal
}

func (e *Engine) boundsCross() bool {
	for j := range e.vars {
		if e.vars[j].lower > e.vars[j].upper {
			return true
		}
	}
	return false
}

func (e *Engine) worstViolation() (worst float64) {
	for p, x := range e.x {
		worst = max(worst, e.lower[p]-x, x-e.upper[p])
	}
	return worst
}

func (e *Engine) worstGain() (worst float64) {
	for j := range e.vars {
		if gain := e.vars[j].gain(); gain > worst {
			worst = gain
		}
	}
	return worst
}

// restore takes back all perturbations and shifts.
func (e *Engine) restore() {
	for j := range e.vars {
		v := &e.vars[j]
		v.terms = v.given
		if v.state != basic {
			v.rest(v.state == atUpper)
		}
	}
}

// jitter returns the next number of a fixed sequence that is spread over [1, 2).
func (e *Engine) jitter() float64 {
	e.random = e.random*6364136223846793005 + 1442695040888963407
	return 1 + float64(e.random>>11)/(1<<53)
}

func (e *Engine) solution(status lp.Status) lp.Solution {
	s := lp.Solution{Status: status, Iterations: e.iterations}
	if status != lp.Optimal {
		s.Bound = math.Inf(-1)
		return s
	}
	columns := e.vars[e.rows:]
	s.Values, s.Duals = make([]float64, len(columns)), make([]float64, e.rows)
	for p, j := range e.head {
		if int(j) >= e.rows {
			s.Values[int(j)-e.rows] = min(max(e.x[p], e.lower[p]), e.upper[p])
		}
	}
	for j := range columns {
		if columns[j].state != basic {
			s.Values[j] = columns[j].value()
		}
		s.Objective += columns[j].cost * s.Values[j]
	}
	for i, y := range e.duals {
		if slack := &e.vars[i]; slack.state != basic && slack.gain() <= 0 {
			s.Duals[i] = y
		}
	}
	s.Bound = s.Objective
	return s
}
