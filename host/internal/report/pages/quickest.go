package pages

import (
	"fmt"

	"github.com/outflow-opt/outflow/core/network"
	"github.com/outflow-opt/outflow/host/internal/job"
	"github.com/outflow-opt/outflow/host/internal/quickestout"
	"github.com/outflow-opt/outflow/host/internal/report"
	"github.com/outflow-opt/outflow/host/internal/report/chart"
	"github.com/outflow-opt/outflow/host/internal/report/svg"
)

// Quickest returns the report on a flow over time.
func Quickest(r *quickestout.Result, net *network.Network) *report.Page {
	p := &report.Page{Header: r.Header, Answer: tidy(r.Answer(), exactDigits), Warnings: r.Warnings}
	p.Fact(exact(float64(r.Value)), "arrive")
	p.Fact(whole(r.LastDeparture), "step of the last departure")
	p.Fact(whole(r.Time), "step of the last arrival")
	p.Fact(whole(len(r.Routes)), "timed routes")
	p.Fact(whole(len(net.Edges)), "edges")
	if x := r.Rounding; x != nil {
		p.Context = fmt.Sprintf("Rounding to whole steps took %s off the travel times and added %s to the capacities.", percent(x.TimeShare), percent(x.CapacityShare))
	}
	if r.Value == 0 {
		return p
	}
	time, step := chart.Axis{Label: "time (steps)", Zero: true, Whole: true}, 1.0
	if r.StepSeconds > 0 {
		time, step = chart.Axis{Label: "time (minutes)", Zero: true}, r.StepSeconds/60
	}
	supply := net.Supply
	if r.Horizon != nil {
		supply = nil // It may only stand in for "as much as fits".
	}
	progress[quickestout.Amount]{net, supply, r.Departures, r.Arrivals, step}.draw(p, "Departures and arrivals", time, "total amount")
	p.Figure("rates", "How fast the flow moves", "Where arrivals run level, the network passes all that it can, or all that is ready.", chart.XY{
		X: time, Y: chart.Axis{Label: "amount in a step", Zero: true}, Height: 240,
		Series: []chart.Series{rate("arriving", svg.Blue, r.Arrivals, step), rate("setting out", svg.Orange, r.Departures, step)},
	}.Draw())
	switch {
	case r.SinglePath && len(r.Routes) > 0:
		p.Table("The path", fmt.Sprintf("Its edges, from %s to %s.", r.Routes[0].Source, r.Routes[0].Sink), "edge").Fill(len(r.Path), func(i int) []any { return []any{r.Path[i]} })
	case r.Status != job.Optimal || r.Cut == nil:
	case len(r.Bottlenecks) == 0:
		p.Context += " No edge is a bottleneck: release and travel times decide."
	default:
		showCut(p, r, time, step)
	}
	return p
}

// progress holds the totals by each step, and a step's length on the time axis. The supply may be nil.
type progress[T number] struct {
	net               *network.Network
	supply            []network.Supply
	departed, arrived []T
	step              float64
}

func (g progress[T]) draw(p *report.Page, title string, time chart.Axis, unit string) {
	series := []chart.Series{g.curve("arrived", svg.Blue, g.arrived), g.curve("set out", svg.Orange, g.departed)}
	caption := "Those who have set out but not arrived are under way."
	if g.supply != nil {
		ready := make([]T, len(g.arrived))
		for _, s := range g.supply {
			if int(s.Time) < len(ready) {
				ready[s.Time] += T(g.net.Real(s.Amount))
			}
		}
		for t := 1; t < len(ready); t++ {
			ready[t] += ready[t-1]
		}
		series = append(series, g.curve("ready", svg.Grey, ready))
		series[2].Dashed, caption = true, caption+" Those who are ready but have not set out wait at their start."
	}
	p.Figure("arrivals", title, caption, chart.XY{X: time, Y: chart.Axis{Label: unit, Zero: true, Whole: g.net.Decimals == 0}, Series: series}.Draw())
}

func (g progress[T]) curve(name string, colour svg.Colour, totals []T) chart.Series {
	s, stride := chart.Series{Name: name, Colour: colour}, len(totals)/1000+1
	if len(totals) <= 60 {
		s.Kind = chart.Steps
	}
	for t := (len(totals) - 1) % stride; t < len(totals); t += stride {
		s.Add(g.step*float64(t), float64(totals[t]))
	}
	return s
}

// rate turns totals into the mean amount of a step, over spans wide enough to see.
func rate(name string, colour svg.Colour, totals []quickestout.Amount, step float64) chart.Series {
	s, span, before := chart.Series{Name: name, Kind: chart.Steps, Colour: colour}, len(totals)/120+1, quickestout.Amount(0)
	for t := 0; t < len(totals); t += span {
		last := min(t+span, len(totals)) - 1
		s.Add(step*float64(t), float64(totals[last]-before)/float64(last+1-t))
		before = totals[last]
	}
	s.Add(step*float64(len(totals)), 0)
	return s
}

func showCut(p *report.Page, r *quickestout.Result, time chart.Axis, step float64) {
	bars := each(first(r.Bottlenecks, 16), func(b quickestout.Bottleneck) chart.Bar {
		return chart.Bar{Name: svg.Short(b.From, 22) + " → " + svg.Short(b.To, 22), Note: "carries " + exact(float64(b.Amount)), From: step * float64(b.First), To: step * float64(b.Last+1)}
	})
	caption := fmt.Sprintf("Each bar is a time in which an edge must be full. These edges let no more than %s arrive by step %s; widening any other would not raise that.",
		exact(float64(r.Cut.Capacity)), whole(r.Cut.Horizon))
	if len(bars) < len(r.Bottlenecks) {
		caption += fmt.Sprintf(" Here are the %d of %s that carry most.", len(bars), whole(len(r.Bottlenecks)))
	}
	p.Figure("bottlenecks", "The bottlenecks", caption, chart.Bars(time, svg.Vermillion, bars))
	p.Table("The bottlenecks in numbers", "Capacities are for one step. bottlenecks.csv has the same rows.",
		"edge", "from", "to", "#capacity", "#full from step", "#to step", "#carries").Fill(len(r.Bottlenecks), func(i int) []any {
		b := r.Bottlenecks[i]
		return []any{b.Edge, b.From, b.To, float64(b.Capacity), whole(b.First), whole(b.Last), float64(b.Amount)}
	})
}
