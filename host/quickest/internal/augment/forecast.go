package augment

import (
	"slices"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
)

// forecast extends the last two minimum cuts to later horizons. What it gives is always a cut, if not a minimum one.
//
// The dearest search of a step is the one that finds nothing. But the minimum cut tends
// to move on as it last did, and a flow that fills the cut so foreseen needs no such search.
type forecast struct {
	g      *graph.Graph
	supply []network.Supply
	known  Cut
	moving stretcher
}

func newForecast(g *graph.Graph) forecast {
	return forecast{g: g, supply: slices.DeleteFunc(slices.Clone(g.Supply), func(s network.Supply) bool { return g.Sink[s.Node] })}
}

func (f *forecast) learn(cut Cut) {
	before, now := f.known, cut.unclipped(f.g)
	if f.known = now; before.Steps != nil {
		f.moving.prepare(f.g, now, f.supply, func(v int32) bool {
			isTooLate := now.Steps[v]+f.g.ToSink[v] > now.Horizon
			return isTooLate || 2*(now.Steps[v]-before.Steps[v]) > now.Horizon-before.Horizon
		})
	}
}

// heldBack returns an amount of supply that cannot arrive by a horizon. It is 0 until two cuts are known.
func (f *forecast) heldBack(horizon int32) int64 {
	return f.moving.heldBack(int(horizon - f.known.Horizon))
}
