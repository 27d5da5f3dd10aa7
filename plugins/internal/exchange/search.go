// Package exchange shortens the longest path of a decomposition by letting
// pairs of paths swap the stretches between the nodes that they share.
package exchange

import (
	"context"
	"slices"

	"github.com/outflow-opt/outflow/core/dag"
	"github.com/outflow-opt/outflow/core/heuristic"
	"github.com/outflow-opt/outflow/plugins/internal/weighted"
)

// Rebalance returns a decomposition of the request's flow.
func Rebalance(ctx context.Context, req heuristic.Request, effort float64) []dag.Path {
	g := req.Graph
	paths := weighted.Initial(req)
	s := search{paths: paths, bound: req.Bound}
	s.pair = newPair(g)
	s.rng.Seed(uint64(req.Seed), 0)
	s.room = 4*len(paths) + 16
	s.run(ctx, int64(effort*float64(100*len(paths))))
	return weighted.Export(s.paths, 1)
}

type search struct {
	paths         []weighted.Path
	pair          pair
	rng           random
	bound, target int64
	over          []int
	room          int
	tries         int64
}

func (s *search) run(ctx context.Context, patience int64) {
	top := weighted.Longest(s.paths)
	step := max(1, (top-s.bound)/2)
	for top > s.bound && ctx.Err() == nil {
		s.target = max(s.bound, top-step)
		if step == 1 {
			s.reach(patience)
		} else {
			s.reach(patience / int64(30))
		}
		now := weighted.Longest(s.paths)
		if now <= s.target {
			step = min(2*step, max(1, (now-s.bound+1)/2))
		} else if step == 1 {
			return
		} else {
			step = max(1, min(step/4, now-s.target))
		}
		top = now
	}
}

func (s *search) reach(patience int64) {
	s.over = s.over[:0]
	for i := range s.paths {
		if s.paths[i].Cost > s.target {
			s.over = append(s.over, i)
		}
	}
	for end := s.tries + patience; len(s.over) > 0 && s.tries < end; {
		k := s.rng.below(len(s.over))
		i := s.over[k]
		if s.paths[i].Cost <= s.target {
			s.over[k] = s.over[len(s.over)-1]
			s.over = s.over[:len(s.over)-1]
			continue
		}
		if s.move(i) {
			end = max(end, s.tries+patience)
		}
		for range 1 {
			s.move(s.rng.below(len(s.paths)))
		}
	}
}

func (s *search) move(i int) bool {
	s.pair.hold(&s.paths[i])
	for range 8 {
		s.tries++
		j := s.rng.below(len(s.paths))
		p, q := &s.paths[i], &s.paths[j]
		free := p.Units == q.Units || len(s.paths) < s.room
		before := max(p.Cost, q.Cost)
		if i == j || !free && (before <= s.target || min(p.Cost, q.Cost) >= s.target) || !s.pair.compare(q) {
			continue
		}
		goal := s.target
		if s.rng.below(100) < 50 {
			goal = 0
		}
		after := s.pair.plan(q, goal, &s.rng)
		gain := after < before && before > s.target && min(p.Cost, q.Cost) < s.target
		if after > max(before, s.target) || !gain && !free || len(s.paths) > 8*s.room && p.Units != q.Units {
			continue
		}
		if p.Units != q.Units {
			units := min(p.Units, q.Units)
			rest := *p
			if q.Units > units {
				rest = *q
			}
			rest.Units -= units
			rest.Edges = slices.Clone(rest.Edges)
			p.Units, q.Units = units, units
			if rest.Cost > s.target {
				s.over = append(s.over, len(s.paths))
			}
			s.paths = append(s.paths, rest)
			p, q = &s.paths[i], &s.paths[j]
			s.pair.held = p
		}
		pw, qw := p.Cost > s.target, q.Cost > s.target
		s.pair.swap(p, q, s.pair.planned(&s.rng))
		if !pw && p.Cost > s.target {
			s.over = append(s.over, i)
		}
		if !qw && q.Cost > s.target {
			s.over = append(s.over, j)
		}
		return gain
	}
	return false
}
