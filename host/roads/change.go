package roads

import (
	"container/heap"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/outflow-opt/outflow/internal/fault"
	"github.com/outflow-opt/outflow/internal/suggest"
)

// change closes and reverses roads. It comes before the search for exits, since
// a reversed carriageway is a new exit, and a closure outside the zone may end one.
func (m *mesh) change(s *survey) error {
	closed, err := m.find(s.Close, "close")
	if err != nil {
		return err
	}
	reversed, err := m.find(s.Reverse, "reverse")
	if err != nil {
		return err
	}
	for i := range m.segments {
		if s := &m.segments[i]; closed[s.Way] {
			s.lanes = [2]int{}
		}
	}
	if len(reversed) > 0 {
		m.reverse(reversed, s)
	}
	return nil
}

// names returns all that a user may call the way.
func (w *Way) names() []string {
	return append(strings.Split(w.Ref, ";"), w.Name, w.Label(), "way/"+strconv.FormatInt(w.WayID, 10))
}

// IsCalled tells whether name is the way's name, one of its numbers or "way/" and its id, whatever the case and blanks.
func (w *Way) IsCalled(name string) bool {
	name = plain(name)
	return name != "" && slices.ContainsFunc(w.names(), func(own string) bool { return plain(own) == name })
}

func plain(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFC.String(name)), ""))
}

func (m *mesh) find(names []string, verb string) (map[*Way]bool, error) {
	if len(names) == 0 {
		return nil, nil
	}
	byName, known := map[string][]*Way{}, map[string]bool{}
	for i, s := range m.segments {
		if i > 0 && m.segments[i-1].Way == s.Way {
			continue
		}
		for _, name := range s.names() {
			byName[plain(name)], known[name] = append(byName[plain(name)], s.Way), true
		}
	}
	delete(byName, "")
	found := map[*Way]bool{}
	for _, name := range names {
		if byName[plain(name)] == nil {
			hint := "give its name, its number, or way/ID"
			if closest := suggest.Closest(name, slices.Sorted(maps.Keys(known))); closest != "" {
				hint = "did you mean " + strconv.Quote(closest) + "?"
			}
			return nil, fault.New("there is no road %q to %s in or near the zone; %s", name, verb, hint)
		}
		for _, w := range byName[plain(name)] {
			found[w] = true
		}
	}
	return found, nil
}

// reverse gives all lanes of the roads to the direction that leads out of the zone.
// Every segment then points down the same slope, so no car is trapped between two.
func (m *mesh) reverse(ways map[*Way]bool, from *survey) {
	height := m.distancesOut(ways, from)
	for i := range m.segments {
		s := &m.segments[i]
		if a, b := height[s.ends[0]], height[s.ends[1]]; ways[s.Way] && a > b {
			s.lanes = [2]int{forward: s.lanes[0] + s.lanes[1]}
		} else if ways[s.Way] && a < b {
			s.lanes = [2]int{backward: s.lanes[0] + s.lanes[1]}
		}
	}
}

// distancesOut returns each vertex's distance from the far ends of the roads,
// along the given ways as far as possible.
func (m *mesh) distancesOut(ways map[*Way]bool, s *survey) []float64 {
	const detour = 10 // what a metre of another road counts for
	distance := make([]float64, len(m.vertices))
	var open frontier
	for v := range distance {
		if distance[v] = math.Inf(1); m.leadsAway(int32(v), s, false) {
			open = append(open, reached{int32(v), 0})
		}
	}
	for len(open) > 0 {
		at := heap.Pop(&open).(reached)
		if at.distance >= distance[at.vertex] {
			continue
		}
		distance[at.vertex] = at.distance
		for _, i := range m.vertices[at.vertex].segments {
			seg := &m.segments[i]
			direction, w := seg.from(at.vertex)
			length := m.length(seg) + 0.01 // Even a segment of no length must have a slope.
			switch {
			case ways[seg.Way] && seg.lanes != [2]int{}:
			case seg.lanes[1-direction] > 0:
				length *= detour
			default:
				continue
			}
			if !m.vertices[w].inside {
				length *= outsideWeight
			}
			heap.Push(&open, reached{w, at.distance + length})
		}
	}
	return distance
}

// outsideWeight makes the way beyond the border count for next to nothing.
const outsideWeight = 1e-4

type reached struct {
	vertex   int32
	distance float64
}

// frontier is a heap, nearest first.
type frontier []reached

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].distance < f[j].distance }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reached)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
