package simplex_test

import (
	"context"
	"fmt"
	"math"

	"github.com/outflow-opt/outflow/core/lp"
	"github.com/outflow-opt/outflow/host/simplex"
)

// Pack paths into three edges of capacity 1, a round of columns at a time.
func Example() {
	ctx, inf := context.Background(), math.Inf(1)
	edge := lp.Row{Lower: -inf, Upper: 1}
	path := func(a, b int32) lp.Column {
		return lp.Column{Cost: -1, Upper: inf, Rows: []int32{a, b}, Values: []float64{1, 1}}
	}
	model, err := simplex.New().NewModel(ctx)
	if err != nil {
		panic(err)
	}
	for _, edit := range []lp.Edit{
		{AddRows: []lp.Row{edge, edge, edge}, AddColumns: []lp.Column{path(0, 1)}},
		{AddColumns: []lp.Column{path(1, 2), path(0, 2)}},
	} {
		s, err := model.Solve(ctx, edit)
		if err != nil {
			panic(err)
		}
		fmt.Println(s.Status, s.Objective, s.Values)
	}
	// Output:
	// optimal -1 [1]
	// optimal -1.5 [0.5 0.5 0.5]
}
