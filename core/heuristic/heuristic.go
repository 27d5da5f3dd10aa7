// Package heuristic is the interface of heuristics, which split a flow into
// paths whose longest is short, without a proof.
package heuristic

import (
	"context"
	"fmt"

	"github.com/outflow-opt/outflow/core/dag"
)

// Heuristic decomposes flows. Calls may overlap, on different goroutines.
type Heuristic interface {
	// Decompose returns paths that add up to the request's flow. When ctx ends
	// it should return the best that it has. It returns [Decline] for a request
	// that it is not made for.
	Decompose(ctx context.Context, req Request) ([]dag.Path, error)
}

// Request is a flow to decompose.
type Request struct {
	Graph *dag.Graph
	// Flow has one positive entry per edge and is conserved at every inner node.
	// The host scales decimals to whole numbers, so entries may be as large as 2^53.
	Flow []int64
	// Whole demands that every path carries a whole number.
	Whole bool
	// Bound is a lower bound on the longest path's cost: a heuristic that reaches it can stop.
	Bound int64
	// Start is the best decomposition known. It may be empty, and may be ignored.
	Start []dag.Path
	// Seed seeds all random choices, so that a run can be repeated.
	Seed int64
}

// Declined is the error of a heuristic that does not apply to a request.
type Declined struct{ Reason string }

func (d *Declined) Error() string { return "declined: " + d.Reason }

// Decline returns a [Declined] error.
func Decline(format string, args ...any) error {
	return &Declined{Reason: fmt.Sprintf(format, args...)}
}
