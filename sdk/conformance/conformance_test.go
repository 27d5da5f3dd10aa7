package conformance_test

import (
	"context"
	"strings"
	"testing"

	"github.com/outflow-opt/outflow/core/dag"
	"github.com/outflow-opt/outflow/core/heuristic"
	"github.com/outflow-opt/outflow/sdk"
	"github.com/outflow-opt/outflow/sdk/conformance"
)

type useless struct {
	Panics bool `option:"panics"`
}

func (u useless) Decompose(context.Context, heuristic.Request) ([]dag.Path, error) {
	if u.Panics {
		panic("oh no")
	}
	return nil, heuristic.Decline("never")
}

func TestUselessPluginsFail(t *testing.T) {
	plugin := sdk.Heuristic(sdk.Info{}, useless{}, func(u useless) (heuristic.Heuristic, error) { return u, nil })
	for options, want := range map[string]string{
		"":                 "declined every request",
		`{"panics": true}`: "calls side by side: panic: oh no",
		`{"panic": true}`:  "unknown option",
	} {
		if err := conformance.Check(t.Context(), plugin, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with the options %q: got %v, want %q", options, err, want)
		}
	}
}
