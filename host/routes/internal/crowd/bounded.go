package crowd

import (
	"context"
	"errors"
	"slices"

	"github.com/outflow-opt/outflow/host/decompose"
	"github.com/outflow-opt/outflow/host/routes/internal/timed"
)

// A gap on a network of at most smallArcs is tried again, on a grid that is finer by refinement.
const smallArcs, refinement = 2000, 10_000

// Best is a plan, and a worst exposure that no plan gets below.
type Best struct {
	Trips []Trip
	Bound float64
	// Unit is the step that exposures were last rounded to, or 0 if no search was needed.
	Unit float64

	arcs int // in the last search
}

// Improve searches for the plan of least worst exposure, with length-bounded flows on
// the time-expanded network (sections 7.1.1 and 3.5.2). The result is valid also with an error.
//
// Each round keeps only the arcs that a better plan can use. So a round may prove a
// plan optimal where the rounding of the one before left a gap.
func (p *Problem) Improve(ctx context.Context, trips []Trip) (Best, error) {
	best := Best{Trips: trips, Bound: p.Bound()}
	for horizon, grid := p.Steps(), p.Grid; timed.Below(best.Bound, p.Worst(best.Trips)); {
		worst := p.Worst(best.Trips)
		found, err := p.below(ctx, worst, horizon, grid, &best)
		if errors.Is(err, ErrJam) {
			best.Bound = worst
			break
		}
		if err != nil {
			return best, err
		}
		if !timed.Below(p.Worst(found), worst) {
			if grid != p.Grid || best.arcs > smallArcs {
				break
			}
			grid *= refinement
			continue
		}
		switch found, err = p.finish(ctx, found); {
		case errors.Is(err, ErrJam):
			horizon = 2*horizon + 1
		case err != nil:
			return best, err
		default:
			best.Trips = found
		}
	}
	return best, nil
}

// below returns the engine's best trips on the arcs of routes below limit, and raises the bound by its proof.
func (p *Problem) below(ctx context.Context, limit float64, horizon int64, grid int, best *Best) ([]Trip, error) {
	x, err := p.expand(ctx, p.Groups, horizon, limit)
	if err != nil {
		return nil, err
	}
	if _, err := x.send(ctx, make([]int64, len(x.edge))); err != nil {
		return nil, err
	}
	best.Unit, best.arcs = x.unit(x.net.Capacity, limit, grid), len(x.edge)
	opts := p.engine(decompose.Exact)
	if report := opts.Progress; report != nil {
		opts.Progress = func(worst, bound float64) { report(min(worst*best.Unit, limit), max(bound*best.Unit, best.Bound)) }
	}
	result, err := decompose.BestFlow(ctx, x.forEngine(x.net.Capacity, best.Unit, grid), float64(x.total), opts)
	if err != nil {
		return nil, err
	}
	best.Bound = max(best.Bound, min(result.Bound*best.Unit, limit))
	return slices.Concat(x.trips(result)...), nil
}
