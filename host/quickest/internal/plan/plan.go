// Package plan splits a flow over time into routes that people could follow.
package plan

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
	"github.com/outflow-opt/outflow/host/quickest/internal/timeline"
)

// Route is a path with a timetable, and the flow that takes it.
type Route struct {
	Source, Sink int32
	// Edges is empty if the source is a sink.
	Edges []int32
	// Waits is nil, or holds the steps to wait before each edge.
	Waits []int32
	// Duration is the number of steps from departure to arrival.
	Duration int32
	// Departures are in order of time.
	Departures []Departure
}

// Departure is an amount that sets out at a step.
type Departure struct {
	Time   int32
	Amount int64
}

// Split empties the tracks into routes, sorted by source and first departure.
// A route waits rather than come back to a node, unless a storage limit is in
// the way, so the routes may add up to less flow, but to the same arrivals.
// Supply at sinks counts if it is released by the horizon. Time is linear in the
// number of departures times the length of their routes.
func Split(g *graph.Graph, tracks []timeline.Track, horizon int32) []Route {
	s := &splitter{g: g, tracks: tracks, index: map[string]int{}, place: make([]int32, len(g.Nodes))}
	cancelCircles(g, tracks)
	starts := make([][]Departure, len(g.Supplied))
	for i, source := range g.Supplied {
		starts[i] = s.sweep(source.Node, nil)
	}
	s.measureStorage()
	for i, source := range g.Supplied {
		s.splitSource(source.Node, starts[i])
	}
	for _, b := range g.AtSinks {
		if b.Time <= horizon {
			r := s.route(b.Node, nil, nil)
			r.Departures = append(r.Departures, Departure{b.Time, b.Amount})
		}
	}
	for i := range s.routes {
		s.routes[i].Departures = merge(s.routes[i].Departures)
	}
	slices.SortStableFunc(s.routes, func(a, b Route) int {
		return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Departures[0].Time, b.Departures[0].Time))
	})
	return s.routes
}

type splitter struct {
	g      *graph.Graph
	tracks []timeline.Track
	routes []Route
	index  map[string]int
	// stored holds what waits at nodes with a storage limit, negated, so that the least level is the fullest.
	stored []timeline.Stock

	// The rest is scratch space.
	walk, short trip
	waits       []int32
	place       []int32
	changes     []int64
	key         []byte
}

// trip is a list of edges with the steps at which they are entered.
type trip struct{ edges, steps []int32 }

func (t *trip) add(edge, step int32) { t.edges, t.steps = append(t.edges, edge), append(t.steps, step) }
func (t *trip) cut(n int)            { t.edges, t.steps = t.edges[:n], t.steps[:n] }

// sweep returns when a node's own supply leaves, given that flow from elsewhere
// goes first. It reports each change in how much of that flow waits.
func (s *splitter) sweep(v int32, report func(t int32, change int64)) (own []Departure) {
	s.changes = s.changes[:0]
	add := func(t int32, amount int64) {
		if int(t) >= len(s.changes) {
			s.changes = append(s.changes, make([]int64, int(t)+1-len(s.changes))...)
		}
		s.changes[t] += amount
	}
	for _, a := range s.g.In(v) {
		for t, amount := range s.tracks[a.Edge].All {
			add(t+a.Time, amount)
		}
	}
	for _, a := range s.g.Out(v) {
		for t, amount := range s.tracks[a.Edge].All {
			add(t, -amount)
		}
	}
	waiting := int64(0)
	for t, change := range s.changes {
		if change < -waiting {
			own, change = append(own, Departure{int32(t), -waiting - change}), -waiting
		}
		if waiting += change; change != 0 && report != nil {
			report(int32(t), change)
		}
	}
	return own
}

// splitSource follows the flow from each departure. A walk without waiting is
// tried again at the later departures, which keeps the routes few.
func (s *splitter) splitSource(source int32, starts []Departure) {
	const patience = 16
	for i := range starts {
		for starts[i].Amount > 0 {
			waited := s.follow(source, starts[i].Time)
			looped := s.shorten(0, 0)
			r := (*Route)(nil)
			for j, misses := i, 0; j < len(starts) && misses < patience && (j == i || !waited); j++ {
				shift := starts[j].Time - starts[i].Time
				amount := s.take(shift, starts[j].Amount)
				if amount == 0 {
					misses++
					continue
				}
				starts[j].Amount, misses = starts[j].Amount-amount, 0
				if limited := looped && s.stored != nil; r == nil || limited {
					s.shorten(shift, amount)
					r = s.routeOf(source, s.short)
				}
				r.Departures = append(r.Departures, Departure{s.short.steps[0] + shift, amount})
			}
		}
	}
}

// follow walks from v at step t to a sink, always over the edge whose flow
// leaves soonest. It tells whether the walk waits.
func (s *splitter) follow(v, t int32) (waited bool) {
	s.walk.cut(0)
	for !s.g.Sink[v] {
		best, enter := graph.Arc{}, int32(graph.Never)
		for _, a := range s.g.Out(v) {
			if next := s.tracks[a.Edge].NextUsed(t); next < enter {
				if best, enter = a, next; next == t {
					break
				}
			}
		}
		s.walk.add(best.Edge, enter)
		waited = waited || enter > t
		v, t = best.Other, enter+best.Time
	}
	return waited
}

// take removes up to an amount of flow along the walk, put off by shift, and returns how much.
func (s *splitter) take(shift int32, amount int64) int64 {
	for i, edge := range s.walk.edges {
		if amount = min(amount, s.tracks[edge].At(s.walk.steps[i]+shift)); amount == 0 {
			return 0
		}
	}
	for i, edge := range s.walk.edges {
		s.tracks[edge].Add(s.walk.steps[i]+shift, -amount)
	}
	return amount
}

// routeOf returns the route with a trip's edges and waits.
func (s *splitter) routeOf(source int32, t trip) *Route {
	s.waits = append(s.waits[:0], 0)
	for i := 1; i < len(t.edges); i++ {
		s.waits = append(s.waits, t.steps[i]-s.arrival(t, i-1))
	}
	return s.route(source, t.edges, s.waits)
}

func (s *splitter) arrival(t trip, i int) int32 { return t.steps[i] + s.g.Edges[t.edges[i]].Time }

// route finds a route or adds it. The pointer is good until the next call.
func (s *splitter) route(source int32, edges, waits []int32) *Route {
	s.key = binary.AppendUvarint(s.key[:0], uint64(source))
	for i, edge := range edges {
		s.key = binary.AppendUvarint(binary.AppendUvarint(s.key, uint64(edge)), uint64(waits[i]))
	}
	if i, ok := s.index[string(s.key)]; ok {
		return &s.routes[i]
	}
	r := Route{Source: source, Sink: source, Edges: slices.Clone(edges)}
	for i, edge := range edges {
		r.Sink, r.Duration = s.g.Edges[edge].To, r.Duration+waits[i]+s.g.Edges[edge].Time
		if waits[i] > 0 && r.Waits == nil {
			r.Waits = slices.Clone(waits)
		}
	}
	s.index[string(s.key)], s.routes = len(s.routes), append(s.routes, r)
	return &s.routes[len(s.routes)-1]
}

// merge sorts departures, and joins those of one step.
func merge(departures []Departure) []Departure {
	slices.SortFunc(departures, func(a, b Departure) int { return cmp.Compare(a.Time, b.Time) })
	merged := departures[:1]
	for _, d := range departures[1:] {
		if last := &merged[len(merged)-1]; last.Time == d.Time {
			last.Amount += d.Amount
		} else {
			merged = append(merged, d)
		}
	}
	return merged
}
