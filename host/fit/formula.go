package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Parameters describe a fitted formula. With PF, SF and Λ for a scenario's factors,
// the time is a blend of two extremes:
//
//	queueing  Waiting / (PF · U(SF)) + Travel / SF + QueueDelay · Λ
//	flowing   FreeDelay · Λ + FreeTravel / SF
//
// [Thesis] has QueueDelay 0, FreeDelay 1 and FreeTravel = Travel, and takes the larger.
type Parameters struct {
	// Waiting and Travel are the thesis's A′ and A, in minutes.
	Waiting    float64 `json:"waiting_min"`
	Travel     float64 `json:"travel_min"`
	QueueDelay float64 `json:"queue_delay"`
	FreeDelay  float64 `json:"free_delay"`
	FreeTravel float64 `json:"free_travel_min"`
	// Blend is the p of the p-norm that joins the extremes; 0 stands for the larger of them.
	Blend float64 `json:"blend,omitempty"`
	// Outflow is U. Times determine only A′/U, so U is scaled to a peak of 1.
	Outflow []Outflow `json:"outflow"`
}

// Outflow is the thesis's U(SF) at one speed factor.
type Outflow struct {
	SpeedFactor float64 `json:"speed_factor"`
	Share       float64 `json:"share"`
}

// Parameters returns the parameters of m's formula.
func (m *Model) Parameters() Parameters {
	f := m.formula
	p := f.Parameters
	waiting := make([]float64, len(f.knots))
	for k, knot := range f.knots {
		waiting[k] = math.Exp(f.crowding[k]) / knot
	}
	p.Waiting = slices.Min(waiting)
	for k, knot := range f.knots {
		p.Outflow = append(p.Outflow, Outflow{knot, p.Waiting / waiting[k]})
	}
	return p
}

// formula is the time as a function of the scenario.
type formula struct {
	Parameters
	// crowding is log(A′·SF/U) at the speed factors in knots, and a parabola between them.
	// It is constant where U grows in step with the speed, and bends gently elsewhere.
	knots, crowding []float64
}

const (
	maxKnots = 24
	// maxSlope limits how fast crowding may grow beyond the knots.
	maxSlope = 3
)

func (f *formula) minutes(s Scenario) float64 {
	queueing := (math.Exp(f.crowdingAt(s.SpeedFactor))/s.PeopleFactor+f.Travel)/s.SpeedFactor + f.QueueDelay*s.Delay
	flowing := f.FreeDelay*s.Delay + f.FreeTravel/s.SpeedFactor
	larger := max(queueing, flowing)
	if f.Blend == 0 {
		return larger
	}
	return larger * math.Pow(1+math.Pow(min(queueing, flowing)/larger, f.Blend), 1/f.Blend)
}

func (f *formula) crowdingAt(speedFactor float64) float64 {
	last := len(f.knots) - 1
	if last == 0 {
		return f.crowding[0]
	}
	k, _ := slices.BinarySearch(f.knots, speedFactor)
	if k > 0 && k <= last {
		return f.crowding[k] + (f.slope(k)+f.bend(k)*(speedFactor-f.knots[k-1]))*(speedFactor-f.knots[k])
	}
	end := min(k, last)
	return f.crowding[end] + min(max(f.slope(max(end, 1)), 0), maxSlope)*max(-1, min(1, speedFactor-f.knots[end]))
}

// slope is that of crowding between the knots k-1 and k.
func (f *formula) slope(k int) float64 {
	return (f.crowding[k] - f.crowding[k-1]) / (f.knots[k] - f.knots[k-1])
}

// bend is the curvature between the knots k-1 and k: the gentler of those at the
// two, or none if they disagree, so that a kink or noise causes no overshoot.
func (f *formula) bend(k int) float64 {
	last := len(f.knots) - 1
	if last < 2 {
		return 0
	}
	at := func(k int) float64 {
		k = min(max(k, 1), last-1)
		return (f.slope(k+1) - f.slope(k)) / (f.knots[k+1] - f.knots[k-1])
	}
	left, right := at(k-1), at(k)
	return max(0, min(left, right, maxSlope)) + min(0, max(left, right, -maxSlope))
}

