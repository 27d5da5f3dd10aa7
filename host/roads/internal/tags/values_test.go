package tags

import (
	"math"
	"testing"
)

func TestSpeed(t *testing.T) {
	const unread = -1
	for value, want := range map[string]float64{
		"50": 50, "30 mph": 48.28, "30mph": 48.28, "60 km/h": 60, "50;80": 80, "50|30": 50, "none|100": 100, "walk": 7,
		"DE:urban": 50, "DE:rural": 100, "PL:rural": 90, "DE:zone30": 30, "DE:zone:20": 20, "GB:nsl_single": 96.56,
		"signals": 0, "none": 0, "fast": unread, "0": unread, "-5": unread, "5000": unread, "NaN": unread, "": unread,
	} {
		got, understood := Speed(value)
		if !understood {
			got = unread
		}
		if math.Abs(got-want) > 0.01 {
			t.Errorf("Speed(%q) = %v, want %v", value, got, want)
		}
	}
}

func TestPopulation(t *testing.T) {
	for value, want := range map[string]int64{
		"812": 812, "12 500": 12500, "12,500": 12500, "12.500": 12500, "12'500": 12500, "12\u00a0500": 12500, "1,234,567": 1234567,
		"~3000": 3000, "ca. 3000": 3000, "812 (2011)": 812, "300.0": 300, "500;510": 500,
		"many": 0, "-4": 0, "1.5": 0, "2 million": 0, "99999999999": 0,
	} {
		if got, ok := Population(value); got != want || ok != (want > 0) {
			t.Errorf("Population(%q) = %d, %v, want %d", value, got, ok, want)
		}
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"30 mph", "DE:zone:30", "1;1", "~12 500 (2011)", "1e400"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		speed, _ := Speed(value)
		people, _ := Population(value)
		if lanes := Lanes(value); !(speed == 0 || speed >= 1 && speed <= maxSpeed) || people < 0 || lanes < 0 || lanes > maxLanes {
			t.Errorf("%q gives the speed %v, %d lanes and %d people", value, speed, lanes, people)
		}
	})
}
