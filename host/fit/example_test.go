package fit_test

import (
	"fmt"

	"github.com/outflow-opt/outflow/host/fit"
)

func Example() {
	var samples []fit.Sample
	for _, people := range []float64{1.5, 2, 4} {
		for _, speed := range []float64{0.25, 0.5, 1} {
			scenario := fit.Scenario{PeopleFactor: people, SpeedFactor: speed}
			samples = append(samples, fit.Sample{Scenario: scenario, Minutes: (90/people + 10) / speed})
		}
	}
	model, err := fit.New(fit.Thesis, samples)
	if err != nil {
		panic(err)
	}
	p, query := model.Parameters(), fit.Scenario{PeopleFactor: 3, SpeedFactor: 0.2}
	fmt.Printf("A' = %.0f, A = %.0f, time = %.0f\n", p.Waiting, p.Travel, model.Predict(query))
	fmt.Println(model.Outside(query))
	// Output:
	// A' = 90, A = 10, time = 200
	// [speed_factor was solved only from 0.25 to 1]
}
