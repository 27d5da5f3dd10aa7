package host_test

import (
	"github.com/outflow-opt/outflow/host"
)

// A main function with this call is a whole outflow, with plugins of your choice compiled in.
func ExampleMain() {
	host.Main(rogue("heuristic-mine"))
}
