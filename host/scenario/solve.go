package scenario

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/quickest"
)

// Plan is a solved scenario. The flow's nodes and edges are the model's nodes and links.
type Plan struct {
	Outcome
	Network *network.Network
	Flow    *quickest.Result
	// EarliestArrival says that the flow was to get every car out early, not only the last.
	EarliestArrival bool
}

// Outcome is the little that a sweep keeps of a plan. Sweeps store it as JSON.
type Outcome struct {
	Scenario
	Optimal bool `json:"optimal"`
	// Time is the step in which the last car is out, and Bound one before which it cannot be.
	Time        int     `json:"time"`
	Bound       int     `json:"bound"`
	StepSeconds float64 `json:"step_seconds"`
	// TownTimes holds the step in which each town's last car is out.
	TownTimes  []int   `json:"town_times"`
	Allocation []Share `json:"allocation"`
	// Loads lists the roads that carry cars, by link.
	Loads       []Load       `json:"loads"`
	Bottlenecks []Bottleneck `json:"bottlenecks"`
}

// Share is the cars that go from a town to an exit, both given by their index in the model.
type Share struct {
	Town int   `json:"town"`
	Exit int   `json:"exit"`
	Cars int64 `json:"cars"`
}

// Load is the cars on a link, and its capacity in a step. Their ratio is equation (6.13).
type Load struct {
	Link     int   `json:"link"`
	Cars     int64 `json:"cars"`
	Capacity int64 `json:"capacity"`
}

// Bottleneck is a link of the cut that proves the time: to finish sooner, more
// would have to pass such links between their steps First and Last than they can take.
type Bottleneck struct {
	Link int `json:"link"`
	// Road names the link's narrowest piece.
	Road  string `json:"road"`
	First int    `json:"first"`
	Last  int    `json:"last"`
	Cars  int64  `json:"cars"`
}

// Minutes converts steps.
func (o *Outcome) Minutes(steps int) float64 { return float64(steps) * o.StepSeconds / 60 }

// Solve finds the quickest evacuation. If ctx ends first, the plan is complete but may not be optimal.
func (m *Model) Solve(ctx context.Context, s Scenario, rules Rules) (*Plan, error) {
	net, step, err := m.Network(s, rules)
	if err != nil {
		return nil, err
	}
	flow, err := quickest.Solve(ctx, net, quickest.Options{EarliestArrival: !rules.LastCarOnly})
	if err != nil {
		return nil, err
	}
	o := Outcome{Scenario: s, Optimal: flow.Optimal, Time: flow.Time, Bound: int(flow.Bound), StepSeconds: step.Seconds()}
	o.TownTimes, o.Allocation = m.allocate(flow.Routes)
	for i, cars := range flow.Loads(net) {
		if cars > 0 && !m.Links[i].Access {
			o.Loads = append(o.Loads, Load{i, cars, net.Edges[i].Capacity})
		}
	}
	for _, b := range flow.Bottlenecks {
		if link := &m.Links[b.Edge]; !link.Access {
			piece, _ := link.narrowest(s, rules.Capacity)
			o.Bottlenecks = append(o.Bottlenecks, Bottleneck{int(b.Edge), piece.Label(), int(b.First), int(b.Last), b.Amount})
		}
	}
	return &Plan{Outcome: o, Network: net, Flow: flow, EarliestArrival: !rules.LastCarOnly}, nil
}

// ends gives each town's and each exit's node its index among its kind.
func (m *Model) ends() []int {
	index := make([]int, len(m.Nodes))
	for i, town := range m.Towns {
		index[town.Node] = i
	}
	for i, exit := range m.Exits {
		index[exit.Node] = i
	}
	return index
}

func (m *Model) allocate(routes []quickest.Route) (townTimes []int, shares []Share) {
	index, cars := m.ends(), map[Share]int64{}
	townTimes = make([]int, len(m.Towns))
	for _, r := range routes {
		town := index[r.Source]
		townTimes[town] = max(townTimes[town], int(r.Departures[len(r.Departures)-1].Time+r.Duration))
		cars[Share{Town: town, Exit: index[r.Sink]}] += r.Amount()
	}
	shares = slices.SortedFunc(maps.Keys(cars), func(a, b Share) int { return cmp.Or(a.Town-b.Town, a.Exit-b.Exit) })
	for i := range shares {
		shares[i].Cars = cars[shares[i]]
	}
	return townTimes, shares
}

// Route is a way from a town to an exit, whatever its timetable.
type Route struct {
	Town, Exit int
	Links      []int32
	Cars       int64
	// First is the step of the first departure, and Last that of the last arrival.
	First, Last int
}

// Routes returns a plan's routes by town, the busiest first.
func (m *Model) Routes(p *Plan) []Route {
	index := m.ends()
	timed := slices.Clone(p.Flow.Routes)
	slices.SortFunc(timed, func(a, b quickest.Route) int { return slices.Compare(a.Edges, b.Edges) })
	var routes []Route
	for i, r := range timed {
		if i == 0 || !slices.Equal(r.Edges, timed[i-1].Edges) {
			routes = append(routes, Route{Town: index[r.Source], Exit: index[r.Sink], Links: r.Edges, First: p.Time})
		}
		route := &routes[len(routes)-1]
		route.Cars += r.Amount()
		route.First = min(route.First, int(r.Departures[0].Time))
		route.Last = max(route.Last, int(r.Departures[len(r.Departures)-1].Time+r.Duration))
	}
	slices.SortStableFunc(routes, func(a, b Route) int { return cmp.Or(a.Town-b.Town, cmp.Compare(b.Cars, a.Cars)) })
	return routes
}
