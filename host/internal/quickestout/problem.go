package quickestout

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest"
)

// Runs holds amounts over time. Each run is a first step, a last step, and the amount in each of its steps.
type Runs [][3]int64

// add takes steps in rising order.
func (r *Runs) add(step int32, amount int64) {
	if n := len(*r); n > 0 && (*r)[n-1][1] == int64(step)-1 && (*r)[n-1][2] == amount {
		(*r)[n-1][1]++
	} else {
		*r = append(*r, [3]int64{int64(step), int64(step), amount})
	}
}

// maxEntries limits what the runs of a stored result may unfold to.
const maxEntries = 200_000_000

// unfold returns an entry for each step, and takes their number off the budget.
func (r Runs) unfold(budget *int64) ([]quickest.Departure, error) {
	var entries []quickest.Departure
	for _, run := range r {
		if run[0] < 0 || run[1] < run[0] || run[1] > network.MaxTime {
			return nil, fmt.Errorf("%v is not a first step, a last step and an amount", run)
		}
		if *budget -= run[1] - run[0] + 1; *budget < 0 {
			return nil, fmt.Errorf("it has more departures than the limit of %d", maxEntries)
		}
		for step := run[0]; step <= run[1]; step++ {
			entries = append(entries, quickest.Departure{Time: int32(step), Amount: run[2]})
		}
	}
	return entries, nil
}

// Problem holds all of the input but the edges, so that a result can be checked against its network alone.
type Problem struct {
	// Supply is as it was solved, after any departure curve.
	Supply    map[string]Runs  `json:"supply"`
	Sinks     []string         `json:"sinks"`
	Storage   map[string]int64 `json:"storage,omitempty"`
	NoThrough []string         `json:"no_through,omitempty"`
	// Spread says that a departure curve moved the supply.
	Spread bool `json:"spread,omitempty"`
}

func problemOf(net *network.Network) Problem {
	p := Problem{Supply: map[string]Runs{}, Sinks: []string{}, Storage: map[string]int64{}}
	for _, source := range net.BySource() {
		var runs Runs
		for _, s := range source {
			runs.add(s.Time, s.Amount)
		}
		p.Supply[net.Nodes[source[0].Node]] = runs
	}
	for v, sink := range net.IsSink() {
		name := net.Nodes[v]
		if sink {
			p.Sinks = append(p.Sinks, name)
		}
		if net.Storage != nil && net.Storage[v] != network.Unlimited {
			p.Storage[name] = net.Storage[v]
		}
		if net.NoThrough != nil && net.NoThrough[v] {
			p.NoThrough = append(p.NoThrough, name)
		}
	}
	return p
}

// restorer turns names back into indices. The first mistake sticks.
type restorer struct {
	net          *network.Network
	nodes, edges map[string]int32
	budget       int64
	err          error
}

func newRestorer(net *network.Network) *restorer {
	r := &restorer{net: net, nodes: map[string]int32{}, edges: map[string]int32{}, budget: maxEntries}
	for v, name := range net.Nodes {
		r.nodes[name] = int32(v)
	}
	for i := range net.Edges {
		r.edges[net.EdgeID(i)] = int32(i)
	}
	return r
}

func (r *restorer) find(index map[string]int32, kind, name string) int32 {
	i, ok := index[name]
	if !ok && r.err == nil {
		r.err = fmt.Errorf("the network has no %s %q", kind, name)
	}
	return i
}

func (r *restorer) node(name string) int32 { return r.find(r.nodes, "node", name) }
func (r *restorer) edge(id string) int32   { return r.find(r.edges, "edge", id) }

func (r *restorer) unfold(runs Runs) []quickest.Departure {
	entries, err := runs.unfold(&r.budget)
	if r.err == nil {
		r.err = err
	}
	return entries
}

// problem returns the network with a problem's supply, sinks and limits.
func (r *restorer) problem(p Problem) *network.Network {
	net := *r.net
	net.Supply, net.Sinks, net.NoThrough = nil, nil, make([]bool, len(net.Nodes))
	net.Storage = slices.Repeat([]int64{network.Unlimited}, len(net.Nodes))
	copy(net.NoThrough, r.net.NoThrough)
	for _, name := range slices.Sorted(maps.Keys(p.Supply)) {
		v := r.node(name)
		for _, entry := range r.unfold(p.Supply[name]) {
			net.Supply = append(net.Supply, network.Supply{Node: v, Time: entry.Time, Amount: entry.Amount})
		}
	}
	for _, name := range p.Sinks {
		net.Sinks = append(net.Sinks, r.node(name))
	}
	for name, limit := range p.Storage {
		net.Storage[r.node(name)] = limit
	}
	for _, name := range p.NoThrough {
		net.NoThrough[r.node(name)] = true
	}
	return &net
}

// sameProblem compares a result's problem with the supply and sinks that the user gave, if any.
func sameProblem(stored, given *network.Network, spread bool) error {
	sameSupply := slices.Equal[[]network.Supply]
	if spread {
		total := func(supply []network.Supply) int64 { return (&network.Network{Supply: supply}).Total() }
		sameSupply = func(a, b []network.Supply) bool { return a[0].Node == b[0].Node && total(a) == total(b) }
	}
	switch {
	case given.Supply != nil && !slices.EqualFunc(stored.BySource(), given.BySource(), sameSupply):
		return errors.New("it was made for another supply")
	case given.Sinks != nil && !slices.Equal(stored.IsSink(), given.IsSink()):
		return errors.New("it was made for other sinks")
	}
	return nil
}
