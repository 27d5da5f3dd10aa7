package dag_test

import (
	"fmt"

	"github.com/outflow-opt/outflow/core/dag"
)

func ExampleGraph() {
	// Two parallel edges lead to node 1, and one from there to the sink.
	g := &dag.Graph{Nodes: 3, From: []int32{0, 0, 1}, To: []int32{1, 1, 2}, Cost: []int64{4, 1, 2}}
	fmt.Println(g.Check(), g.Out())
	fmt.Println(g.CheckPath([]int32{1, 2}), g.PathCost([]int32{1, 2}))
	fmt.Println(g.CheckPath([]int32{0, 1}))
	// Output:
	// <nil> [[0 1] [2] []]
	// <nil> 3
	// edge 1 does not leave node 1
}
