package fewest

import "slices"

// improve is a local search: it adds up a few routes that meet, decomposes
// their sum anew, and keeps the result unless it has more routes.
func (s *solver) improve(t *task, work *effort) {
	const mostRoutes = 14
	for !t.solved() && !work.spent() {
		n := min(len(t.best), 3+s.rng.IntN(mostRoutes-2))
		s.gather(t, n, work)
		sum, edges := t.sum(t.best[:n])
		small := shrink(sum)
		var routes []route
		for _, p := range split(small.Graph) {
			for _, r := range s.redo(p, work) {
				r.edges = small.expand(p.lift(r.edges))
				for i, e := range r.edges {
					r.edges[i] = edges[e]
				}
				routes = append(routes, r)
			}
		}
		work.spend(100 + 4*len(edges))
		if len(routes) <= n {
			t.best = append(t.best[n:], routes...)
		}
	}
}

// redo decomposes a small part in whole flows: at random, so that the local
// search keeps moving, and then by a short exact search.
func (s *solver) redo(p *part, work *effort) []route {
	const steps, tries = 1500, 3
	t := s.start(p)
	if len(p.From) == 1 {
		return t.best
	}
	for range tries {
		if routes := s.peel(p, slices.Clone(p.Flow), nil, true); len(routes) <= len(t.best) {
			t.best = routes
		}
	}
	short := s.allow(steps)
	search := s.searcher(t, true, short)
	for k := len(t.best); k >= t.bound; k = len(t.best) - 1 {
		routes, _, v := search(k)
		if v != found {
			break
		}
		t.best = routes
	}
	work.spend(steps - int(short.left))
	return t.best
}

// gather moves n random routes to the front of t.best, and favours those that meet.
func (s *solver) gather(t *task, n int, work *effort) {
	const sample = 4
	met := map[int32]bool{}
	for i := range n {
		best, most := i, -1
		for range sample {
			j, shared := i+s.rng.IntN(len(t.best)-i), 0
			for _, e := range t.best[j].edges {
				if met[t.To[e]] {
					shared++
				}
			}
			if work.spend(len(t.best[j].edges) / 4); shared > most {
				best, most = j, shared
			}
		}
		t.best[i], t.best[best] = t.best[best], t.best[i]
		for _, e := range t.best[i].edges {
			met[t.To[e]] = t.inner(t.To[e])
		}
	}
}

// sum returns the flow that routes add up to, and for each of its edges the part's.
func (p *part) sum(routes []route) (*Graph, []int32) {
	var edges, nodes []int32
	for _, r := range routes {
		edges = append(edges, r.edges...)
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for _, e := range edges {
		nodes = append(nodes, p.To[e])
	}
	nodes = append(nodes, 0, p.sink())
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	place := func(sorted []int32, x int32) int32 {
		i, _ := slices.BinarySearch(sorted, x)
		return int32(i)
	}
	g := &Graph{Nodes: len(nodes)}
	for _, e := range edges {
		g.add(place(nodes, p.From[e]), place(nodes, p.To[e]), 0)
	}
	for _, r := range routes {
		for _, e := range r.edges {
			g.Flow[place(edges, e)] += r.flow
		}
	}
	return g, edges
}
