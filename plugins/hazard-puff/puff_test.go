package puff

import (
	"math"
	"strings"
	"testing"

	"github.com/outflow-opt/outflow/core/hazard"
)

func doses(t *testing.T, options string, req hazard.Request) (rows [][]float64, err error) {
	t.Helper()
	model, err := Plugin().Build("{" + options + "}")
	if err != nil {
		return nil, err
	}
	err = model.(hazard.Model).Costs(t.Context(), req, func(row []float64) error {
		rows = append(rows, append([]float64{}, row...))
		return nil
	})
	return rows, err
}

// A cloud that does not spread gives whoever passes through its centre at the
// relative speed v the dose mass / (height · √(2π) · radius · v).
func TestDosesInPhysicalUnits(t *testing.T) {
	origin := hazard.LatLon{Lat: 48, Lon: 8}
	req := hazard.Request{StepSeconds: 10, Steps: 2, Origin: &origin, Edges: []hazard.Edge{
		{Shape: []hazard.Point{{X: 200}}, Time: 30},                   // waits downwind
		{Shape: []hazard.Point{{X: 600}, {X: 590}, {X: 0}}, Time: 30}, // walks into the wind
		{Shape: []hazard.Point{{X: -200}}, Time: 30},                  // waits upwind
		{Shape: []hazard.Point{{X: -10}, {X: 10}}},                    // takes no time
	}}
	rows, err := doses(t, `"release":[{"lat":48,"lon":8,"mass":3}],"wind":[{"speed":4,"compass":"W"}],"diffusivity":0,"height":5`, req)
	if err != nil || len(rows) != 2 {
		t.Fatal(rows, err)
	}
	atOne := 3e6 / (5 * math.Sqrt(2*math.Pi) * 10) / 60
	for _, row := range rows {
		for e, want := range []float64{atOne / 4, atOne / 6, 0, 0} {
			if math.Abs(row[e]-want) > 1e-4*want {
				t.Errorf("edge %d: got %v, want %v", e, row[e], want)
			}
		}
	}
}

func TestASteadyPlumeCarriesItsRate(t *testing.T) {
	req := hazard.Request{StepSeconds: 60, Steps: 9, Edges: []hazard.Edge{{Shape: []hazard.Point{{Y: -300}}, Time: 1}}}
	rows, err := doses(t, `"release":[{"x":0,"y":0,"mass":3600,"duration":3600}],"wind":[{"speed":2,"compass":"N"}],"diffusivity":0`, req)
	want := 1e6 / (10 * math.Sqrt(2*math.Pi) * 10 * 2)
	if err != nil || rows[0][0] != 0 || math.Abs(rows[8][0]/want-1) > 1e-4 {
		t.Errorf("got %v and %v, want 0 rising to %v", rows, err, want)
	}
}

func TestMistakes(t *testing.T) {
	req := hazard.Request{StepSeconds: 1, Steps: 1, Edges: []hazard.Edge{{Shape: []hazard.Point{{}}, Time: 1}}}
	const release = `"release":[{"x":0,"y":0,"mass":1}]`
	for options, want := range map[string]string{
		`"release":[]`:                                                            "at least one release",
		`"release":[{"x":0,"lat":0,"mass":1}]`:                                    "either x and y, or lat and lon",
		`"release":[{"lat":0,"lon":0,"mass":1}]`:                                  "not on a map",
		`"release":[{"x":4e5,"y":0,"mass":1}]`:                                    "400 km from the network",
		release + `,"wind":[{"speed":1,"from":400}]`:                              "360",
		release + `,"wind":[{"speed":1,"compass":"N"},{"speed":1,"compass":"S"}]`: "later start",
	} {
		if _, err := doses(t, options, req); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}
