package roads

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/osm"

	"github.com/outflow-opt/outflow/host/roads/internal/tags"
)

// Place is a settlement. The populations of a graph's places count nobody twice.
type Place struct {
	// Kind is the value of the place tag, such as "village".
	Name, Kind string
	Point
	// Population is 0 where the map gives none that can be read.
	Population int64
}

// reach is how many metres from a settlement's centre its parts may lie.
var reach = map[string]float64{"city": 15000, "town": 5000, "village": 2000, "hamlet": 0, "isolated_dwelling": 0}

// partLevel orders the kinds of place that belong to a settlement, from the largest.
var partLevel = map[string]int{"borough": 1, "suburb": 2, "quarter": 3, "neighbourhood": 4}

const (
	partReach         = 2000
	municipalityReach = 5000
)

// placeOf leaves out countries, districts and the like, whose people live in the settlements.
func placeOf(id int64, p Point, t osm.Tags) (Place, bool) {
	kind := t.Find("place")
	if kind == "" {
		return Place{}, false
	}
	people, _ := tags.Population(t.Find("population"))
	_, isSettlement := reach[kind]
	matters := isSettlement && kind != "isolated_dwelling" || people > 0 && (isSettlement || partLevel[kind] > 0 || kind == "municipality")
	return Place{cmp.Or(text(t, "name"), fmt.Sprintf("%s %d", kind, id)), kind, p, people}, matters
}

func (s *survey) seek(id int64, p Point, t osm.Tags) {
	if place, _ := placeOf(id, p, t); place.Kind != "" {
		if found, ok := s.sought[plain(place.Name)]; ok {
			s.sought[plain(place.Name)] = append(found, place)
		}
	}
}

// foundPlaces prefers a settlement to the district, or the field, of the same name.
func (s *survey) foundPlaces() map[string][]Place {
	found := map[string][]Place{}
	for _, name := range s.Find {
		all := s.sought[plain(name)]
		found[name] = slices.DeleteFunc(slices.Clone(all), func(p Place) bool {
			_, isSettlement := reach[p.Kind]
			return !isSettlement && partLevel[p.Kind] == 0
		})
		if len(found[name]) == 0 {
			found[name] = all
		}
	}
	return found
}

// countOnce drops the places whose people another place has.
func countOnce(places []Place) []Place {
	slices.SortFunc(places, func(a, b Place) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(b.Population, a.Population),
			cmp.Compare(a.Lat, b.Lat), cmp.Compare(a.Lon, b.Lon), cmp.Compare(a.Kind, b.Kind))
	})
	var distinct, counted []Place
	for _, p := range places {
		if !slices.ContainsFunc(distinct, func(q Place) bool { return q.includes(p) }) {
			distinct = append(distinct, p)
		}
	}
	for _, p := range distinct {
		if !slices.ContainsFunc(distinct, func(q Place) bool { return q.outranks(p) }) {
			counted = append(counted, p)
		}
	}
	return counted
}

// warnOfUncounted names the municipalities that gave way to settlements with under half of their people.
func (g *Graph) warnOfUncounted(all []Place) {
	var names []string
	for _, p := range all {
		if p.Kind != "municipality" {
			continue
		}
		var counted int64
		for _, q := range g.Places {
			if q.Distance(p.Point) <= municipalityReach {
				counted += q.Population
			}
		}
		if 2*counted < p.Population {
			names = append(names, fmt.Sprintf("%s: %d of %d", p.Name, counted, p.Population))
		}
	}
	if len(names) > 0 {
		g.warn("municipalities are counted by their settlements, which here have far fewer people (%s); "+
			"if the rest live in the zone, give a table of populations", some(names))
	}
}

// includes tells whether p is a second node for q.
func (q Place) includes(p Place) bool {
	return q.Name == p.Name && (q.Kind == "municipality") == (p.Kind == "municipality") && q.Distance(p.Point) <= partReach
}

// outranks tells whether p must go because q counts some of its people too.
func (q Place) outranks(p Place) bool {
	switch {
	case q.Population == 0 || q.Kind == "municipality":
		return false
	case p.Kind == "municipality":
		return q.Distance(p.Point) <= municipalityReach
	case partLevel[p.Kind] == 0 || partLevel[q.Kind] >= partLevel[p.Kind] || q.Population < p.Population:
		return false
	case partLevel[q.Kind] > 0:
		return q.Distance(p.Point) <= partReach
	}
	return q.Distance(p.Point) <= reach[q.Kind]
}