// The unknowns of a fit are logarithms, which keeps the parameters positive.
// Crowding at each knot follows these.
const (
	xTravel = iota
	xFreeTravel
	xQueueDelay
	xFreeDelay
	xBlend
	xCrowding
)

// problem is the least-squares problem of one formula.
type problem struct {
	samples []Sample
	refined bool
	knots   []float64
	// prior holds the unknowns as they are assumed before the fit.
	prior []float64
}

// fitFormula tries a few starts, since which extreme a sample belongs to makes for local minima.
func fitFormula(samples []Sample, refined bool) *formula {
	p := newProblem(slices.SortedFunc(slices.Values(samples), byScenario), refined)
	var best []float64
	least := math.Inf(1)
	for _, shift := range []float64{0, -1.5, 1} {
		start := slices.Clone(p.prior)
		start[xTravel] += shift
		if x, sum := leastSquares(p.residuals, start); best == nil || sum < least {
			best, least = x, sum
		}
	}
	return p.formula(best)
}

func newProblem(samples []Sample, refined bool) *problem {
	p := &problem{samples: samples, refined: refined, knots: knots(levels(samples, speed))}
	// Without better knowledge, a quarter of the time that the delay leaves is travel, and the rest waiting.
	travel, crowding := math.Inf(1), 0.0
	for _, s := range samples {
		atFullSpeed := max(s.Minutes-s.Delay/2, s.Minutes/4) * s.SpeedFactor
		travel = min(travel, atFullSpeed/4)
		crowding += math.Log(0.75*atFullSpeed*s.PeopleFactor) / float64(len(samples))
	}
	p.prior = []float64{xTravel: math.Log(travel), xQueueDelay: math.Log(0.1), xBlend: math.Log(6)}
	p.prior = append(p.prior, slices.Repeat([]float64{crowding}, len(p.knots))...)
	return p
}

// knots thins out speed factors that are many, or too close to tell a slope.
func knots(speeds []float64) (kept []float64) {
	gap := 0.01
	if len(speeds) > maxKnots {
		gap = max(gap, math.Log(speeds[len(speeds)-1]/speeds[0])/maxKnots)
	}
	for _, s := range speeds {
		if len(kept) == 0 || math.Log(s/kept[len(kept)-1]) >= gap {
			kept = append(kept, s)
		}
	}
	kept[len(kept)-1] = speeds[len(speeds)-1]
	return kept
}

func (p *problem) formula(x []float64) *formula {
	f := &formula{knots: p.knots, crowding: x[xCrowding:]}
	f.Travel = math.Exp(x[xTravel])
	f.FreeTravel, f.FreeDelay = f.Travel, 1
	if p.refined {
		f.FreeTravel *= math.Exp(x[xFreeTravel])
		f.QueueDelay, f.FreeDelay, f.Blend = math.Exp(x[xQueueDelay]), math.Exp(x[xFreeDelay]), 1+math.Exp(x[xBlend])
	}
	return f
}

// pulls weigh each unknown's distance from its prior against a sample's relative
// error. They are weak: they settle only what the samples leave open.
var pulls = [...]float64{xTravel: 0.003, xFreeTravel: 0.01, xQueueDelay: 0.003, xFreeDelay: 0.03, xBlend: 0.005}

const (
	levelPull = 0.001
	bendPull  = 0.005
)

// residuals appends the samples' errors, and then the pulls.
func (p *problem) residuals(r, x []float64) []float64 {
	f := p.formula(x)
	for _, s := range p.samples {
		r = append(r, math.Log(f.minutes(s.Scenario)/s.Minutes))
	}
	for i, pull := range pulls {
		r = append(r, pull*(x[i]-p.prior[i]))
	}
	r = append(r, levelPull*(floats.Sum(f.crowding)/float64(len(f.crowding))-p.prior[xCrowding]))
	for k := 1; k < len(f.knots); k++ {
		r = append(r, levelPull*f.slope(k))
		if k > 1 {
			r = append(r, bendPull*(f.slope(k)-f.slope(k-1)))
		}
	}
	return r
}
