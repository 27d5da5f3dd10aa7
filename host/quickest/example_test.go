package quickest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest"
)

func ExampleSolve() {
	net := &network.Network{
		Nodes: []string{"town", "junction", "safety"},
		Edges: []network.Edge{
			{ID: "street", From: 0, To: 1, Capacity: 10, Time: 1},
			{ID: "bridge", From: 1, To: 2, Capacity: 4, Time: 2},
		},
		Supply: []network.Supply{{Node: 0, Amount: 10}},
		Sinks:  []int32{2},
	}
	r, err := quickest.Solve(context.Background(), net, quickest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("time:", r.Time, "arrivals:", r.Arrivals)
	fmt.Println("bottleneck:", net.EdgeID(int(r.Bottlenecks[0].Edge)))
	fmt.Println("verified:", quickest.Verify(net, quickest.Options{}, r) == nil)
	// Output:
	// time: 5 arrivals: [0 0 0 4 8 10]
	// bottleneck: bridge
	// verified: true
}
