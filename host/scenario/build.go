package scenario

import (
	"cmp"
	"slices"

	"github.com/outflow-opt/outflow/host/roads"
	"github.com/outflow-opt/outflow/host/scenario/internal/simplify"
	"github.com/outflow-opt/outflow/internal/fault"
)

// Options says how to build a model. The zero value simplifies nothing.
type Options struct {
	// SmallestRoad is one of [roads.Classes]. Smaller roads go, unless a town needs them (5.2.1).
	SmallestRoad string
	// Splice removes curvature and dead ends (5.2.2).
	Splice bool
	// MergeWithin joins junctions that lie so many metres apart (5.2.3).
	MergeWithin float64
	// CloseExits names exits by id, by road or by region.
	CloseExits []string
	// Regions group the exits. Without any, they are the compass sectors around Center.
	Regions []Region
	Center  roads.Point
}

// Build attaches the towns to the roads and simplifies them. Each town can reach
// an exit in the result, or Build fails and names it. It takes O(n log n) time
// for n edges, and about O(√n) more for each town.
func Build(g *roads.Graph, towns []Town, options Options) (*Model, error) {
	if len(towns) == 0 || slices.ContainsFunc(towns, func(t Town) bool { return t.Population <= 0 }) {
		return nil, fault.New("a model needs towns, and each needs people")
	}
	exits, err := openExits(g, options)
	if err != nil {
		return nil, err
	}
	d := newDraft(g, exits)
	for _, town := range towns {
		if err := d.attach(town); err != nil {
			return nil, err
		}
	}
	net, sizes := d.simplify(options)
	m := d.model(net)
	m.Sizes = sizes
	return m, nil
}

// draft is a model in the making. Its nodes are the graph's, and then the towns.
type draft struct {
	*roads.Graph
	streets
	// byLatitude lists the nodes that are no exits, from south to north.
	byLatitude []int32
	exits      []Exit
	towns      []Town
	// accesses lead from the towns to the roads.
	accesses []access
}

func newDraft(g *roads.Graph, exits []Exit) *draft {
	d := &draft{Graph: g, streets: newStreets(g, exits), exits: exits}
	for v := range g.Nodes {
		if !g.Nodes[v].Exit {
			d.byLatitude = append(d.byLatitude, int32(v))
		}
	}
	slices.SortFunc(d.byLatitude, func(a, b int32) int { return cmp.Compare(g.Nodes[a].Lat, g.Nodes[b].Lat) })
	return d
}

// simplify numbers the network's edges as the graph does, and then the accesses.
func (d *draft) simplify(options Options) (*simplify.Network, []Size) {
	roles := make([]simplify.Role, len(d.Nodes)+len(d.towns))
	for _, exit := range d.exits {
		roles[exit.Node] = simplify.Sink
	}
	for _, town := range d.towns {
		roles[town.Node] = simplify.Source
	}
	net := simplify.New(roles)
	for i, e := range d.Edges {
		if net.Add(e.From, e.To, e.Length); d.Nodes[e.To].Exit && roles[e.To] != simplify.Sink {
			net.Drop(i)
		}
	}
	for _, a := range d.accesses {
		net.Add(a.town.Node, a.gate, 0)
	}
	var sizes []Size
	record := func(stage string) {
		nodes, edges := net.Size()
		sizes = append(sizes, Size{stage, nodes, edges})
	}
	record("as read")
	if options.SmallestRoad != "" {
		d.dropSmallRoads(net, roads.Rank(options.SmallestRoad))
		record("without small roads")
	}
	if options.Splice {
		net.Splice()
		record("without curvature and dead ends")
	}
	if options.MergeWithin > 0 {
		if net.Merge(options.MergeWithin); options.Splice {
			net.Splice()
		}
		record("with close junctions merged")
	}
	return net, sizes
}

// dropSmallRoads keeps those on the way out from each gate that matters (Remark 5.6).
func (d *draft) dropSmallRoads(net *simplify.Network, smallest int) {
	const lastResort = 1000 // what a second on a small road counts for
	keep := make([]bool, len(d.Edges))
	for i := range keep {
		keep[i] = int(d.rank[i]) <= smallest
	}
	way := d.waysOut(func(edge int32) float64 {
		if keep[edge] {
			return d.Edges[edge].Seconds()
		}
		return d.Edges[edge].Seconds() * lastResort
	})
	done := make([]bool, len(d.Nodes))
	for _, a := range d.accesses {
		for v := a.gate; a.needed && !done[v] && way[v] != none; v = d.Edges[way[v]].To {
			done[v], keep[way[v]] = true, true
		}
	}
	for i, kept := range keep {
		if !kept {
			net.Drop(i)
		}
	}
}

// model numbers afresh what is left in the network.
func (d *draft) model(net *simplify.Network) *Model {
	m := &Model{}
	index := map[int32]int32{}
	number := func(v int32, node Node) int32 {
		if _, ok := index[v]; !ok {
			index[v], m.Nodes = int32(len(m.Nodes)), append(m.Nodes, node)
		}
		return index[v]
	}
	road := func(v int32) int32 { return number(v, Node{d.Nodes[v].ID, d.Nodes[v].Point}) }
	for _, town := range d.towns {
		town.Node = number(town.Node, Node{TownID(town.Name), town.Point})
		m.Towns = append(m.Towns, town)
	}
	for _, arc := range net.Arcs() {
		var link Link
		if edges := net.Edges(arc); int(edges[0]) >= len(d.Edges) {
			link = d.accessLink(d.accesses[int(edges[0])-len(d.Edges)])
			link.From = index[arc.From]
		} else {
			link.From = road(arc.From)
			link.extend(m.Nodes[link.From].Point)
			d.follow(&link, edges)
		}
		link.To = road(arc.To)
		if link.extend(m.Nodes[link.To].Point); len(link.Shape) == 1 {
			link.Shape = append(link.Shape, link.Shape[0])
		}
		m.Links = append(m.Links, link)
	}
	for _, exit := range d.exits {
		if v, ok := index[exit.Node]; ok {
			exit.Node = v
			m.Exits = append(m.Exits, exit)
		}
	}
	slices.SortStableFunc(m.Exits, func(a, b Exit) int { return cmp.Or(cmp.Compare(a.Region, b.Region), cmp.Compare(a.Road, b.Road)) })
	return m
}

// follow adds the graph's edges to a link.
func (d *draft) follow(link *Link, edges []int32) {
	for _, i := range edges {
		e := &d.Edges[i]
		link.extend(e.Shape...)
		piece := Piece{e.Label(), e.Class, e.WayID, e.Length, e.Speed, e.Lanes}
		if n := len(link.Pieces); n > 0 && link.Pieces[n-1].like(piece) {
			link.Pieces[n-1].Length += e.Length
		} else {
			link.Pieces = append(link.Pieces, piece)
		}
	}
}

func (p Piece) like(q Piece) bool {
	return p.Name == q.Name && p.Class == q.Class && p.Speed == q.Speed && p.Lanes == q.Lanes
}

func (l *Link) extend(points ...roads.Point) {
	for _, p := range points {
		if len(l.Shape) == 0 || l.Shape[len(l.Shape)-1] != p {
			l.Shape = append(l.Shape, p)
		}
	}
}
