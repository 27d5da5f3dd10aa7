package simplex_test

import (
	"testing"

	"github.com/outflow-opt/outflow/host/simplex"
	"github.com/outflow-opt/outflow/internal/lpsuite/lptest"
)

func TestSolver(t *testing.T) { lptest.Run(t, simplex.New()) }
