// Package weighted holds the decompositions that heuristics work on. The
// published algorithms keep one path per unit of flow; here equal paths are
// kept once, with their number, so that a large flow costs no more than a small one.
package weighted

import (
	"cmp"
	"math"
	"slices"

	"github.com/outflow-opt/outflow/core/dag"
	"github.com/outflow-opt/outflow/core/heuristic"
)

// Path stands for Units equal paths.
type Path struct {
	Edges       []int32
	Units, Cost int64
}

// Longest returns the greatest cost among paths.
func Longest(paths []Path) int64 {
	var longest int64
	for i := range paths {
		longest = max(longest, paths[i].Cost)
	}
	return longest
}

// Value returns the flow that leaves the source.
func Value(g *dag.Graph, flow []int64) int64 {
	var value int64
	for e, from := range g.From {
		if from == 0 {
			value += flow[e]
		}
	}
	return value
}

// Start copies the request's start. It returns nil if there is none, or if it
// is not an exact decomposition in whole numbers.
func Start(req heuristic.Request) []Path {
	if len(req.Start) == 0 {
		return nil
	}
	left := slices.Clone(req.Flow)
	paths := make([]Path, len(req.Start))
	for i, p := range req.Start {
		if p.Flow < 1 || p.Flow != math.Trunc(p.Flow) || req.Graph.CheckPath(p.Edges) != nil {
			return nil
		}
		paths[i] = Path{slices.Clone(p.Edges), int64(p.Flow), req.Graph.PathCost(p.Edges)}
		for _, e := range p.Edges {
			left[e] -= paths[i].Units
		}
	}
	if slices.ContainsFunc(left, func(units int64) bool { return units != 0 }) {
		return nil
	}
	return paths
}

// Merge sorts paths, longest first, and joins equal ones. It works in place.
func Merge(paths []Path) []Path {
	slices.SortFunc(paths, func(p, q Path) int {
		if p.Cost != q.Cost {
			return cmp.Compare(q.Cost, p.Cost)
		}
		return slices.Compare(p.Edges, q.Edges)
	})
	merged := paths[:0]
	for _, p := range paths {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].Edges, p.Edges) {
			merged[last].Units += p.Units
		} else {
			merged = append(merged, p)
		}
	}
	return merged
}

// Export merges paths into a heuristic's answer, in which one unit is the given flow.
func Export(paths []Path, unit float64) []dag.Path {
	paths = Merge(paths)
	answer := make([]dag.Path, len(paths))
	for i, p := range paths {
		answer[i] = dag.Path{Edges: p.Edges, Flow: float64(p.Units) * unit}
	}
	return answer
}

// Peel returns the decomposition that the order of the edges gives: each path
// follows the first edges that still have flow, and takes all that it can.
func Peel(g *dag.Graph, flow []int64) []Path {
	left, out := slices.Clone(flow), g.Out()
	var paths []Path
	for value := Value(g, flow); value > 0; {
		p := Path{Units: value}
		for v := int32(0); v != g.Sink(); {
			for left[out[v][0]] == 0 {
				out[v] = out[v][1:]
			}
			e := out[v][0]
			p = Path{append(p.Edges, e), min(p.Units, left[e]), p.Cost + g.Cost[e]}
			v = g.To[e]
		}
		for _, e := range p.Edges {
			left[e] -= p.Units
		}
		value -= p.Units
		paths = append(paths, p)
	}
	return paths
}

// Split leaves units on path i and appends the rest, if any, as a path of its own.
func Split(paths []Path, i int, units int64) []Path {
	p := paths[i]
	if p.Units == units {
		return paths
	}
	paths[i].Units = units
	return append(paths, Path{slices.Clone(p.Edges), p.Units - units, p.Cost})
}
