// Package quickest finds flows over time (thesis, section 2.3): the quickest
// flow, the earliest-arrival flow, and the greatest flow by a horizon. Each
// comes as timed routes, with a cut over time that proves it optimal.
//
// No function changes its network, and all may run side by side.
package quickest

import (
	"context"
	"fmt"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/augment"
	"github.com/outflow-opt/outflow/host/quickest/internal/expanded"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
	"github.com/outflow-opt/outflow/host/quickest/internal/plan"
	"github.com/outflow-opt/outflow/host/quickest/internal/timeline"
	"github.com/outflow-opt/outflow/internal/fault"
)

// The limits on a problem.
const (
	// MaxHorizon limits the number of steps.
	MaxHorizon = augment.MaxHorizon
	// MaxSize limits the number of edges times the number of steps.
	MaxSize = 1_000_000_000
)

// Options says which flow to find. The zero value asks for a quickest flow.
type Options struct {
	// EarliestArrival asks that as much as possible has arrived at every step.
	// Other flows only get the last unit in early, and may keep the rest waiting.
	EarliestArrival bool
	// Horizon, if set, asks for the most that can arrive by that step.
	Horizon *int
}

// Solve finds a flow over time. If ctx ends first, it returns the best plan
// that it can make at once, with Optimal false unless that meets the bound.
//
// The thesis solves the time-expanded network. Solve builds that only where
// flow would otherwise break a storage limit. Its cost grows with the number of
// steps in which edges carry flow, and not with the amounts.
func Solve(ctx context.Context, net *network.Network, opts Options) (*Result, error) {
	g, err := prepare(net, opts)
	if err != nil {
		return nil, err
	}
	s := &solver{g: g, opts: opts, limit: stepLimit(net)}
	flow, err := s.greatest(ctx)
	if err != nil {
		return nil, err
	}
	if opts.EarliestArrival {
		flow = s.earliest(ctx, flow)
	}
	r := s.split(flow.Tracks)
	if net.Storage != nil {
		if r, err = s.obeyStorage(ctx, r); err != nil {
			return nil, err
		}
	}
	return s.conclude(r), nil
}

func prepare(net *network.Network, opts Options) (*graph.Graph, error) {
	if err := net.Check(); err != nil {
		return nil, err
	}
	if err := net.CheckSources(); err != nil {
		return nil, err
	}
	if h := opts.Horizon; h != nil && *h < 0 {
		return nil, fault.New("the horizon is %d, but steps run from 0", *h)
	} else if h != nil && *h > int(stepLimit(net)) {
		return nil, fault.New("the horizon %d is past %s; use a shorter horizon or a longer step", *h, describeLimit(net))
	}
	return graph.New(net), nil
}

func stepLimit(net *network.Network) int32 {
	return int32(min(MaxHorizon, MaxSize/max(1, len(net.Edges))))
}

func describeLimit(net *network.Network) string {
	if limit := stepLimit(net); limit < MaxHorizon {
		return fmt.Sprintf("the limit of %d steps for a network of %d edges", limit, len(net.Edges))
	}
	return fmt.Sprintf("the limit of %d steps", MaxHorizon)
}

func tooLong(net *network.Network, steps int64) error {
	return fault.New("the flow needs at least %d steps, which is past %s; use a longer step", steps, describeLimit(net))
}

type solver struct {
	g     *graph.Graph
	opts  Options
	limit int32
	// cut is the best proof so far: that not all arrives by its horizon, or of the most that can.
	cut augment.Cut
	// unsorted says that a plan was wanted for earliest arrival, but is not proven to be one.
	unsorted bool
}

// greatest raises the horizon until all has arrived or the given one is
// reached, and keeps the flow as it goes. Each minimum cut is stretched to see
// how long the horizon stays too short. The last but one horizon is always one
// step short of the answer, so the proof is a minimum cut.
func (s *solver) greatest(ctx context.Context) (*augment.Flow, error) {
	s.cut = augment.FirstCut(s.g)
	if inside, steps := expanded.Narrowest(ctx, s.g, int64(s.cut.Horizon)+2); inside != nil {
		// Steps run from 0, so this horizon is one step fewer than those nodes need.
		s.cut = augment.Around(s.g, inside, int32(steps-2)).Stretch(s.g)
	}
	flow := augment.New(s.g)
	for horizon := max(0, s.cut.Horizon); ; horizon = max(horizon+1, s.cut.Horizon) {
		if h := s.opts.Horizon; h != nil {
			horizon = min(horizon, int32(*h))
		} else if s.cut.Horizon >= s.limit {
			return nil, tooLong(s.g.Network, int64(s.cut.Horizon)+1)
		}
		// Skip the horizon if one source alone shows that a later one is too short as well.
		if horizon < s.lastStep() && flow.Probe(ctx, horizon) {
			if cut := flow.Cut().Stretch(s.g); cut.Horizon > horizon {
				s.cut = cut
				continue
			}
		}
		if err := flow.Fill(ctx, horizon); err != nil {
			return flow, s.finish(flow, err)
		}
		if flow.Left == 0 && horizon > s.cut.Horizon {
			return flow, nil
		}
		if h := s.opts.Horizon; h != nil && int(horizon) == *h {
			s.cut = flow.Cut()
			return flow, nil
		}
		s.cut = flow.Cut().Stretch(s.g)
	}
}

// finish completes a flow whose search was stopped.
func (s *solver) finish(flow *augment.Flow, cause error) error {
	s.unsorted = s.opts.EarliestArrival
	if h := s.opts.Horizon; h != nil {
		flow.Finish(s.cut.Horizon, int32(*h))
	} else if !flow.Finish(s.cut.Horizon, s.limit) {
		return fmt.Errorf("stopped before there was a plan within %s: %w", describeLimit(s.g.Network), cause)
	}
	return nil
}

// earliest finds an earliest-arrival flow. If it is stopped, the flow that it was given stands.
func (s *solver) earliest(ctx context.Context, given *augment.Flow) *augment.Flow {
	flow, err := augment.Earliest(ctx, s.g, s.lastStep())
	if err != nil {
		s.unsorted = true
		timeline.Release(flow.Tracks)
		return given
	}
	timeline.Release(given.Tracks)
	return flow
}

// lastStep returns the last step at which flow may arrive.
func (s *solver) lastStep() int32 {
	if h := s.opts.Horizon; h != nil {
		return int32(*h)
	}
	return s.limit
}

// split turns tracks into a result, and uses them up.
func (s *solver) split(tracks []timeline.Track) *Result {
	defer timeline.Release(tracks)
	return newResult(plan.Split(s.g, tracks, s.lastStep()))
}

// conclude adds the bound and the proof.
func (s *solver) conclude(r *Result) *Result {
	h := s.opts.Horizon
	if h == nil {
		r.setCut(s.g.Network, s.cut)
		r.Bound = int64(s.cut.Horizon) + 1
		r.Optimal = !s.unsorted && r.Bound == int64(r.Time)
		return r
	}
	r.padTo(h)
	// A cut for a later horizon bounds this one too.
	if r.Bound = s.g.Total(); int(s.cut.Horizon) >= *h {
		r.setCut(s.g.Network, s.cut)
		r.Bound = r.Cut.Capacity
	}
	r.Optimal = !s.unsorted && r.Bound == r.Value
	return r
}
