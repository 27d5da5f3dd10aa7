package simplex_test

import (
	"testing"

	"github.com/outflow-opt/outflow/host/simplex"
	"github.com/outflow-opt/outflow/internal/lpsuite"
)

func TestSuite(t *testing.T) {
	for _, c := range lpsuite.Checks() {
		t.Run(c.Name, func(t *testing.T) {
			if err := c.Run(t.Context(), simplex.New()); err != nil {
				t.Error(err)
			}
		})
	}
}
