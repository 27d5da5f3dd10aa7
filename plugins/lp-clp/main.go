//go:build cgo

// Command lp-clp is the LP back end on COIN-OR's CLP.
package main

import (
	"github.com/outflow-opt/outflow/core/lp"
	"github.com/outflow-opt/outflow/plugins/internal/clp"
	"github.com/outflow-opt/outflow/plugins/internal/lplib"
	"github.com/outflow-opt/outflow/sdk"
)

var solver = lplib.Library{NewProblem: clp.NewProblem}

func main() {
	info := sdk.Info{Name: "lp-clp", Version: "1.0.0+clp." + clp.Version(), Summary: "linear programs by COIN-OR's CLP"}
	sdk.Serve(sdk.LP(info, struct{}{}, func(struct{}) (lp.Solver, error) { return solver, nil }))
}
