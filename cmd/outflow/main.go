// Outflow splits flows into paths whose longest is as short as possible, and
// plans evacuations. This file is the one place that says which plugins are bundled.
package main

import "github.com/outflow-opt/outflow/host"

func main() {
	host.Main()
}
