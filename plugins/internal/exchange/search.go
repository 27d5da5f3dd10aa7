package exchange

import (
	"context"

	"github.com/outflow-opt/outflow/plugins/internal/weighted"
)

const (
	// partners is how many partners a path tries in one turn.
	partners = 8
	// stirs is how many random paths get a turn for each that is over the target.
	stirs = 2
	// spell is the number of tries per path after which a search without gain changes its style.
	spell = 30
)

// search rebalances pairs of paths. No move leaves a path dearer than both the
// target and the dearer of its pair. Work is counted in pairs tried.
type search struct {
	paths []weighted.Path
	pair  pair
	rng   random
	bound int64
	// target is the cost to get under, and over lists the paths above it, and some that no longer are.
	target int64
	over   []int
	// Of two paths with unequal units, the heavier must be split. Any move may
	// do that while there are fewer paths than room, and a gain up to limit.
	room, limit int
	tries       int64
}

// lower shortens the longest path in steps that grow while they succeed. It stops
// at the bound, when the least step fails for patience tries, or after budget tries.
// It tells whether it was the budget that stopped it.
func (s *search) lower(ctx context.Context, patience, budget int64) bool {
	top, end := weighted.Longest(s.paths), s.tries+budget
	least := 1 + top>>16 // finely grained costs would allow endless tiny gains
	for step := (top - s.bound) / 2; top > s.bound && ctx.Err() == nil; {
		if s.tries >= end {
			return true
		}
		step = max(least, min(step, (top-s.bound+1)/2))
		s.target = max(s.bound, top-step)
		if step == least {
			s.reach(ctx, patience, end)
		} else {
			s.reach(ctx, min(patience, 4*int64(len(s.paths))), end)
		}
		top = weighted.Longest(s.paths)
		switch {
		case top <= s.target:
			step *= 2
		case step > least:
			step = min(step/4, top-s.target)
		case s.tries < end:
			return false
		}
	}
	return false
}

// reach tries to bring every path down to the target. Between the moves of paths
// that are over it, it stirs the others, so that new swaps come up.
func (s *search) reach(ctx context.Context, patience, end int64) {
	s.over = s.over[:0]
	for i := range s.paths {
		if s.paths[i].Cost > s.target {
			s.over = append(s.over, i)
		}
	}
	for turn, gained := 1, s.tries; len(s.over) > 0 && s.tries < min(end, gained+patience); turn++ {
		if turn%64 == 0 && ctx.Err() != nil {
			return
		}
		k := s.rng.below(len(s.over))
		i := s.over[k]
		if s.paths[i].Cost <= s.target {
			s.over[k] = s.over[len(s.over)-1]
			s.over = s.over[:len(s.over)-1]
			continue
		}
		mixed := (s.tries-gained)/int64(spell*len(s.paths))%2 == 0
		if s.move(i, mixed) {
			gained = s.tries
		}
		for range stirs {
			s.move(s.rng.below(len(s.paths)), mixed)
		}
	}
}

// shake stirs every path while it lets costs rise by up to slack. That may make things worse.
func (s *search) shake(slack int64) {
	s.target = weighted.Longest(s.paths) + slack
	for range 2 * len(s.paths) {
		s.move(s.rng.below(len(s.paths)), false)
	}
}

// move rebalances path i with the first random partner that allows it, and
// tells whether that lowered the paths' excess over the target.
func (s *search) move(i int, mixed bool) bool {
	s.pair.hold(&s.paths[i])
	for range partners {
		s.tries++
		j := s.rng.below(len(s.paths))
		dear, cheap := &s.paths[i], &s.paths[j]
		if dear.Cost < cheap.Cost {
			dear, cheap = cheap, dear
		}
		mayGain := dear.Cost > s.target && cheap.Cost < s.target
		free := dear.Units == cheap.Units || len(s.paths) < s.room
		if i == j || !free && (!mayGain || !s.worthSplitting(dear, cheap)) || !s.pair.compare(&s.paths[j]) {
			continue
		}
		after := s.pair.plan(&s.paths[j], s.goal(dear.Cost, mixed), &s.rng)
		gain := mayGain && after < dear.Cost
		if gain || free && after <= max(dear.Cost, s.target) {
			s.apply(i, j)
			return gain
		}
	}
	return false
}

// worthSplitting seldom lets a light partner chip at a heavy path: large flows would crumble for little gain.
func (s *search) worthSplitting(dear, cheap *weighted.Path) bool {
	return len(s.paths) < s.limit && (dear.Units <= 2*cheap.Units || s.rng.below(128) == 0)
}

// goal returns the cost to aim the dearer path of a pair at. Aiming at the target
// gathers the slack in few paths, which suits flows where only some paths are critical.
// Where all are, a mix with even splits and with moves that keep the cost does better.
func (s *search) goal(dearer int64, mixed bool) int64 {
	if mixed {
		switch draw := s.rng.below(8); {
		case draw < 3:
			return 0
		case draw < 5:
			return max(dearer, s.target)
		}
	}
	return s.target
}

// apply makes the planned swaps, for as many units as both paths have.
func (s *search) apply(i, j int) {
	units := min(s.paths[i].Units, s.paths[j].Units)
	wasOver := [2]bool{s.paths[i].Cost > s.target, s.paths[j].Cost > s.target}
	rest := len(s.paths)
	s.paths = weighted.Split(weighted.Split(s.paths, i, units), j, units)
	s.pair.swap(&s.paths[i], &s.paths[j], s.pair.planned(&s.rng))
	s.note(i, wasOver[0])
	s.note(j, wasOver[1])
	if rest < len(s.paths) {
		s.note(rest, false)
	}
}

func (s *search) note(i int, listed bool) {
	if !listed && s.paths[i].Cost > s.target {
		s.over = append(s.over, i)
	}
}
