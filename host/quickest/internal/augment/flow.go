// Package augment finds greatest flows over time by augmenting paths, without
// building the time-expanded network.
//
// Waiting is free, so a node that the residual network reaches at one step is
// reached at all later ones: a search keeps one step for each node, and runs on
// the static graph. A path that it finds is then used again one step later, two
// steps later and so on, which does nearly all the work.
package augment

import (
	"context"
	"slices"

	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
	"github.com/outflow-opt/outflow/host/quickest/internal/timeline"
)

// Flow is a flow over time in the making. It leaves aside supply at sinks.
type Flow struct {
	// Tracks holds what enters each edge.
	Tracks []timeline.Track
	// Left is the supply that has not been sent.
	Left int64

	g *graph.Graph
	// stocks holds what waits at each node. Supply that is not sent waits for ever.
	stocks  []timeline.Stock
	horizon int32
	// paths holds the paths that may serve again when the horizon grows.
	paths []*path
	search
}

// New returns the flow that sends nothing.
func New(g *graph.Graph) *Flow {
	f := &Flow{g: g, Tracks: timeline.NewTracks(g.Network), stocks: make([]timeline.Stock, len(g.Nodes))}
	f.reach, f.onPath = slices.Repeat([]int32{graph.Never}, len(g.Nodes)), make([]bool, len(g.Nodes))
	for _, source := range g.Supplied {
		for _, s := range slices.Backward(source.Supply) { // The latest first, so that the stock grows once.
			if s.Time <= MaxHorizon {
				f.stocks[s.Node].Add(s.Time, s.Amount)
			}
			f.Left += s.Amount
		}
	}
	return f
}

// MaxHorizon limits the horizon.
const MaxHorizon = 1_000_000

// Fill makes the flow a greatest one for a horizon, which must not shrink from
// call to call. No arrival is ever taken back, so raising the horizon one step
// at a time gives an earliest-arrival flow. If ctx ends, the flow is still feasible.
func (f *Flow) Fill(ctx context.Context, horizon int32) error {
	return f.fill(horizon, ctx.Err)
}

// fill asks stop before each search.
func (f *Flow) fill(horizon int32, stop func() error) error {
	f.horizon = horizon
	f.paths = slices.DeleteFunc(f.paths, func(p *path) bool { return !f.repeat(p) })
	for {
		if err := stop(); err != nil {
			return err
		}
		f.explore()
		if len(f.hits) == 0 {
			return nil
		}
		for _, hit := range f.hits {
			if p := f.trace(hit); f.repeat(p) {
				f.paths = append(f.paths, p)
			}
		}
	}
}
