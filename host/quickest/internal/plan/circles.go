package plan

import (
	"slices"

	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
	"github.com/outflow-opt/outflow/host/quickest/internal/timeline"
)

// cancelCircles removes flow that goes round within one step, on edges that take no time.
func cancelCircles(g *graph.Graph, tracks []timeline.Track) {
	instant := func(a graph.Arc) bool { return a.Time == 0 && tracks[a.Edge].NextUsed(0) != graph.Never }
	var edges []int32
	for v := range int32(len(g.Nodes)) {
		for _, a := range g.Out(v) {
			if instant(a) && slices.ContainsFunc(g.In(v), instant) {
				edges = append(edges, a.Edge)
			}
		}
	}
	c := circles{g: g, tracks: tracks, cleared: make([]int32, len(g.Nodes)), depth: make([]int, len(g.Nodes))}
	for step := int32(0); step != graph.Never; {
		next := int32(graph.Never)
		for _, edge := range edges {
			if tracks[edge].At(step) > 0 {
				c.search(g.Edges[edge].From, step)
			}
			next = min(next, tracks[edge].NextUsed(step+1))
		}
		step = next
	}
}

type circles struct {
	g      *graph.Graph
	tracks []timeline.Track
	// cleared is one past the last step at which a node was found to lead to no circle.
	cleared []int32
	// depth is the place in path of the edge that leaves a node, plus one, or 0.
	depth []int
	path  []int32
}

// search goes depth first from v, and cancels each circle that it closes.
func (c *circles) search(v, step int32) {
	for c.cleared[v] <= step {
		out := c.g.Out(v)
		i := slices.IndexFunc(out, func(a graph.Arc) bool {
			return a.Time == 0 && c.cleared[a.Other] <= step && c.tracks[a.Edge].At(step) > 0
		})
		if i < 0 {
			if c.cleared[v] = step + 1; len(c.path) > 0 {
				v = c.backTo(len(c.path) - 1)
			}
			continue
		}
		c.path = append(c.path, out[i].Edge)
		c.depth[v], v = len(c.path), out[i].Other
		if c.depth[v] > 0 {
			c.cancel(c.path[c.depth[v]-1:], step)
			c.backTo(c.depth[v] - 1)
		}
	}
}

func (c *circles) cancel(circle []int32, step int32) {
	least := c.tracks[circle[0]].At(step)
	for _, edge := range circle {
		least = min(least, c.tracks[edge].At(step))
	}
	for _, edge := range circle {
		c.tracks[edge].Add(step, -least)
	}
}

// backTo shortens the path to n edges, and returns the node at its end.
func (c *circles) backTo(n int) int32 {
	for _, edge := range c.path[n:] {
		c.depth[c.g.Edges[edge].From] = 0
	}
	v := c.g.Edges[c.path[n]].From
	c.path = c.path[:n]
	return v
}
