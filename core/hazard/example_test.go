package hazard_test

import (
	"fmt"

	"github.com/outflow-opt/outflow/core/hazard"
)

func ExampleLatLon_Project() {
	origin := hazard.LatLon{Lat: 60, Lon: 179.995}
	p := origin.Project(hazard.LatLon{Lat: 60.01, Lon: -179.995})
	fmt.Printf("%.0f m east, %.0f m north\n", p.X, p.Y)
	fmt.Printf("%.3f\n", origin.Locate(p))
	// Output:
	// 556 m east, 1112 m north
	// {60.010 -179.995}
}
