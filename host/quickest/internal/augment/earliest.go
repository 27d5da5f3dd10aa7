package augment

import (
	"context"
	"slices"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
)

// Earliest returns a flow that is greatest for every horizon up to last. It raises
// the horizon one step at a time, and no arrival is ever taken back.
//
// The dearest search of a step is the one that finds nothing. But the minimum cut tends
// to move on as it last did, and a flow that fills the cut so foreseen needs no such search.
func Earliest(ctx context.Context, g *graph.Graph, last int32) (*Flow, error) {
	f := New(g)
	ahead := forecast{g: g, supply: slices.DeleteFunc(slices.Clone(g.Supply), func(s network.Supply) bool { return g.Sink[s.Node] })}
	for horizon := int32(0); f.Left > 0 && horizon <= last; horizon++ {
		if err := ctx.Err(); err != nil {
			return f, err
		}
		f.extend(horizon)
		for least := ahead.heldBack(horizon); f.Left > least && ctx.Err() == nil; {
			if !f.augment(g.Supplied) {
				ahead.learn(f.Cut())
				break
			}
		}
	}
	if f.Left > 0 {
		return f, ctx.Err()
	}
	return f, nil
}

// forecast extends the last two minimum cuts to later horizons. What it gives is always a cut, if not a minimum one.
type forecast struct {
	g      *graph.Graph
	supply []network.Supply
	known  Cut
	moving *stretcher
}

func (f *forecast) learn(cut Cut) {
	before, now := f.known, cut.unclipped(f.g)
	if f.known = now; before.Steps != nil {
		f.moving = now.stretcher(f.g, f.supply, func(v int32) bool {
			isTooLate := now.Steps[v]+f.g.ToSink[v] > now.Horizon
			return isTooLate || 2*(now.Steps[v]-before.Steps[v]) > now.Horizon-before.Horizon
		})
	}
}

// heldBack returns an amount of supply that cannot arrive by a horizon.
func (f *forecast) heldBack(horizon int32) int64 {
	if f.moving == nil {
		return 0
	}
	return f.moving.heldBack(int(horizon - f.known.Horizon))
}
