package roads

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"github.com/outflow-opt/outflow/host/roads/internal/extract"
	"github.com/outflow-opt/outflow/internal/fault"
)

// margin is how many metres around the zone are read, to see where its roads lead.
const margin = 3000

// survey is what the file holds in and around the zone.
type survey struct {
	path string
	Options
	region box
	// extent holds all nodes of the file; declared is what the file says that it covers.
	extent   box
	declared []box

	near   []spot // by id, once sorted is set
	sorted bool
	// far holds the nodes of the kept ways that are not in near.
	far  map[int64]*farNode
	ways []way
	kept map[int64]bool
	refs int
	// gates holds the ends of roads that are barred, or not yet built.
	gates  map[int64]bool
	places []Place
	// sought has a key for each name to find, in its plain form.
	sought map[string][]Place
	// lateNodes is set if nodes follow ways, as they do in answers from Overpass.
	sawWay, lateNodes bool
}

// spot is a node, at the map's own precision of 1e-7 degrees.
type spot struct {
	id       int64
	lat, lon int32
}

func newSpot(id int64, lat, lon float64) spot {
	return spot{id, int32(math.Round(lat * 1e7)), int32(math.Round(lon * 1e7))}
}

func (s spot) point() Point { return Point{float64(s.lat) / 1e7, float64(s.lon) / 1e7} }

type farNode struct {
	spot
	// found is false for a node that the file lacks; joined says that a road which was not kept meets it.
	found, joined bool
}

type way struct {
	*Way
	profile
	nodes []int64
}

func takeSurvey(ctx context.Context, path string, options Options) (*survey, error) {
	s := &survey{path: path, Options: options, extent: emptyBox, region: box{Point{-90, -180}, Point{90, 180}}}
	s.far, s.kept, s.gates = map[int64]*farNode{}, map[int64]bool{}, map[int64]bool{}
	s.sought = map[string][]Place{}
	for _, name := range s.Find {
		s.sought[plain(name)] = nil
	}
	if s.Zone != nil {
		s.region = s.Zone.box.padded(margin)
	}
	err := extract.Scan(ctx, path, extract.Visitor{Bounds: s.addBounds, Node: s.addNode, Way: s.addWayInOrder})
	if err == nil && s.lateNodes {
		s.ways, s.refs = nil, 0
		clear(s.far)
		clear(s.kept)
		err = extract.Scan(ctx, path, extract.Visitor{Way: s.addWay})
	}
	if err == nil && len(s.far) > 0 && s.Zone != nil {
		err = extract.Scan(ctx, path, extract.Visitor{Node: s.locateFar, Way: s.joinFar})
	}
	slices.SortFunc(s.ways, func(a, b way) int { return cmp.Compare(a.WayID, b.WayID) })
	return s, err
}

func (s *survey) addBounds(b osm.Bounds) {
	if b.MinLat < b.MaxLat && b.MinLon < b.MaxLon {
		s.declared = append(s.declared, box{Point{b.MinLat, b.MinLon}, Point{b.MaxLat, b.MaxLon}})
	}
}

func (s *survey) addNode(id int64, lat, lon float64, t osm.Tags) error {
	p := Point{lat, lon}
	if !s.extent.contains(p) {
		s.extent = s.extent.with(p)
	}
	if len(t) > 0 && len(s.sought) > 0 {
		s.seek(id, p, t)
	}
	if !s.region.contains(p) {
		return nil
	}
	if len(s.near) == MaxNodes {
		return fault.At(s.path, 0, "the zone holds more than %d nodes; choose a smaller one", MaxNodes)
	}
	node := newSpot(id, lat, lon)
	s.near, s.sorted, s.lateNodes = append(s.near, node), false, s.sawWay
	if place, ok := placeOf(id, node.point(), t); ok && s.Zone.Contains(p) {
		s.places = append(s.places, place)
	}
	return nil
}

// addWayInOrder leaves the ways to a pass of their own once nodes turn out to come late.
func (s *survey) addWayInOrder(id int64, nodes []int64, t osm.Tags) error {
	if s.sawWay = true; s.lateNodes {
		return nil
	}
	return s.addWay(id, nodes, t)
}

