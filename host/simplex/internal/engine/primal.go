package engine

import (
	"context"
	"math"

	"github.com/outflow-opt/outflow/core/lp"
	"github.com/outflow-opt/outflow/host/simplex/internal/vec"
)

// primal runs the primal simplex method from a feasible basis, with the exact
// steepest-edge weights of Goldfarb and Reid. A weight is computed only when its
// variable first looks attractive, and kept up to date from then on.
func (e *Engine) primal(ctx context.Context) lp.Status {
	for p := range e.head {
		e.widen(p)
	}
	e.loadPrices(false)
	defer e.storePrices()
	for packed := false; ctx.Err() == nil; {
		if e.stale() {
			e.storePrices()
			e.refresh()
			if e.worstViolation() > e.primalTolerance.perturbation {
				return undecided
			}
			e.loadPrices(packed)
		} else if !packed && e.pivots >= packAfter && len(e.vars) > 100 {
			packed = true
			e.storePrices()
			e.loadPrices(packed)
		}
		q := e.chooseEntering(ctx)
		if q < 0 {
			return undecided
		}
		if bounded := e.primalStep(q); !bounded {
			if e.pivots == 0 {
				return lp.Unbounded
			}
			e.loaded = false
		}
	}
	return lp.Stopped
}

// widen moves the bounds of a basic variable outwards by small, unequal amounts,
// so that no two variables reach theirs at once.
func (e *Engine) widen(p int) {
	v := &e.vars[e.head[p]]
	if v.state == basic && v.given.lower == v.given.upper {
		return // it should leave the basis, and never returns
	}
	by := e.primalTolerance.perturbation * e.jitter()
	if v.lower == v.given.lower {
		v.lower -= by
	}
	if v.upper == v.given.upper {
		v.upper += by
	}
	e.copyTerms(p)
}

func (e *Engine) listMovable() {
	e.movable = e.movable[:0]
	for j := range e.vars {
		if e.vars[j].state < fixed {
			e.movable = append(e.movable, int32(j))
		}
	}
}

// primalStep moves variable q as far as it can go. It returns false if nothing stops it.
func (e *Engine) primalStep(q int32) (bounded bool) {
	v := &e.vars[q]
	e.basis.Column(e.alpha, &v.column)
	v.reduced, v.weight = v.cost-vec.Dot(e.cost, e.alpha), 1+vec.Dot(e.alpha, e.alpha)
	defer e.relist(q)
	if v.gain() <= e.dualTolerance.zero {
		return true
	}
	direction := math.Copysign(1, -v.reduced)
	p, step := e.chooseLeaving(direction)
	if span := v.upper - v.lower; span <= step {
		if math.IsInf(span, 1) {
			return false
		}
		vec.AddScaled(e.x, -direction*span, e.alpha)
		v.rest(direction > 0)
		e.count()
		return true
	}
	e.basis.Row(e.rho, p)
	if e.trustworthy(e.alpha[p], v.column.Dot(e.rho)) {
		e.primalPivot(p, q, direction, step)
	}
	return true
}

// chooseLeaving is Harris's ratio test: of the variables that reach a bound at
// nearly the least step, it takes the one with the largest pivot.
func (e *Engine) chooseLeaving(direction float64) (position int, step float64) {
	ratios := newRatioTest(e.candidates, e.primalTolerance.zero)
	for p, a := range e.alpha {
		if a *= direction; a > minPivot {
			ratios.offer(int32(p), e.x[p]-e.lower[p], a)
		} else if a < -minPivot {
			ratios.offer(int32(p), e.upper[p]-e.x[p], -a)
		}
	}
	e.candidates = ratios.candidates
	p, step := ratios.choose()
	return int(p), step
}

func (e *Engine) primalPivot(p int, q int32, direction, step float64) {
	out := e.head[p]
	entering, leaving := &e.vars[q], &e.vars[out]
	pivot, toUpper := e.alpha[p], direction*e.alpha[p] < 0
	if step == 0 && leaving.lower != leaving.upper {
		// The variable is a little past its bound: shift that, rather than step back.
		leaving.lower, leaving.upper = min(leaving.lower, e.x[p]), max(leaving.upper, e.x[p])
	}
	vec.AddScaled(e.x, -direction*step, e.alpha)
	e.x[p] = entering.value() + direction*step

	reduced, weight := entering.reduced, entering.weight
	e.exchange(p, q, toUpper, e.tau)
	e.widen(p)
	e.updatePrices(pivot, reduced, weight)

	leaving.reduced, leaving.weight = -reduced/pivot, weight/(pivot*pivot)
	entering.weight = 0
	e.relist(out)
	e.count()
}
