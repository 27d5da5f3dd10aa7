package pricing_test

import (
	"fmt"

	"github.com/outflow-opt/outflow/core/dag"
	"github.com/outflow-opt/outflow/core/pricing"
)

func ExampleRequest_Weight() {
	g := &dag.Graph{Nodes: 3, From: []int32{0, 0, 1}, To: []int32{1, 1, 2}, Cost: []int64{4, 1, 2}}
	req := pricing.Request{
		Weights: []float64{0.25, 0.5, 0},
		// Only a path that has cost from 3 to 9 when it enters edge 2 pays this toll.
		Tolls: []pricing.Toll{{Edge: 2, From: 3, To: 9, Weight: 1}},
	}
	fmt.Println(req.Weight(g, []int32{0, 2}), req.Weight(g, []int32{1, 2}))
	// Output: 1.25 0.5
}
