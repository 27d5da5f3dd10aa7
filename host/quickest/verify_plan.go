package quickest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest/internal/graph"
	"github.com/outflow-opt/outflow/host/quickest/internal/timeline"
)

// checkedPlan is a feasible flow over time.
type checkedPlan struct {
	g      *graph.Graph
	tracks []timeline.Track
	// stocks holds all that waits at each node, at home or on the way.
	stocks []timeline.Stock
}

func checkPlan(g *graph.Graph, horizon *int, r *Result) (*checkedPlan, error) {
	usable, total := g.Usable(), g.Total()
	left := total
	for i, route := range r.Routes {
		if err := checkRoute(g, usable, route, &left); err != nil {
			return nil, fmt.Errorf("route %d %w", i+1, err)
		}
	}
	counted := Result{Routes: r.Routes}
	counted.count()
	counted.padTo(horizon)
	switch {
	case horizon == nil && left > 0:
		return nil, fmt.Errorf("its routes carry %d of the supply of %d", total-left, total)
	case horizon != nil && counted.Time > *horizon:
		return nil, fmt.Errorf("flow arrives at step %d, after the horizon", counted.Time)
	case counted.Time != r.Time || counted.Value != r.Value:
		return nil, fmt.Errorf("its routes bring in %d by step %d, not %d by step %d", counted.Value, counted.Time, r.Value, r.Time)
	case !slices.Equal(counted.Arrivals, r.Arrivals):
		return nil, errors.New("its arrivals are not those of its routes")
	}
	p := &checkedPlan{g: g, tracks: r.tracks(g.Network), stocks: make([]timeline.Stock, len(g.Nodes))}
	for edge := range p.tracks {
		for t, amount := range p.tracks[edge].All {
			if capacity := g.Edges[edge].Capacity; amount > capacity {
				return nil, fmt.Errorf("%d enter edge %q at step %d, but its capacity is %d", amount, g.EdgeID(edge), t, capacity)
			}
		}
	}
	if err := p.checkSupply(r.Routes); err != nil {
		return nil, err
	}
	return p, p.checkWaiting(r.Routes)
}

// checkRoute takes what the route carries off the supply that is left.
func checkRoute(g *graph.Graph, usable []bool, r Route, left *int64) error {
	if r.Source < 0 || int(r.Source) >= len(g.Nodes) || len(r.Departures) == 0 {
		return errors.New("needs a source and departures")
	}
	if r.Waits != nil && (len(r.Waits) != len(r.Edges) || len(r.Waits) == 0 || r.Waits[0] != 0 || slices.Min(r.Waits) < 0) {
		return errors.New("needs a wait for each edge, with 0 for the first")
	}
	v, duration := r.Source, int64(0)
	for i, edge := range r.Edges {
		if edge < 0 || int(edge) >= len(g.Edges) || g.Edges[edge].From != v {
			return fmt.Errorf("breaks off at node %q", g.Nodes[v])
		}
		if !usable[edge] {
			return fmt.Errorf("takes edge %q, which is closed, leaves a sink or passes a no-through node", g.EdgeID(int(edge)))
		}
		if v, duration = g.Edges[edge].To, duration+int64(g.Edges[edge].Time); r.Waits != nil {
			duration += int64(r.Waits[i])
		}
	}
	if v != r.Sink || !g.Sink[v] || duration != int64(r.Duration) {
		return fmt.Errorf("does not end at its sink after its duration, but at %q after %d steps", g.Nodes[v], duration)
	}
	before := int32(-1)
	for _, d := range r.Departures {
		switch {
		case d.Time <= before || int64(d.Time)+duration > MaxHorizon || d.Amount <= 0:
			return errors.New("has departures that are out of order, out of range or empty")
		case d.Amount > *left:
			return errors.New("brings the flow above the supply")
		}
		before, *left = d.Time, *left-d.Amount
	}
	return nil
}

func (p *checkedPlan) checkSupply(routes []Route) error {
	for _, s := range p.g.Supply {
		if s.Time <= MaxHorizon {
			p.stocks[s.Node].Add(s.Time, s.Amount)
		}
	}
	for _, route := range routes {
		for _, d := range route.Departures {
			p.stocks[route.Source].Add(d.Time, -d.Amount)
		}
	}
	for v := range p.stocks {
		if p.stocks[v].Least(0, graph.Never) < 0 {
			return fmt.Errorf("more leaves node %q than has been released there", p.g.Nodes[v])
		}
	}
	return nil
}

func (p *checkedPlan) checkWaiting(routes []Route) error {
	room := newStorage(p.g.Network).room
	for _, route := range routes {
		steps := route.Steps(p.g.Network)
		for i, wait := range route.Waits {
			if wait == 0 {
				continue
			}
			v := p.g.Edges[route.Edges[i]].From
			for _, d := range route.Departures {
				from, to := d.Time+steps[i]-wait, d.Time+steps[i]
				p.stocks[v].Add(from, d.Amount)
				p.stocks[v].Add(to, -d.Amount)
				if p.g.Storage != nil && p.g.Storage[v] != network.Unlimited {
					room[v].Add(from, -d.Amount)
					room[v].Add(to, d.Amount)
				}
			}
		}
	}
	for v := range room {
		if lack := -room[v].Least(0, graph.Never); lack > 0 {
			return fmt.Errorf("%d wait at node %q, but its storage limit is %d", p.g.Storage[v]+lack, p.g.Nodes[v], p.g.Storage[v])
		}
	}
	return nil
}
