package crowd

import (
	"cmp"
	"context"
	"slices"

	"github.com/outflow-opt/outflow/host/routes/internal/timed"
)

// maxLegs bounds the edges of all trips together.
const maxLegs = 50_000_000

// Repair sends everyone along their best route, and lets them wait where an edge is full (Remark 7.6).
// The most exposed choose first. Beyond the thesis, a group that cannot wait takes the best route that still has room.
func (p *Problem) Repair(ctx context.Context) (trips []Trip, err error) {
	b, legs := bookings{p, map[moment]int64{}}, 0
	exposure := func(g Group) float64 { return p.Table.Rest(g.Node, g.Start).Cost }
	for _, group := range slices.SortedStableFunc(slices.Values(p.Groups), func(a, b Group) int { return cmp.Compare(exposure(b), exposure(a)) }) {
		best := p.Table.Route(group.Node, group.Start)
		for group.Amount > 0 {
			route := b.delayed(best, group.Start)
			if route == nil {
				route = b.detour(group)
			}
			switch legs += len(route); {
			case ctx.Err() != nil:
				return nil, ctx.Err()
			case route == nil:
				return nil, ErrStuck
			case legs > maxLegs:
				return nil, ErrTooLarge
			}
			trip := b.book(group, route)
			trips, group.Amount = append(trips, trip), group.Amount-trip.Amount
		}
	}
	return trips, nil
}

// bookings counts who enters each edge at each step.
type bookings struct {
	*Problem
	taken map[moment]int64
}

func (b bookings) room(e int32, t int64) int64 { return b.Capacity[e] - b.taken[moment{e, t}] }

// book sends as much of a group along a route as fits.
func (b bookings) book(group Group, route []int32) Trip {
	t := group.Start
	for _, e := range route {
		group.Amount, t = min(group.Amount, b.room(e, t)), t+int64(b.Edges[e].Time)
	}
	t = group.Start
	for _, e := range route {
		b.taken[moment{e, t}] += group.Amount
		t += int64(b.Edges[e].Time)
	}
	return Trip{group, route}
}

// delayed returns a route with waits before its full edges, or nil if it cannot wait where it must.
func (b bookings) delayed(route []int32, t int64) (delayed []int32) {
	for len(route) > 0 {
		e := route[0]
		if b.room(e, t) > 0 {
			route = route[1:]
		} else if e = b.loop(b.Edges[e].From, t); e < 0 {
			return nil
		}
		delayed, t = append(delayed, e), t+int64(b.Edges[e].Time)
	}
	return delayed
}

// loop returns an edge to wait on at v, or -1.
func (b bookings) loop(v int32, t int64) int32 {
	for _, e := range b.Out[v] {
		if edge := b.Edges[e]; edge.To == v && edge.Time > 0 && b.room(e, t) > 0 {
			return e
		}
	}
	return -1
}

// detour is an A* search for the best route with room. It returns nil if there is none.
func (b bookings) detour(group Group) (route []int32) {
	type step struct {
		at           moment
		cost         float64
		parent, edge int32
	}
	steps, done := []step{{at: moment{group.Node, group.Start}}}, map[moment]bool{}
	var queue timed.Queue
	for queue.Push(timed.Value{}, 0); len(queue) > 0; {
		_, i := queue.Pop()
		s := steps[i]
		if b.Sink[s.at.index] {
			for ; i > 0; i = steps[i].parent {
				route = append(route, steps[i].edge)
			}
			slices.Reverse(route)
			return route
		}
		if done[s.at] {
			continue
		}
		done[s.at] = true
		for _, e := range b.Out[s.at.index] {
			if next := (moment{b.Edges[e].To, s.at.time + int64(b.Edges[e].Time)}); !done[next] && b.room(e, s.at.time) > 0 {
				cost := s.cost + b.Cost(e, s.at.time)
				queue.Push(b.Table.Rest(next.index, next.time).Plus(timed.Value{Cost: cost, Time: next.time}), int32(len(steps)))
				steps = append(steps, step{next, cost, i, e})
			}
		}
	}
	return nil
}
