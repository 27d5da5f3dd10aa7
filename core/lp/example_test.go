package lp_test

import (
	"fmt"

	"github.com/outflow-opt/outflow/core/lp"
)

func ExampleEdit_Check() {
	edit := lp.Edit{
		AddRows:    []lp.Row{{Upper: 4}},
		AddColumns: []lp.Column{{Cost: -1, Upper: 9, Rows: []int32{1}, Values: []float64{2}}},
	}
	fmt.Println(edit.Check(lp.Size{Rows: 1}, lp.Features{}))
	fmt.Println(edit.Check(lp.Size{}, lp.Features{}))
	// Output:
	// {2 1} <nil>
	// {0 0} invalid LP edit: AddColumns[0]: no row 1 in a model with 1
}
