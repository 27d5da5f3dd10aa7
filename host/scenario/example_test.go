package scenario_test

import (
	"context"
	"fmt"

	"github.com/outflow-opt/outflow/host/roads"
	"github.com/outflow-opt/outflow/host/scenario"
)

func Example() {
	ctx, zone := context.Background(), roads.Disc(roads.Point{Lat: 45, Lon: -30}, 5000)
	g, err := roads.Read(ctx, "../../examples/data/aldermoor.osm", roads.Options{Zone: zone, EveryNode: true})
	if err != nil {
		panic(err)
	}
	options := scenario.Options{SmallestRoad: "tertiary", Splice: true, MergeWithin: 50, Center: zone.Center()}
	model, err := scenario.Build(g, scenario.MapCensus(g).Towns, options)
	if err != nil {
		panic(err)
	}
	plan, err := model.Solve(ctx, scenario.Scenario{PeopleFactor: 2.5, SpeedFactor: 0.5, DelayMinutes: 30}, scenario.Rules{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%d people need at least %.1f minutes\n", model.Population(), plan.Minutes(plan.Time))
	// Output: 34200 people need at least 75.5 minutes
}
