package flow_test

import (
	"fmt"
	"log"

	"github.com/outflow-opt/outflow/core/flow"
)

func ExampleRead() {
	graphs, err := flow.Read("testdata/town.csv", flow.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	g := graphs[0]
	for e := range g.From {
		fmt.Println(g.Name, g.ID(e), g.Nodes[g.From[e]], g.Nodes[g.To[e]], g.Flow[e], g.Cost[e])
	}
	// Output:
	// town 1 s Mäls 3 1.5
	// town 2 s t 2.5 4
	// town 3 Mäls t 3 0
}

func ExampleGraph_Check() {
	g := flow.Graph{Nodes: []string{"s", "t"}, From: []int32{0}, To: []int32{1}, Flow: []float64{-2}, Cost: []float64{1}}
	fmt.Println(g.Check())
	// Output: edge "1" has flow -2 and cost 1; both must be finite and not negative
}
