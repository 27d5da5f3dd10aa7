package sdk_test

import (
	"context"
	"fmt"

	"github.com/outflow-opt/outflow/core/dag"
	"github.com/outflow-opt/outflow/core/heuristic"
	"github.com/outflow-opt/outflow/sdk"
)

// direct decomposes flows whose edges all lead from the source straight to the sink.
type direct struct {
	MaxEdges int `option:"max_edges" min:"1" help:"decline larger graphs"`
}

func (d direct) Decompose(_ context.Context, req heuristic.Request) (paths []dag.Path, _ error) {
	if req.Graph.Nodes > 2 || len(req.Flow) > d.MaxEdges {
		return nil, heuristic.Decline("the graph is too large")
	}
	for e, flow := range req.Flow {
		paths = append(paths, dag.Path{Edges: []int32{int32(e)}, Flow: float64(flow)})
	}
	return paths, nil
}

func ExampleHeuristic() {
	info := sdk.Info{Name: "heuristic-direct", Version: "1.0.0", Summary: "Makes a path of each edge"}
	plugin := sdk.Heuristic(info, direct{MaxEdges: 100}, func(d direct) (heuristic.Heuristic, error) { return d, nil })

	// A plugin's main function now calls sdk.Serve(plugin). A test builds it in process:
	fmt.Println(plugin.Build(`{"max_edges": 5}`))
	fmt.Println(plugin.Build(`{"max_edge": 5}`))
	// Output:
	// {5} <nil>
	// <nil> unknown option "max_edge"; did you mean "max_edges"?
}
