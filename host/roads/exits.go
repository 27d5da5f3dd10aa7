package roads

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// findCutOffs continues the roads that end in the zone only because the extract
// does. Ways with missing nodes are continued already; this finds those in
// extracts that keep whole ways.
func (m *mesh) findCutOffs(s *survey) {
	for v := range int32(len(m.vertices)) {
		end := m.vertices[v]
		if !end.inside || len(end.segments) != 1 {
			continue
		}
		last := m.segments[end.segments[0]]
		direction, before := last.from(v)
		if !s.covers(end.Point) || last.isMain() && s.endsAhead(m.vertices[before].Point, end.Point) {
			last.ends[direction], last.ends[1-direction] = m.addBeyond(v), v
			m.add(last)
		}
	}
	for _, s := range m.segments {
		a, b := &m.vertices[s.ends[0]], &m.vertices[s.ends[1]]
		if a.beyond && b.inside || a.inside && b.beyond {
			m.cutOffs = append(m.cutOffs, cmp.Or(s.Label(), fmt.Sprintf("way/%d", s.WayID)))
		}
	}
}

// endsAhead tells whether the map, which is full behind a road's end, is all but
// blank ahead of it. That shows the edge of an extract that was cut along a border.
func (s *survey) endsAhead(before, end Point) bool {
	const (
		nearest, farthest = 100, 1500 // metres
		full, blank       = 300, 20   // nodes behind, and behind for each one ahead
	)
	dx, dy := before.Offset(end)
	around := emptyBox.with(end).padded(farthest)
	var ahead, behind int
	for _, node := range s.near {
		if !around.contains(node.point()) {
			continue
		}
		x, y := end.Offset(node.point())
		distance := math.Hypot(x, y)
		switch cosine := (x*dx + y*dy) / distance / math.Hypot(dx, dy); {
		case distance < nearest || distance > farthest:
		case cosine > math.Sqrt2/2:
			ahead++
		case cosine < -math.Sqrt2/2:
			behind++
		}
	}
	return behind >= full && ahead*blank <= behind
}

// findSafety marks the vertices outside the zone that lead away from it. A lane
// that ends at a farm just outside does not, unless the zone has no better way out.
func (m *mesh) findSafety(s *survey) {
	for _, anyEnd := range []bool{false, true} {
		safe := make([]bool, len(m.vertices))
		for v := range safe {
			safe[v] = m.leadsAway(int32(v), s, anyEnd)
		}
		m.flood(safe, true, func(v *vertex) bool { return !v.inside && !v.beyond })
		for v := range safe {
			m.vertices[v].safe = safe[v]
		}
		if slices.ContainsFunc(m.segments, m.isExit) || len(s.Close) > 0 {
			return
		}
	}
}

func (m *mesh) isExit(s segment) bool {
	a, b := &m.vertices[s.ends[0]], &m.vertices[s.ends[1]]
	return a.inside && b.safe && s.lanes[forward] > 0 || b.inside && a.safe && s.lanes[backward] > 0
}

// leadsAway tells whether the roads go on from v, out of sight.
func (m *mesh) leadsAway(index int32, s *survey, anyEnd bool) bool {
	const atEdge = 50 // metres
	v := &m.vertices[index]
	if v.inside || len(v.segments) == 0 {
		return false
	}
	last, far := &m.segments[v.segments[0]], s.far[v.id]
	if _, before := last.from(index); v.beyond {
		return !s.CloseCutOffs || !m.vertices[before].inside
	}
	if len(v.segments) > 1 {
		return far != nil && far.joined
	}
	return anyEnd || far != nil || last.isMain() || !s.covers(v.Point) || !s.extent.padded(-atEdge).contains(v.Point)
}

// warnOfEdge says so if the zone reaches past the edge of the extract.
func (m *mesh) warnOfEdge(g *Graph, s *survey) {
	const advice = "use an extract that covers the whole zone"
	fate := "count as exits"
	if s.CloseCutOffs {
		fate = "count as dead ends"
	}
	switch {
	case s.Zone == nil:
	case len(m.cutOffs) > 0:
		g.warn("the zone reaches past the edge of the extract, which cuts off roads at %d points (%s); they %s, "+
			"and whoever lives beyond is missing; %s", len(m.cutOffs), some(m.cutOffs), fate, advice)
	case slices.ContainsFunc(slices.Concat(slices.Concat(s.Zone.Outline()...)...), s.lacks):
		g.warn("the zone reaches past the edge of the extract, so roads and people may be missing; %s", advice)
	}
}

func (s *survey) lacks(p Point) bool {
	return !s.covers(p) || len(s.declared) == 0 && !s.extent.contains(p)
}
