package fewest

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// maxSearchEdges limits the parts that the exact searches take on.
const maxSearchEdges = 3000

// bundleSearch is the exact search for acyclic graphs.
//
// A bundle stands for all paths that agree on the edges filled so far. The search
// starts with a bundle on each edge of a widest cut, and fills the other edges
// one by one, outward in both directions. An edge takes some of the waiting bundles
// whole and may split others. In the end each bundle is a path, so k paths allow
// only k - width splits. Where an edge splits several bundles, the shares are
// unknowns that later edges determine.
//
// Toboggan (Kloster et al., 2018) also routes paths of unknown weight, but starts
// at the source with all k of them unknown.
type bundleSearch struct {
	arithmetic
	p      *part
	work   *effort
	cut    []int32
	steps  []step
	reach  []bool
	states []state // The state before each step, and the final one.
	trails []trail
	failed memo
	values []int64
}

type state struct {
	system  // Has a form for each bundle.
	bundles []bundle
	pool    []candidate
}

type bundle struct {
	end   [2]int32 // The nodes where it waits, by direction.
	trail int32
}

// trail is a list of edges; bundles share its tail.
type trail struct{ edge, previous int32 }

// candidate is a bundle that the current edge may take.
type candidate struct {
	bundle int
	lo, hi int64
	after  int64 // The sum of hi over this and all later candidates.
	twin   bool  // It cannot be told from the one before.
	choice choice
}

type choice uint8

const (
	left choice = iota
	shared
	taken
)

func newBundleSearch(t *task, whole bool, work *effort, rng *rand.Rand) *bundleSearch {
	s := &bundleSearch{arithmetic: arithmetic{whole: whole}, p: t.part, work: work}
	if len(t.From) <= maxSearchEdges {
		s.cut = fullCut(t.part, t.antichain)
		s.steps = plan(t.part, s.cut, rng)
		s.reach = reachability(t.part)
		s.states = make([]state, len(s.steps)+1)
	}
	return s
}

func (s *bundleSearch) run(k int) ([]route, int64, verdict) {
	if s.states == nil {
		return nil, 0, tooLarge
	}
	first := &s.states[0]
	*first = state{system: system{arithmetic: &s.arithmetic, scale: 1}}
	s.trails = s.trails[:0]
	for _, e := range s.cut {
		first.forms = append(first.forms, form{c: s.p.Flow[e]})
		first.bundles = append(first.bundles, bundle{[2]int32{s.p.To[e], s.p.From[e]}, s.extend(-1, e)})
	}
	if v := s.verdict(k >= len(s.cut) && s.search(0, k-len(s.cut)), s.work); v != found {
		return nil, 0, v
	}
	final := &s.states[len(s.steps)]
	routes := make([]route, len(final.bundles))
	for i, b := range final.bundles {
		for t := b.trail; t >= 0; t = s.trails[t].previous {
			routes[i].edges = append(routes[i].edges, s.trails[t].edge)
		}
		slices.SortFunc(routes[i].edges, func(a, b int32) int { return cmp.Compare(s.p.From[a], s.p.From[b]) })
		routes[i].flow = final.forms[i].c
	}
	return routes, final.scale, found
}

func (s *bundleSearch) extend(previous, edge int32) int32 {
	s.trails = append(s.trails, trail{edge, previous})
	return int32(len(s.trails) - 1)
}

// search tells whether the steps from i on can be done with at most so many splits.
func (s *bundleSearch) search(i, splits int) bool {
	now := &s.states[i]
	if i == len(s.steps) {
		return now.settle(s.work)
	}
	if !s.work.spend(4) || s.overflow {
		return false
	}
	s.gatherPool(i)
	if s.steps[i].last {
		for c := range now.pool {
			now.pool[c].choice = taken
		}
		return len(now.pool) > 0 && s.fill(i, splits)
	}
	if s.failed.covers(i, now, s.p, splits) {
		return false
	}
	flow := s.mul(s.steps[i].flow, now.scale)
	for n := 0; n <= min(splits, len(now.pool)); n++ {
		if s.choose(&selection{step: i, splits: splits - n, exact: n == 0, pool: now.pool}, 0, n, flow, flow) {
			return true
		}
	}
	s.failed.add(i, now, s.p, splits)
	return false
}

