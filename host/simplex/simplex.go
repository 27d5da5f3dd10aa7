// Package simplex is Outflow's own LP back end, the one named builtin: a revised
// simplex method in Go, made for column generation on degenerate models.
//
// It runs the primal method after new columns or costs and the dual method after
// new rows or bounds, both with exact steepest-edge pricing. The basis is held
// as sparse LU factors, or as a dense inverse where those would fill in. The same
// edits give the same answers on every run on one kind of processor.
//
// It has no integer columns and no presolve, and it does not scale the matrix.
package simplex

import (
	"context"
	"errors"

	"github.com/outflow-opt/outflow/core/lp"
	"github.com/outflow-opt/outflow/host/simplex/internal/engine"
)

// New returns the solver. Its models share nothing and are cheap to make.
func New() lp.Solver { return solver{} }

type solver struct{}

func (solver) Features() lp.Features { return lp.Features{} }

func (solver) NewModel(context.Context) (lp.Model, error) {
	return &model{engine: engine.New()}, nil
}

type model struct {
	engine *engine.Engine
	size   lp.Size
}

func (m *model) Solve(ctx context.Context, edit lp.Edit) (lp.Solution, error) {
	if m.engine == nil {
		return lp.Solution{}, errors.New("the LP model is closed")
	}
	size, err := edit.Check(m.size, lp.Features{})
	if err != nil {
		return lp.Solution{}, err
	}
	m.size = size
	m.engine.Apply(edit)
	return m.engine.Solve(ctx)
}

func (m *model) Close() error {
	m.engine = nil
	return nil
}
