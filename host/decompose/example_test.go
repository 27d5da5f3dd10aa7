package decompose_test

import (
	"context"
	"fmt"
	"log"

	"github.com/outflow-opt/outflow/core/flow"
	"github.com/outflow-opt/outflow/host/decompose"
)

// Two travellers pass a quick and a slow road twice. It is fairest if each takes one slow road.
func Example() {
	g := &flow.Graph{
		Nodes: []string{"home", "bridge", "work"},
		From:  []int32{0, 0, 1, 1},
		To:    []int32{1, 1, 2, 2},
		Flow:  []float64{1, 1, 1, 1},
		Cost:  []float64{5, 20, 5, 25},
	}
	result, err := decompose.Solve(context.Background(), g, decompose.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Objective)
	for _, path := range result.Paths {
		fmt.Println("edges", path.Edges, "cost", path.Cost)
	}
	_, err = decompose.Verify(context.Background(), g, result)
	fmt.Println("verified:", err == nil)
	// Output:
	// optimal 30
	// edges [1 4] cost 30
	// edges [2 3] cost 25
	// verified: true
}
