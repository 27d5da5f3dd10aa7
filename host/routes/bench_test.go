package routes

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/outflow-opt/outflow/core/network"
)

// cloudyGrid has sinks in two corners, and a cloud that crosses it.
func cloudyGrid(side, steps int) Problem {
	r, n := rand.New(rand.NewPCG(1, 4)), &network.Network{Sinks: []int32{0, int32(side - 1)}}
	for v := range side * side {
		n.Nodes = append(n.Nodes, strconv.Itoa(v))
		for _, w := range []int{v - side, v + side, v - 1, v + 1} {
			if w >= 0 && w < side*side && (w/side == v/side || w%side == v%side) {
				n.Edges = append(n.Edges, network.Edge{From: int32(v), To: int32(w), Capacity: 1, Time: 1 + r.Int32N(3)})
			}
		}
	}
	costs := make(Costs, steps)
	for t := range costs {
		for _, e := range n.Edges {
			dx, dy := float64(int(e.From)/side)-float64(side*(steps-t))/float64(steps), float64(int(e.From)%side-side/2)
			costs[t] = append(costs[t], float64(e.Time)*math.Exp(-(dx*dx+dy*dy)/float64(4+t)))
		}
	}
	return Problem{n, costs}
}

// perSource is the thesis's way (Remark 7.13): a Dijkstra search from each source on the time-expanded
// network. It returns the exposures and the time of the searches alone, each of which stops at the sink.
func perSource(p Problem) (exposures []float64, took time.Duration) {
	nodes, sink, out := len(p.Network.Nodes), p.Network.IsSink(), simple.Node(-1)
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for t, row := range p.Costs {
		for e, edge := range p.Network.Edges {
			from, to := simple.Node(t*nodes+int(edge.From)), out
			if next := t + int(edge.Time); !sink[edge.To] && next < len(p.Costs) {
				to = simple.Node(next*nodes + int(edge.To))
			}
			if old, _ := g.Weight(from.ID(), to.ID()); !sink[edge.From] && row[e] < old {
				g.SetWeightedEdge(simple.WeightedEdge{F: from, T: to, W: row[e]})
			}
		}
	}
	begin := time.Now()
	for v := range nodes {
		if !sink[v] {
			_, exposure := path.DijkstraFromTo(simple.Node(v), out, g)
			exposures = append(exposures, exposure)
		}
	}
	return exposures, time.Since(begin)
}

func agree(choices []Choice, exposures []float64) bool {
	return slices.EqualFunc(choices, exposures, func(c Choice, want float64) bool { return math.Abs(c.Exposure-want) <= 1e-9*want })
}

func TestDynamicAgainstDijkstra(t *testing.T) {
	p := cloudyGrid(7, 25)
	choices, err := p.Find(t.Context(), Options{})
	if want, _ := perSource(p); err != nil || !agree(choices, want) {
		t.Errorf("got %v (%v), want %v", choices, err, want)
	}
}

// BenchmarkDynamic reports how many times as fast Find is for all nodes, and all that it allocates.
func BenchmarkDynamic(b *testing.B) {
	p := cloudyGrid(20, 120)
	want, baseline := perSource(p)
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	for b.Loop() {
		if choices, err := p.Find(b.Context(), Options{}); err != nil || !agree(choices, want) {
			b.Fatal("the two ways disagree", err)
		}
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(baseline)*float64(b.N)/float64(b.Elapsed()), "times-as-fast")
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6/float64(b.N), "MB/op")
}