func (s *survey) addWay(id int64, nodes []int64, t osm.Tags) error {
	if !usable(t, s.Mode) {
		s.addGates(nodes, t.Find("highway"))
		return nil
	}
	if s.kept[id] || !slices.ContainsFunc(nodes, s.isNear) {
		return nil
	}
	if s.refs += len(nodes) - 1; s.refs > MaxSegments {
		return fault.At(s.path, 0, "the zone holds more than %d pieces of road; choose a smaller one", MaxSegments)
	}
	for _, node := range nodes {
		if !s.isNear(node) && s.far[node] == nil {
			s.far[node] = &farNode{}
		}
	}
	s.kept[id] = true
	shared := &Way{WayID: id, Name: text(t, "name"), Ref: text(t, "ref"), Class: t.Find("highway")}
	s.ways = append(s.ways, way{shared, profileOf(t, s.Options), slices.Clone(nodes)})
	return nil
}

func (s *survey) addGates(nodes []int64, highway string) {
	if len(nodes) == 0 || highway == "" || highway != "construction" && Rank(highway) > Rank("residential") {
		return
	}
	for _, end := range []int64{nodes[0], nodes[len(nodes)-1]} {
		if s.isNear(end) {
			s.gates[end] = true
		}
	}
}

func text(t osm.Tags, key string) string {
	return strings.ToValidUTF8(strings.TrimSpace(t.Find(key)), "\uFFFD")
}

func (s *survey) findNear(id int64) (int, bool) {
	if !s.sorted {
		slices.SortFunc(s.near, func(a, b spot) int { return cmp.Compare(a.id, b.id) })
		s.sorted = true
	}
	return slices.BinarySearchFunc(s.near, id, func(a spot, id int64) int { return cmp.Compare(a.id, id) })
}

func (s *survey) isNear(id int64) bool {
	_, ok := s.findNear(id)
	return ok
}

func (s *survey) locateFar(id int64, lat, lon float64, _ osm.Tags) error {
	if node := s.far[id]; node != nil {
		node.spot, node.found = newSpot(id, lat, lon), true
	}
	return nil
}

func (s *survey) joinFar(id int64, nodes []int64, t osm.Tags) error {
	if usable(t, s.Mode) && !s.kept[id] {
		for _, id := range nodes {
			if node := s.far[id]; node != nil {
				node.joined = true
			}
		}
	}
	return nil
}

// position finds a node of a kept way, unless the file lacks it.
func (s *survey) position(id int64) (Point, bool) {
	if i, ok := s.findNear(id); ok {
		return s.near[i].point(), true
	}
	return s.far[id].point(), s.far[id].found
}

// covers tells whether p lies in what the file says that it holds, if it says so.
func (s *survey) covers(p Point) bool {
	return len(s.declared) == 0 || slices.ContainsFunc(s.declared, func(b box) bool { return b.contains(p) })
}

// noRoads explains why the zone is empty.
func (s *survey) noRoads() error {
	if s.Zone == nil || s.extent.empty() {
		return fault.At(s.path, 0, "the map has no roads")
	}
	center := s.Zone.center
	swapped := s.extent.padded(margin).contains(center.swapped())
	switch {
	case s.extent.contains(center):
		return fault.At(s.path, 0, "the map has no roads in the zone around %v; move or widen the zone, or use an extract that covers it", center.text())
	case swapped && s.Zone.polygons != nil:
		return fault.At(s.path, 0, "the zone lies outside the map, and its coordinates look swapped: GeoJSON has the longitude first")
	case swapped:
		return fault.At(s.path, 0, "the centre %v lies outside the map; its coordinates look swapped, so try %g,%g (latitude first)",
			center.text(), center.Lon, center.Lat)
	}
	return fault.At(s.path, 0, "the centre %v lies outside the map, which spans %v to %v; choose a centre in it, or another extract",
		center.text(), s.extent.low.text(), s.extent.high.text())
}

// warn counts the tags that could not be read.
func (s *survey) warn(g *Graph) {
	var speeds, lanes []string
	for _, w := range s.ways {
		if w.oddSpeed != "" {
			speeds = append(speeds, fmt.Sprintf("%.30q", w.oddSpeed))
		}
		if w.oddLanes != "" {
			lanes = append(lanes, fmt.Sprintf("%.30q", w.oddLanes))
		}
	}
	if len(speeds) > 0 {
		g.warn("ways whose maxspeed cannot be read get the default speed: %d of them, with %s", len(speeds), some(speeds))
	}
	if len(lanes) > 0 {
		g.warn("ways whose lanes cannot be read get the default number: %d of them, with %s", len(lanes), some(lanes))
	}
}

// some lists the first few distinct names.
func some(names []string) string {
	const shown = 5
	var distinct []string
	for _, name := range names {
		if slices.Contains(distinct, name) {
			continue
		}
		if len(distinct) == shown {
			return strings.Join(distinct, ", ") + " and more"
		}
		distinct = append(distinct, name)
	}
	return strings.Join(distinct, ", ")
}
