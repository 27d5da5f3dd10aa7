package routes_test

import (
	"context"
	"fmt"
	"log"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/routes"
)

// A cloud lies on the door for two steps. Waiting beside it costs a little.
func Example() {
	p := routes.Problem{
		Network: &network.Network{
			Nodes:  []string{"in", "out"},
			Edges:  []network.Edge{{ID: "door", From: 0, To: 1, Capacity: 1, Time: 1}, {ID: "wait", Capacity: 9, Time: 1}},
			Sinks:  []int32{1},
			Supply: []network.Supply{{Node: 0, Amount: 2}},
		},
		Costs: routes.Costs{{9, 1}, {5, 1}, {0, 1}},
	}
	for _, method := range []routes.Method{routes.Quickest, routes.Dynamic} {
		found, err := p.Find(context.Background(), routes.Options{Method: method})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(method, found[0].Edges, found[0].Exposure)
	}
	plan, err := p.Plan(context.Background(), routes.PlanOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("one at a time:", plan.Worst, plan.Proven)
	// Output:
	// quickest [0] 9
	// dynamic [1 1 0] 2
	// one at a time: 3 true
}
