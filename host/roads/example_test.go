package roads_test

import (
	"context"
	"fmt"

	"github.com/outflow-opt/outflow/host/roads"
)

func ExampleRead() {
	zone := roads.Disc(roads.Point{Lat: 45, Lon: -30}, 2000)
	g, err := roads.Read(context.Background(), "../../examples/data/aldermoor.osm", roads.Options{Zone: zone})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(g.Places[0].Name, g.Places[0].Population)
	fmt.Println(len(g.Exits()), "exits")
	// Output:
	// Aldermoor 18000
	// 8 exits
}