// gatherPool lists the bundles that wait for step i, largest first.
func (s *bundleSearch) gatherPool(i int) {
	now, st := &s.states[i], &s.steps[i]
	pool := now.pool[:0]
	for j, b := range now.bundles {
		if b.end[st.side] == st.near {
			lo, hi := now.span(&now.forms[j])
			pool = append(pool, candidate{bundle: j, lo: max(lo, now.least()), hi: hi})
		}
	}
	if now.pool = pool; st.last {
		return
	}
	slices.SortFunc(pool, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.hi, a.hi), cmp.Compare(now.bundles[a.bundle].end[1-st.side], now.bundles[b.bundle].end[1-st.side]))
	})
	var sum int64
	for c := len(pool) - 1; c >= 0; c-- {
		sum = s.add(sum, pool[c].hi)
		pool[c].after = sum
		if c > 0 {
			a, b := pool[c-1].bundle, pool[c].bundle
			pool[c].twin = now.bundles[a].end == now.bundles[b].end && now.forms[a] == now.forms[b]
		}
	}
}

// selection is what stays the same while choose goes through the pool.
type selection struct {
	step, splits int
	exact        bool // No bundle is shared.
	pool         []candidate
}

// choose tries every choice for the candidates from c on that shares exactly n
// of them. The edge has at most room left, and lacks at least lack.
func (s *bundleSearch) choose(sel *selection, c, n int, room, lack int64) bool {
	if room < 0 || room == 0 && !sel.exact || n > len(sel.pool)-c || !s.work.spend(1) {
		return false
	}
	if c == len(sel.pool) {
		return (lack < 0 || lack == 0 && sel.exact) && s.fill(sel.step, sel.splits)
	}
	this, most := &sel.pool[c], taken
	if lack > this.after {
		return false
	}
	if this.twin {
		most = sel.pool[c-1].choice
	}
	if this.choice = taken; most >= taken && s.choose(sel, c+1, n, room-this.lo, lack-this.hi) {
		return true
	}
	if this.choice = shared; most >= shared && n > 0 && this.hi > s.states[0].least() && s.choose(sel, c+1, n-1, room, lack-this.hi) {
		return true
	}
	this.choice = left
	return s.choose(sel, c+1, n, room, lack)
}

// fill carries out the choices for step i, and searches on.
func (s *bundleSearch) fill(i, splits int) bool {
	now, next, st := &s.states[i], &s.states[i+1], &s.steps[i]
	next.copyFrom(&now.system)
	next.bundles = append(next.bundles[:0], now.bundles...)
	s.work.spend(len(next.bundles) / 4)
	mark := len(s.trails)
	rest := form{c: s.mul(st.flow, now.scale)}
	final := -1 // The last bundle to be shared gives whatever the edge still lacks.
	for _, c := range now.pool {
		switch c.choice {
		case taken:
			next.subtract(&rest, &next.forms[c.bundle])
			s.advance(&next.bundles[c.bundle], st)
		case shared:
			if final < 0 {
				final = c.bundle
				continue
			}
			share := next.unknown(c.hi)
			next.subtract(&rest, &share)
			s.divide(next, c.bundle, share, st)
		}
	}
	if final >= 0 {
		s.divide(next, final, rest, st)
	}
	if (final >= 0 || next.equate(rest)) && (st.last || next.plausible() && s.promising(i+1, splits)) && s.search(i+1, splits) {
		return true
	}
	s.trails = s.trails[:mark]
	return false
}

func (s *bundleSearch) advance(b *bundle, st *step) {
	b.end[st.side], b.trail = st.far, s.extend(b.trail, st.edge)
}

// divide sends a share of bundle j along the step's edge, as a new bundle.
func (s *bundleSearch) divide(next *state, j int, share form, st *step) {
	next.subtract(&next.forms[j], &share)
	next.forms, next.bundles = append(next.forms, share), append(next.bundles, next.bundles[j])
	s.advance(&next.bundles[len(next.bundles)-1], st)
}
