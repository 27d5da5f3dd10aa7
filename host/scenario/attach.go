package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/outflow-opt/outflow/host/roads"
	"github.com/outflow-opt/outflow/internal/fault"
)

// A town's people do not all start at its centre. So its cars cross its own small
// streets without any limit, up to its gates: where those streets meet a main
// road or leave the town. Distances are in metres.
const (
	// density, in people a square kilometre, gives a town its radius.
	density     = 2500
	leastRadius = 400
	// A town with no main road in its radius grows to one that lies within stretch.
	stretch = 2000
	// Cars start on each road that is at most core farther from the centre than the nearest.
	core = 150
	// A town is stranded if roads that lead out are so much farther away than roads that do not.
	stranded = 400
	// A town must have a road within remote.
	remote = 3000
	// Gates on one road lie at least gateGap apart.
	gateGap = 300
	// approachSpeed, in km/h, holds from the centre to the first road.
	approachSpeed = 30
)

var mainRank = int8(roads.Rank("tertiary"))

// access is the way from a town to one of its gates.
type access struct {
	town        Town
	start, gate int32
	edges       []int32
	// needed says that the gate must keep a way out when small roads are dropped.
	needed bool
}

func (d *draft) attach(town Town) error {
	starts, err := d.starts(town)
	if err != nil {
		return err
	}
	radius := max(leastRadius, 1000*math.Sqrt(float64(town.Population)/density/math.Pi))
	order, came := d.spread(starts, radius)
	if !slices.ContainsFunc(order, d.onMainRoad) && radius < stretch {
		if wider, ways := d.spread(starts, stretch); slices.ContainsFunc(wider, d.onMainRoad) {
			order, came = d.spread(starts, ways[wider[slices.IndexFunc(wider, d.onMainRoad)]].cost+core)
		}
	}
	town.Node = int32(len(d.Nodes) + len(d.towns))
	d.towns = append(d.towns, town)
	hasMain, served := slices.ContainsFunc(order, d.onMainRoad), map[int32]bool{}
	for _, v := range order {
		leaves := func(i int32) bool {
			_, within := came[d.Edges[i].To]
			return !within && d.escapes[d.Edges[i].To]
		}
		if isMain := d.onMainRoad(v); isMain && !served[v] || !isMain && slices.ContainsFunc(d.out[v], leaves) {
			a := access{town: town, start: v, gate: v, needed: isMain || !hasMain}
			for ; came[a.start].edge != none; a.start = d.Edges[came[a.start].edge].From {
				a.edges = append(a.edges, came[a.start].edge)
			}
			slices.Reverse(a.edges)
			d.accesses = append(d.accesses, a)
			d.serve(served, v, nil, gateGap)
		}
	}
	return nil
}

// starts returns the nodes around a town's centre from which there is a way out.
func (d *draft) starts(town Town) ([]step, error) {
	near, nearest, nearestOut := d.around(town.Point)
	switch {
	case nearest > remote:
		return nil, fault.New("%q lies %.1f km from the nearest road of the map; check its position, or use an extract that covers it",
			town.Name, nearest/1000)
	case nearestOut > nearest+stranded:
		return nil, fault.New("no open road leads from %q to an exit; reopen a road or an exit, or move the town in a population table", town.Name)
	}
	for i := range near {
		near[i].cost -= nearestOut
	}
	// A motorway that passes close by has no way on.
	if local := slices.DeleteFunc(slices.Clone(near), func(s step) bool { return d.rank[d.out[s.node][0]] == 0 }); len(local) > 0 {
		return local, nil
	}
	return near, nil
}

// around returns the distances to the nearest node and to the nearest with a way
// out, and all nodes with a way out that are at most core farther than that.
func (d *draft) around(p roads.Point) (near []step, nearest, nearestOut float64) {
	nearest, nearestOut = math.Inf(1), math.Inf(1)
	north, _ := slices.BinarySearchFunc(d.byLatitude, p.Lat, func(v int32, lat float64) int { return cmp.Compare(d.Nodes[v].Lat, lat) })
	for south := north - 1; south >= 0 || north < len(d.byLatitude); {
		var v int32
		if south < 0 || north < len(d.byLatitude) && d.Nodes[d.byLatitude[north]].Lat-p.Lat < p.Lat-d.Nodes[d.byLatitude[south]].Lat {
			v, north = d.byLatitude[north], north+1
		} else {
			v, south = d.byLatitude[south], south-1
		}
		dx, dy := p.Offset(d.Nodes[v].Point)
		if math.Abs(dy) > nearestOut+core {
			break
		}
		distance := math.Sqrt(dx*dx + dy*dy)
		if nearest = min(nearest, distance); d.escapes[v] && distance <= nearestOut+core {
			nearestOut, near = min(nearestOut, distance), append(near, step{v, none, distance})
		}
	}
	near = slices.DeleteFunc(near, func(s step) bool { return s.cost > nearestOut+core })
	slices.SortFunc(near, func(a, b step) int { return cmp.Compare(a.node, b.node) })
	return near, nearest, nearestOut
}

// spread returns the nodes within radius along small streets, nearest first, and how each was reached.
func (d *draft) spread(starts []step, radius float64) (order []int32, came map[int32]step) {
	came = map[int32]step{}
	var open frontier
	for _, s := range starts {
		open.add(s)
	}
	for len(open) > 0 {
		at := open.take()
		if _, done := came[at.node]; done {
			continue
		}
		order, came[at.node] = append(order, at.node), at
		for _, i := range d.out[at.node] {
			if e := &d.Edges[i]; d.rank[i] > mainRank && at.cost+e.Length <= radius && d.escapes[e.To] && !d.Nodes[e.To].Exit {
				open.add(step{e.To, i, at.cost + e.Length})
			}
		}
	}
	return order, came
}

func (d *draft) onMainRoad(v int32) bool {
	return slices.ContainsFunc(d.out[v], func(i int32) bool { return d.rank[i] <= mainRank && d.escapes[d.Edges[i].To] })
}

// serve marks the nodes that need no gate of their own: those a short drive from
// the gate v, along a main road that stays the same and meets no other.
func (d *draft) serve(served map[int32]bool, v int32, last *roads.Edge, left float64) {
	for _, i := range d.out[v] {
		if e := &d.Edges[i]; last != nil && d.rank[i] <= mainRank && e.Way != last.Way {
			return
		}
	}
	served[v] = true
	for _, i := range d.out[v] {
		if e := &d.Edges[i]; d.rank[i] <= mainRank && e.Length <= left && !served[e.To] {
			d.serve(served, e.To, e, left-e.Length)
		}
	}
}

func (d *draft) accessLink(a access) Link {
	link := Link{Access: true, Shape: []roads.Point{a.town.Point}}
	link.Pieces = []Piece{{Name: a.town.Name, Length: a.town.Distance(d.Nodes[a.start].Point), Speed: approachSpeed}}
	link.extend(d.Nodes[a.start].Point)
	d.follow(&link, a.edges)
	return link
}
