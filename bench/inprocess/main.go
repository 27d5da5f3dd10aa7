// Inprocess does what `outflow decompose GRAPH --json` does, with the same
// plugins called in its own process. It is the baseline for what the protocol costs.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"github.com/outflow-opt/outflow/core/flow"
	"github.com/outflow-opt/outflow/core/heuristic"
	"github.com/outflow-opt/outflow/core/pricing"
	"github.com/outflow-opt/outflow/host/decompose"
	localsearch "github.com/outflow-opt/outflow/plugins/heuristic-localsearch"
	labeling "github.com/outflow-opt/outflow/plugins/pricer-labeling"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: inprocess GRAPH")
	}
	opts := decompose.Options{
		Pricer:     must(labeling.Plugin().Build("")).(pricing.Pricer),
		Heuristics: []heuristic.Heuristic{must(localsearch.Plugin().Build("")).(heuristic.Heuristic)},
		Seed:       1,
	}
	graphs := must(flow.Read(os.Args[1], flow.ReadOptions{}))
	must(os.Stdout.Write(must(json.Marshal(must(decompose.Solve(context.Background(), graphs[0], opts))))))
}
