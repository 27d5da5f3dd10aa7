package heuristic_test

import (
	"context"
	"fmt"

	"github.com/outflow-opt/outflow/core/dag"
	"github.com/outflow-opt/outflow/core/heuristic"
)

// keep answers with the best decomposition known.
type keep struct{}

func (keep) Decompose(_ context.Context, req heuristic.Request) ([]dag.Path, error) {
	if len(req.Start) == 0 {
		return nil, heuristic.Decline("there is no start")
	}
	return req.Start, nil
}

func ExampleHeuristic() {
	var h heuristic.Heuristic = keep{}
	g := &dag.Graph{Nodes: 2, From: []int32{0}, To: []int32{1}, Cost: []int64{4}}
	req := heuristic.Request{Graph: g, Flow: []int64{3}}
	fmt.Println(h.Decompose(context.Background(), req))
	req.Start = []dag.Path{{Edges: []int32{0}, Flow: 3}}
	fmt.Println(h.Decompose(context.Background(), req))
	// Output:
	// [] declined: there is no start
	// [{[0] 3}] <nil>
}
