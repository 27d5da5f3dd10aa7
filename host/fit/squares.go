package fit

import (
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// leastSquares minimises the sum of the squares of the residuals from the start x,
// by the method of Levenberg and Marquardt. The function appends the residuals at x to r.
func leastSquares(residuals func(r, x []float64) []float64, x []float64) (best []float64, sum float64) {
	const (
		maxSteps   = 100
		maxDamping = 1e6
		progress   = 1e-6
	)
	r := residuals(nil, x)
	sum = floats.Dot(r, r)
	jacobian, damping := mat.NewDense(len(r), len(x), nil), 1.0
	for range maxSteps {
		fd.Jacobian(jacobian, func(r, x []float64) { residuals(r[:0], x) }, x, &fd.JacobianSettings{OriginValue: r})
		var normal mat.SymDense
		var gradient mat.VecDense
		normal.SymOuterK(1, jacobian.T())
		gradient.MulVec(jacobian.T(), mat.NewVecDense(len(r), r))
		before := sum
		for ; sum == before && damping < maxDamping; damping *= 4 {
			next := slices.Clone(x)
			floats.Sub(next, solveDamped(&normal, damping, &gradient))
			if at := residuals(nil, next); floats.Dot(at, at) < sum {
				x, r, sum, damping = next, at, floats.Dot(at, at), damping/16
			}
		}
		if before-sum <= progress*before {
			break
		}
	}
	return x, sum
}

// solveDamped solves (a + damping·I) x = b. It returns zeros if that matrix is not positive definite.
func solveDamped(a *mat.SymDense, damping float64, b *mat.VecDense) []float64 {
	n := b.Len()
	damped, x := mat.NewSymDense(n, nil), make([]float64, n)
	damped.CopySym(a)
	for i := range n {
		damped.SetSym(i, i, a.At(i, i)+damping)
	}
	var factors mat.Cholesky
	if !factors.Factorize(damped) || factors.SolveVecTo(mat.NewVecDense(n, x), b) != nil {
		clear(x)
	}
	return x
}
