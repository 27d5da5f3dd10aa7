package roads

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"github.com/outflow-opt/outflow/host/roads/internal/tags"
)

// class is what a kind of road is like when its tags do not say.
type class struct {
	name string
	// speed is in km/h, and lanes are for one direction.
	speed float64
	lanes int
}

// carClasses run from the largest road to the smallest.
var carClasses = []class{
	{"motorway", 120, 2}, {"trunk", 90, 1}, {"primary", 70, 1}, {"secondary", 60, 1}, {"tertiary", 50, 1},
	{"unclassified", 40, 1}, {"residential", 30, 1}, {"living_street", 10, 1}, {"service", 20, 1},
}

// linkSpeed caps the default speed of slip roads.
const linkSpeed = 60

var footClasses = []string{"footway", "path", "pedestrian", "steps", "track", "cycleway", "bridleway", "corridor", "platform"}

// Classes returns the classes of roads for cars, from the largest to the smallest.
func Classes() []string {
	names := make([]string, len(carClasses))
	for i, c := range carClasses {
		names[i] = c.name
	}
	return names
}

// Rank returns a class's place in [Classes]. A slip road ranks with its road, and paths come last.
func Rank(name string) int {
	if name = strings.TrimSuffix(name, "_link"); name == "road" {
		name = "unclassified"
	}
	if i := slices.IndexFunc(carClasses, func(c class) bool { return c.name == name }); i >= 0 {
		return i
	}
	return len(carClasses)
}

func (w *Way) isMain() bool { return Rank(w.Class) <= Rank("tertiary") }

// The directions of a way, as indices.
const (
	forward = iota
	backward
)

// profile says how a way can be travelled. A direction without lanes is closed.
type profile struct {
	lanes [2]int
	speed [2]float64
	// oddSpeed and oddLanes hold values that could not be read.
	oddSpeed, oddLanes string
}

// usable tells whether a way is a road that is open to the mode.
func usable(t osm.Tags, mode Mode) bool {
	highway := t.Find("highway")
	if highway == "" {
		return false
	}
	forCars := Rank(highway) < len(carClasses)
	if mode == Car {
		return forCars && t.Find("area") != "yes" &&
			!barred(cmp.Or(t.Find("motorcar"), t.Find("motor_vehicle"), t.Find("vehicle"), t.Find("access")))
	}
	if Rank(highway) == 0 || t.Find("motorroad") == "yes" {
		return !barred(cmp.Or(t.Find("foot"), "no"))
	}
	return (forCars || slices.Contains(footClasses, highway)) && !barred(cmp.Or(t.Find("foot"), t.Find("access")))
}

// barred tells whether each value in an access tag keeps the public out.
func barred(access string) bool {
	for value := range strings.SplitSeq(access, ";") {
		switch strings.TrimSpace(value) {
		case "no", "private", "agricultural", "forestry", "emergency", "military", "bus", "psv":
		default:
			return false
		}
	}
	return true
}

func profileOf(t osm.Tags, options Options) (p profile) {
	if options.Mode == Foot {
		return profile{lanes: [2]int{1, 1}, speed: [2]float64{WalkingSpeed, WalkingSpeed}}
	}
	highway := t.Find("highway")
	c := carClasses[Rank(highway)]
	if strings.HasSuffix(highway, "_link") {
		c.speed, c.lanes = min(c.speed, linkSpeed), 1
	}
	p.readLanes(t, c)
	for direction, key := range []string{"maxspeed:forward", "maxspeed:backward"} {
		value := cmp.Or(t.Find(key), t.Find("maxspeed"))
		speed, understood := tags.Speed(value)
		if !understood && value != "" {
			p.oddSpeed = value
		}
		if value == "none" && highway == "motorway" {
			speed = tags.Unlimited
		}
		p.speed[direction] = cmp.Or(speed, options.DefaultSpeed, c.speed)
	}
	return p
}

func (p *profile) readLanes(t osm.Tags, c class) {
	total := tags.Lanes(t.Find("lanes"))
	if total == 0 {
		p.oddLanes = t.Find("lanes")
	}
	given := [2]int{tags.Lanes(t.Find("lanes:forward")), tags.Lanes(t.Find("lanes:backward"))}
	if direction, ok := onlyDirection(t); ok {
		p.lanes[direction] = cmp.Or(given[direction], total, c.lanes)
		return
	}
	shared := total - tags.Lanes(t.Find("lanes:both_ways"))
	for direction := range p.lanes {
		switch other := given[1-direction]; {
		case given[direction] > 0:
			p.lanes[direction] = given[direction]
		case total == 0:
			p.lanes[direction] = 1
		case other > 0:
			p.lanes[direction] = max(shared-other, 1)
		default: // An odd lane is most often for turning.
			p.lanes[direction] = max(shared/2, 1)
		}
	}
}

func onlyDirection(t osm.Tags) (direction int, oneWay bool) {
	switch t.Find("oneway") {
	case "yes", "true", "1":
		return forward, true
	case "-1", "reverse":
		return backward, true
	case "no", "false", "0", "reversible", "alternating":
		return forward, false
	}
	junction := t.Find("junction")
	return forward, junction == "roundabout" || junction == "circular" || Rank(t.Find("highway")) == 0
}
