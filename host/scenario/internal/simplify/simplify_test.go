package simplify

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest"
)

// randomRoads returns a sparse network with two sources, which reach its two sinks.
func randomRoads(r *rand.Rand) (*network.Network, []Role) {
	const n = 24
	for {
		net := &network.Network{Sinks: []int32{2, 3}, Supply: []network.Supply{{Node: 0, Amount: 40}, {Node: 1, Amount: 25}}}
		for v := range n {
			net.Nodes = append(net.Nodes, strconv.Itoa(v))
		}
		for range 32 {
			from, to := r.Int32N(n), r.Int32N(n)
			for range 1 + min(1, r.IntN(3)) {
				if from != to {
					net.Edges = append(net.Edges, network.Edge{From: from, To: to, Capacity: 1 + r.Int64N(4), Time: r.Int32N(5)})
				}
				from, to = to, from
			}
		}
		if net.CheckSources() == nil {
			return net, append([]Role{Source, Source, Sink, Sink}, make([]Role, n-4)...)
		}
	}
}

// arrivals solves what is left of the network.
func arrivals(t *testing.T, full *network.Network, n *Network) []int64 {
	t.Helper()
	net := *full
	net.Edges = nil
	for _, arc := range n.Arcs() {
		joined := network.Edge{From: arc.From, To: arc.To, Capacity: network.MaxAmount}
		for _, i := range n.Edges(arc) {
			joined.Capacity, joined.Time = min(joined.Capacity, full.Edges[i].Capacity), joined.Time+full.Edges[i].Time
		}
		net.Edges = append(net.Edges, joined)
	}
	result, err := quickest.Solve(t.Context(), &net, quickest.Options{EarliestArrival: true})
	if err != nil {
		t.Fatal(err)
	}
	return result.Arrivals
}

func TestSplicingKeepsArrivalsAndMergingNeverDelays(t *testing.T) {
	var edges [3]int
	for seed := range uint64(300) {
		net, roles := randomRoads(rand.New(rand.NewPCG(seed, 0)))
		n := New(roles)
		for _, e := range net.Edges {
			n.Add(e.From, e.To, float64(e.Time))
		}
		var results [3][]int64
		for stage, change := range []func(){func() {}, n.Splice, func() { n.Merge(1); n.Splice() }} {
			change()
			_, left := n.Size()
			results[stage], edges[stage] = arrivals(t, net, n), edges[stage]+left
		}
		if !slices.Equal(results[0], results[1]) || len(results[2]) > len(results[0]) {
			t.Fatalf("seed %d: arrivals %v", seed, results)
		}
	}
	if edges[1] > edges[0]*3/4 || edges[2] >= edges[1] {
		t.Errorf("the stages leave %v edges", edges)
	}
}
