// Package scenario plans the evacuation of a zone by car (thesis, chapters 5 and 6).
//
// [Build] turns roads and towns into a [Model], [Model.Solve] finds the quickest
// evacuation in one [Scenario], and [Model.Usage] compares the roads over many.
// All times are lower bounds under the model: routing is optimal, and nothing goes wrong.
package scenario

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/outflow-opt/outflow/host/roads"
)

// Model is a simplified road network in physical units. It survives a trip
// through JSON, and no method changes it, so scenarios may be solved side by side.
type Model struct {
	Nodes []Node
	Links []Link
	Towns []Town
	Exits []Exit
	// Sizes holds the size as read, and after each simplification.
	Sizes []Size
}

// Node is a junction, a town or an exit.
type Node struct {
	ID string
	roads.Point
}

// Link is one direction of a road between two nodes.
type Link struct {
	From, To int32
	// Access marks the way from a town through its own streets, which has no capacity limit.
	Access bool
	Pieces []Piece
	Shape  []roads.Point
}

// Piece is a stretch of a link over which nothing changes.
type Piece struct {
	// Name is empty for a street without name and number. WayID is that of the piece's start.
	Name, Class string
	WayID       int64
	// Length is in metres, and Speed in km/h.
	Length, Speed float64
	Lanes         int
}

// Town is a source of cars.
type Town struct {
	Name string
	roads.Point
	Population int64
	// Node is set by [Build].
	Node int32
}

// TownID returns the id of the node of the town with that name.
func TownID(name string) string { return "town:" + name }

// Exit is where a road leaves the zone.
type Exit struct {
	Node         int32
	Road, Region string
	// CutOff marks an exit that lies in the zone, where the extract ends.
	CutOff bool
}

// Size counts nodes and edges at a stage of the simplification.
type Size struct {
	Stage string `json:"stage"`
	Nodes int    `json:"nodes"`
	Edges int    `json:"edges"`
}

// Population returns the people in all towns.
func (m *Model) Population() (people int64) {
	for _, town := range m.Towns {
		people += town.Population
	}
	return people
}

// Label returns the piece's name, or else what finds it on the map.
func (p Piece) Label() string {
	return cmp.Or(p.Name, "unnamed "+strings.ReplaceAll(p.Class, "_", " ")+" (way/"+strconv.FormatInt(p.WayID, 10)+")")
}

// Name returns the names of the link's streets, in the order of travel.
func (l *Link) Name() string {
	var names []string
	for _, p := range l.Pieces {
		if p.Name != "" && !slices.Contains(names, p.Name) {
			names = append(names, p.Name)
		}
	}
	return cmp.Or(strings.Join(names, " / "), l.Longest().Label())
}

// Longest returns the piece that makes up most of the link.
func (l *Link) Longest() Piece {
	return slices.MaxFunc(l.Pieces, func(a, b Piece) int { return cmp.Compare(a.Length, b.Length) })
}

// Length returns the link's metres.
func (l *Link) Length() (metres float64) {
	for _, p := range l.Pieces {
		metres += p.Length
	}
	return metres
}

// Seconds returns the time to drive the link at its speed limits.
func (l *Link) Seconds() (seconds float64) {
	for _, p := range l.Pieces {
		seconds += p.Length / p.Speed * 3.6
	}
	return seconds
}
