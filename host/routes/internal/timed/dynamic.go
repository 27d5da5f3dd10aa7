package timed

// Table holds the route of least exposure from every node at every step, (7.3).
type Table struct {
	g      *Graph
	values []Value // by step, then by node
	next   []int32
}

// Dynamic fills the table in one pass from the last step to the first, in O(steps · edges) time
// and O(steps · nodes) memory. The thesis searches the time-expanded network once for each source.
//
// Edges that take no time stay within their step, so a Dijkstra search over them alone finishes each step.
func (g *Graph) Dynamic() *Table { return new(Table).Fill(g) }

// Fill is like [Graph.Dynamic], and reuses the table's memory.
func (d *Table) Fill(g *Graph) *Table {
	nodes := int64(len(g.Out))
	if size := g.Steps() * nodes; int64(len(d.values)) != size {
		d.values, d.next = make([]Value, size), make([]int32, size)
	}
	d.g = g
	heads, instant := g.instantEdges()
	var search backward
	for t := g.Steps() - 1; t >= 0; t-- {
		layer := &Tree{Value: d.values[t*nodes:][:nodes], Next: d.next[t*nodes:][:nodes], edges: g.Edges}
		d.leave(layer, t)
		row := g.rows[t]
		search.settle(layer, heads, instant, func(e Edge) Value { return Value{Cost: costIn(row, e)} })
	}
	return d
}

// leave gives each node its best edge into a later step.
func (d *Table) leave(layer *Tree, t int64) {
	g, row := d.g, d.g.rows[t]
	for v, out := range g.Out {
		best, next := Never, int32(-1)
		if g.Sink[v] {
			best = Value{}
		}
		for _, e := range out {
			if edge := g.Edges[e]; edge.Time > 0 {
				value := d.Rest(edge.To, t+int64(edge.Time)).Plus(Value{costIn(row, edge), int64(edge.Time)})
				if value.Less(best) {
					best, next = value, e
				}
			}
		}
		layer.Value[v], layer.Next[v] = best, next
	}
}

func costIn(row []float64, e Edge) float64 {
	if row == nil {
		return 0
	}
	return row[e.Column]
}

// instantEdges returns the nodes that edges of no time enter, and those edges by node.
func (g *Graph) instantEdges() (heads []int32, in [][]int32) {
	in = make([][]int32, len(g.In))
	for v, edges := range g.In {
		for _, e := range edges {
			if g.Edges[e].Time == 0 {
				in[v] = append(in[v], e)
			}
		}
		if len(in[v]) > 0 {
			heads = append(heads, int32(v))
		}
	}
	return heads, in
}

// Rest returns the value of the best route from node v at step t.
func (d *Table) Rest(v int32, t int64) Value {
	if t >= int64(len(d.g.rows)) {
		return d.g.Quickest.Value[v]
	}
	return d.values[t*int64(len(d.g.Out))+int64(v)]
}

// Route returns that route.
func (d *Table) Route(v int32, t int64) (route []int32) {
	for t < d.g.Steps() && !d.g.Sink[v] {
		e := d.next[t*int64(len(d.g.Out))+int64(v)]
		route, v, t = append(route, e), d.g.Edges[e].To, t+int64(d.g.Edges[e].Time)
	}
	return append(route, d.g.Quickest.Route(v)...)
}
