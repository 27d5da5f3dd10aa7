package conformance_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/outflow-opt/outflow/core/hazard"
	"github.com/outflow-opt/outflow/sdk"
	"github.com/outflow-opt/outflow/sdk/conformance"
)

// inverse is a hazard model with a mistake: it divides by a time that may be zero.
type inverse struct{}

func (inverse) Costs(_ context.Context, req hazard.Request, emit func([]float64) error) (err error) {
	var costs []float64
	for _, edge := range req.Edges {
		costs = append(costs, 1/float64(edge.Time))
	}
	for step := 0; step < req.Steps && err == nil; step++ {
		err = emit(costs)
	}
	return err
}

func ExampleCheck() {
	plugin := sdk.Hazard(sdk.Info{Name: "hazard-inverse"}, inverse{}, func(m inverse) (hazard.Model, error) { return m, nil })

	// In a test, conformance.Test(t, plugin, "") does the same.
	err := conformance.Check(context.Background(), plugin, "")
	fmt.Println(strings.Split(err.Error(), "\n")[0])
	// Output: odd edges: edge 1 costs +Inf at step 0
}
