// Package crowd solves the evacuation-route problem, Definition 7.1 of the thesis: a route for each
// unit of supply, within the edges' capacities, so that the greatest exposure is least.
package crowd

import (
	"errors"

	"github.com/outflow-opt/outflow/host/decompose"
	"github.com/outflow-opt/outflow/host/routes/internal/timed"
)

// Group is an amount that leaves a node at a step.
type Group struct {
	Node          int32
	Start, Amount int64
}

// Trip is a group with its route.
type Trip struct {
	Group
	Edges []int32
}

// Problem is what all methods share.
type Problem struct {
	*timed.Graph
	// Table is the graph's. It gives the best routes that ignore capacities.
	Table    *timed.Table
	Capacity []int64
	// Groups are at nodes that are no sinks and have a way to one.
	Groups []Group
	Engine decompose.Options
	// Grid is the most steps that the engine's costs resolve the worst exposure into.
	Grid int
	// Warn hears of the engine's warnings.
	Warn func(text string)
}

var (
	// ErrJam means that no plan exists.
	ErrJam = errors.New("the supply does not fit through the capacities")
	// ErrStuck means that the repair found no room for a group. A plan may still exist.
	ErrStuck = errors.New("the repair left a group with no way to go or to wait")
	// ErrTooLarge means that the problem outgrew the limits on memory.
	ErrTooLarge = errors.New("the evacuation takes too many steps for a network of this size")
)

// Worst returns the greatest exposure in a plan, (7.1).
func (p *Problem) Worst(trips []Trip) (worst float64) {
	for _, trip := range trips {
		worst = max(worst, p.Follow(trip.Edges, trip.Start).Cost)
	}
	return worst
}

// Bound returns the least worst exposure if there were no capacities.
func (p *Problem) Bound() (bound float64) {
	for _, group := range p.Groups {
		bound = max(bound, p.Table.Rest(group.Node, group.Start).Cost)
	}
	return bound
}

// moment is a node or an edge at a step.
type moment struct {
	index int32
	time  int64
}
