package roads

import (
	"strings"
	"testing"
)

const ringWithHole = `{"type":"FeatureCollection","features":[
{"type":"Feature","properties":null,"geometry":{"type":"Point","coordinates":[1,1]}},
{"type":"Feature","properties":{"name":"ring"},"geometry":{"type":"Polygon","coordinates":
[[[10,0,5],[14,0,5],[14,4,5],[10,4,5]],[[11,1],[13,1],[13,3],[11,3],[11,1]]]}}]}`

func TestPolygons(t *testing.T) {
	areas, err := parseAreas("zone", []byte(ringWithHole))
	if err != nil || len(areas) != 1 || areas[0].Name != "ring" {
		t.Fatal(areas, err)
	}
	for p, want := range map[Point]bool{{0.5, 12}: true, {2, 12}: false, {12, 0.5}: false, {5, 12}: false} {
		if areas[0].Zone.Contains(p) != want {
			t.Errorf("%v: want %v", p, want)
		}
	}
	for text, want := range map[string]string{
		"{\n\n]": "zone:3: this is not GeoJSON",
		`{"type":"Polygon","coordinates":[[[null,0],[1,1],[2,0]]]}`: "lacks a number",
		`{"type":"Point"}`: "no Polygon",
		`{"type":"Polygon","coordinates":[[[0,0],[1,1]]]}`:                 "fewer than three corners",
		`{"type":"Polygon","coordinates":[[[757000,223000],[1,1],[2,0]]]}`: "WGS 84",
	} {
		if _, err := parseAreas("zone", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}

func TestDiscAcrossTheDateLine(t *testing.T) {
	zone := Disc(Point{-16.8, 179.99}, 5000)
	if !zone.Contains(Point{-16.8, -179.99}) || zone.Contains(Point{-16.8, -179.9}) {
		t.Error("the disc does not reach 5 km east")
	}
}

func FuzzAreas(f *testing.F) {
	f.Add([]byte(ringWithHole))
	f.Fuzz(func(t *testing.T, data []byte) {
		areas, _ := parseAreas("zone", data)
		for _, area := range areas {
			if corner := area.Zone.Outline()[0][0][0]; !corner.valid() || area.Zone.Contains(Point{91, 0}) {
				t.Errorf("the zone at %v leaves the earth", corner)
			}
		}
	})
}
