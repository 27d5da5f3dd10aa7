package fewest

import "slices"

// routeSearch is the exact search for small graphs with cycles. It lists all
// simple paths and cycles. Then it takes one edge after another, chooses the
// routes that use it, each with an unknown flow, and demands that they fill it.
type routeSearch struct {
	arithmetic
	p         *part
	work      *effort
	antichain []int32
	all       [][]int32
	tooMany   bool
	chosen    []int32   // Indices into all; the system has a form for each.
	users     [][]int32 // For each edge, the places in chosen of the routes that use it.
	closed    []bool
	solution  []route
	scale     int64
}

const (
	maxRoutes    = 20_000
	maxListSteps = 2_000_000
	maxChosen    = 64
)

func newRouteSearch(t *task, whole bool, work *effort) *routeSearch {
	s := &routeSearch{arithmetic: arithmetic{whole: whole}, p: t.part, work: work, antichain: t.antichain}
	if s.tooMany = len(t.From) > maxSearchEdges; s.tooMany {
		return s
	}
	before, onWalk := work.left, make([]bool, t.Nodes)
	var list func(start, v int32, walk []int32)
	list = func(start, v int32, walk []int32) {
		onWalk[v] = true
		for _, e := range t.out[v] {
			s.tooMany = len(s.all) > maxRoutes || before-work.left > maxListSteps
			if s.tooMany || !work.spend(1) {
				break
			}
			// A cycle is listed from its lowest node.
			if w := t.To[e]; w == start || w == t.sink() && start == 0 {
				s.all = append(s.all, append(slices.Clone(walk), e))
				work.spend(len(walk))
			} else if w > start && !onWalk[w] {
				list(start, w, append(walk, e))
			}
		}
		onWalk[v] = false
	}
	walk := make([]int32, 0, t.Nodes)
	for v := range t.sink() {
		list(v, v, walk)
	}
	return s
}

func (s *routeSearch) run(k int) ([]route, int64, verdict) {
	if s.tooMany || k > maxChosen {
		return nil, 0, tooLarge
	}
	s.users, s.closed, s.chosen = make([][]int32, len(s.p.From)), make([]bool, len(s.p.From)), nil
	free := make([]int32, len(s.all))
	for i := range free {
		free[i] = int32(i)
	}
	v := s.verdict(s.nextEdge(&system{arithmetic: &s.arithmetic, scale: 1}, free, k), s.work)
	return s.solution, s.scale, v
}

// lack returns what the chosen routes leave unfilled of edge e.
func (s *routeSearch) lack(sys *system, e int32) form {
	f := form{c: s.mul(s.p.Flow[e], sys.scale)}
	for _, i := range s.users[e] {
		sys.subtract(&f, &sys.forms[i])
	}
	return f
}

// nextEdge tells whether at most k more of the free routes complete the decomposition.
func (s *routeSearch) nextEdge(sys *system, free []int32, k int) bool {
	if !s.work.spend(len(free)+len(s.closed)) || s.overflow {
		return false
	}
	if k == 0 {
		free = nil
	}
	options := make([]int, len(s.closed))
	for _, r := range free {
		for _, e := range s.all[r] {
			options[e]++
		}
	}
	e, ok := s.pick(sys, options, k)
	if !ok {
		return false
	}
	if e < 0 {
		return s.finish(sys)
	}
	var through, others []int32
	for _, r := range free {
		if slices.Contains(s.all[r], e) {
			through = append(through, r)
		} else {
			others = append(others, r)
		}
	}
	s.closed[e] = true
	defer func() { s.closed[e] = false }()
	return s.fill(sys, e, through, others, k)
}

// pick returns the open edge with the fewest options, or -1 if none is open.
// It returns false if k more routes cannot be enough.
func (s *routeSearch) pick(sys *system, options []int, k int) (best int32, ok bool) {
	best = -1
	needy := make([]bool, len(s.closed))
	for e := range int32(len(s.closed)) {
		if s.closed[e] {
			continue
		}
		f := s.lack(sys, e)
		if !sys.narrow(&f, 0) {
			return 0, false
		}
		lo, hi := sys.span(&f)
		if needy[e] = lo > 0; hi == 0 {
			options[e] = 0
		}
		if best < 0 || options[e] < options[best] {
			best = e
		}
	}
	few := func(edges []int32) bool {
		n := 0
		for _, e := range edges {
			if needy[e] {
				n++
			}
		}
		return n <= k
	}
	for v := range s.p.Nodes {
		if !few(s.p.in[v]) || !few(s.p.out[v]) {
			return 0, false
		}
	}
	return best, few(s.antichain)
}

// fill tries each set of the routes through e, and goes on with the others.
func (s *routeSearch) fill(sys *system, e int32, through, others []int32, k int) bool {
	if !s.work.spend(4) || s.overflow {
		return false
	}
	var next system
	next.copyFrom(sys)
	lack := s.lack(sys, e)
	if next.equate(lack) && next.plausible() && s.nextEdge(&next, others, k) {
		return true
	}
	_, room := sys.span(&lack)
	for i := 0; i < len(through) && k > 0 && room > 0 && !s.work.spent(); i++ {
		next.copyFrom(sys)
		next.forms = append(next.forms, next.unknown(room))
		edges, fits := s.all[through[i]], true
		for _, d := range edges {
			s.users[d] = append(s.users[d], int32(len(s.chosen)))
			f := s.lack(&next, d)
			fits = fits && next.narrow(&f, 0)
		}
		s.chosen = append(s.chosen, through[i])
		if s.work.spend(len(edges)); fits && s.fill(&next, e, through[i+1:], others, k-1) {
			return true
		}
		s.chosen = s.chosen[:len(s.chosen)-1]
		for _, d := range edges {
			s.users[d] = s.users[d][:len(s.users[d])-1]
		}
	}
	return false
}

func (s *routeSearch) finish(sys *system) bool {
	if !sys.settle(s.work) {
		return false
	}
	s.solution, s.scale = nil, sys.scale
	for i, r := range s.chosen {
		s.solution = append(s.solution, route{slices.Clone(s.all[r]), sys.forms[i].c})
	}
	return true
}
