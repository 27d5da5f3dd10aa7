// Package fewest splits a flow into as few paths and cycles as possible.
//
// The problem is NP-hard. The graph is shrunk and cut into independent parts.
// Each part gets a greedy decomposition and a lower bound from its width, which
// most often meet. Where they do not, a local search lowers the one and an exact
// search raises the other, in turns of growing length.
package fewest

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/outflow-opt/outflow/core/dag"
)

// Graph is a flow from node 0, which no edge enters, to node Nodes-1, which no
// edge leaves. Parallel edges, self-loops, cycles and unused nodes are allowed.
type Graph struct {
	Nodes    int
	From, To []int32
	// Flow is from 1 to 2^53, and exactly conserved at all other nodes.
	Flow []int64
}

// Result is a decomposition and what is proven about it.
type Result struct {
	// Paths and Cycles are simple. Flows that are not whole are rounded to float64.
	Paths, Cycles []dag.Path
	// Bound is a proven lower bound on the number of paths plus cycles. It equals that number if the result is optimal.
	Bound int
	// Antichain holds edges of which none can be reached from another, so each
	// needs a path or cycle of its own. It may be shorter than Bound.
	Antichain []int32
}

// Solve decomposes g, with whole flows only if whole is set. It returns once the
// result is optimal, soon after ctx ends, or after a long local search if the
// graph is beyond the exact searches. Short of a deadline, it is deterministic.
func Solve(ctx context.Context, g Graph, whole bool) Result {
	s := &solver{ctx: ctx, whole: whole, rng: rand.New(rand.NewPCG(1, 2))}
	small := shrink(&g)
	var result Result
	var tasks []*task
	for _, p := range split(small.Graph) {
		t := s.start(p)
		tasks = append(tasks, t)
		for _, e := range t.antichain {
			result.Antichain = append(result.Antichain, small.original(p.edges[e]))
		}
	}
	s.close(tasks)
	for _, t := range tasks {
		result.Bound += t.bound
		for _, r := range t.best {
			path := dag.Path{Edges: small.expand(t.lift(r.edges)), Flow: float64(r.flow) / float64(t.scale)}
			if g.From[path.Edges[0]] == 0 {
				result.Paths = append(result.Paths, path)
			} else {
				result.Cycles = append(result.Cycles, path)
			}
		}
	}
	return result
}

// route is a path or a cycle, and its flow.
type route struct {
	edges []int32
	flow  int64
}

type solver struct {
	ctx   context.Context
	whole bool
	rng   *rand.Rand
}

// task is a part of the graph and the state of the work on it.
type task struct {
	*part
	best []route
	// scale divides the flows of best. It is 1 unless best is fractional, and then best is optimal.
	scale     int64
	bound     int
	antichain []int32
	// refusals counts the exact searches for which the part was too large.
	refusals int
}

// stuck allows a few refusals, since a search in another order may meet smaller numbers.
func (t *task) stuck() bool { return t.refusals >= 4 }

func (t *task) solved() bool { return t.bound >= len(t.best) }

func (s *solver) start(p *part) *task {
	t := &task{part: p, scale: 1}
	if len(p.From) == 1 {
		t.best, t.bound, t.antichain = []route{{[]int32{0}, p.Flow[0]}}, 1, []int32{0}
		return t
	}
	t.best = s.greedy(p)
	t.antichain, t.bound = width(s.ctx, p)
	if !t.solved() {
		t.bound = max(t.bound, valueBound(p))
	}
	return t
}

// close works on the gaps between the tasks' bounds.
func (s *solver) close(tasks []*task) {
	const firstTurn, longestTurn, lastHope = 2000, 1 << 40, 1 << 22
	open := slices.Clone(tasks)
	for steps := int64(firstTurn); len(open) > 0 && s.ctx.Err() == nil; steps = min(steps+steps/2, longestTurn) {
		open = slices.DeleteFunc(open, func(t *task) bool {
			s.raise(t, s.allow(steps))
			s.improve(t, s.allow(steps))
			return t.solved() || t.stuck() && steps > lastHope
		})
	}
}

// verdict is a search's answer to whether some number of routes is enough.
type verdict int

const (
	refuted verdict = iota
	found
	unfinished // More steps may settle it.
	tooLarge   // The graph or its numbers are beyond the search.
)

// raise refutes the task's bound and the numbers above it, until one is enough or the steps run out.
func (s *solver) raise(t *task, work *effort) {
	if t.solved() || t.stuck() || work.spent() {
		return
	}
	search := s.searcher(t, s.whole, work)
	for !t.solved() {
		switch routes, scale, v := search(t.bound); v {
		case refuted:
			t.bound++
		case found:
			t.best, t.scale = routes, scale
		case tooLarge:
			t.refusals++
			return
		case unfinished:
			return
		}
	}
}

// searcher returns the exact search that suits t. It looks for a decomposition
// into at most k routes, whose flows are to be divided by scale.
func (s *solver) searcher(t *task, whole bool, work *effort) func(k int) (routes []route, scale int64, v verdict) {
	if t.cyclic {
		return newRouteSearch(t, whole, work).run
	}
	return newBundleSearch(t, whole, work, s.rng).run
}

// effort counts a search's steps, which unlike time are the same in every run.
type effort struct {
	ctx        context.Context
	left, poll int64
}

func (s *solver) allow(steps int64) *effort {
	if s.ctx.Err() != nil {
		steps = 0
	}
	return &effort{ctx: s.ctx, left: steps}
}

// spend takes n steps, and tells whether the search may go on.
func (e *effort) spend(n int) bool {
	e.left -= int64(n)
	if e.poll += int64(n); e.poll > 1024 {
		if e.poll = 0; e.ctx.Err() != nil {
			e.left = 0
		}
	}
	return e.left > 0
}

func (e *effort) spent() bool { return e.left <= 0 }
