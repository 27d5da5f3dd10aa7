package gas

import (
	"context"
	"math"

	"github.com/rs/zerolog"

	"github.com/outflow-opt/outflow/core/hazard"
	"github.com/outflow-opt/outflow/internal/fault"
)

// farthest is how far from the network a release may be, in metres. Beyond it
// the position is surely a slip, and a plane with one wind is no model.
const farthest = 100e3

// Scene is the options laid over a network.
type Scene struct {
	Releases    []Release
	Wind        Wind
	Diffusivity float64
	// TopSpeed is that of the wind. A model with a wind of its own raises it.
	TopSpeed float64
	// Network holds all edges.
	Network Box
	// End is when the last traveller leaves an edge, in seconds.
	End float64

	height, threshold float64
	req               hazard.Request
}

// Release puts Mass into the air, evenly from Start to End, as a Gaussian of standard deviation Radius.
type Release struct {
	At                       hazard.Point
	Mass, Start, End, Radius float64
}

// Box is a rectangle. One whose Min lies beyond its Max is empty.
type Box struct{ Min, Max hazard.Point }

// NoBox returns the empty box.
func NoBox() Box {
	inf := math.Inf(1)
	return Box{hazard.Point{X: inf, Y: inf}, hazard.Point{X: -inf, Y: -inf}}
}

// Around returns the square that reaches this far from p.
func Around(p hazard.Point, reach float64) Box {
	return Box{hazard.Point{X: p.X - reach, Y: p.Y - reach}, hazard.Point{X: p.X + reach, Y: p.Y + reach}}
}

// Union returns the least box that holds both.
func (b Box) Union(c Box) Box {
	return Box{
		hazard.Point{X: min(b.Min.X, c.Min.X), Y: min(b.Min.Y, c.Min.Y)},
		hazard.Point{X: max(b.Max.X, c.Max.X), Y: max(b.Max.Y, c.Max.Y)},
	}
}

// Meets tells whether the boxes come within gap of each other along both axes.
func (b Box) Meets(c Box, gap float64) bool {
	return b.Min.X <= c.Max.X+gap && c.Min.X <= b.Max.X+gap && b.Min.Y <= c.Max.Y+gap && c.Min.Y <= b.Max.Y+gap
}

func (b Box) distance(p hazard.Point) float64 {
	return math.Hypot(max(b.Min.X-p.X, 0, p.X-b.Max.X), max(b.Min.Y-p.Y, 0, p.Y-b.Max.Y))
}

// NewScene places checked options on a network.
func NewScene(ctx context.Context, o Options, req hazard.Request) (*Scene, error) {
	wind, err := newWind(o.Winds)
	if err != nil {
		return nil, err
	}
	s := &Scene{Wind: wind, Diffusivity: o.Diffusivity, TopSpeed: wind.topSpeed(), Network: NoBox(), height: o.Height, threshold: o.Threshold, req: req}
	for _, e := range req.Edges {
		s.End = max(s.End, float64(req.Steps-1+e.Time)*req.StepSeconds)
		for _, p := range e.Shape {
			s.Network = s.Network.Union(Around(p, 0))
		}
	}
	for i, r := range o.Releases {
		at, err := s.place(ctx, i+1, r)
		if err != nil {
			return nil, err
		}
		s.Releases = append(s.Releases, Release{At: at, Mass: r.Mass, Start: r.Start, End: r.Start + r.Duration, Radius: r.Radius})
	}
	return s, nil
}

func (s *Scene) place(ctx context.Context, number int, r ReleaseOptions) (at hazard.Point, err error) {
	switch {
	case r.X != nil:
		at = hazard.Point{X: *r.X, Y: *r.Y}
	case s.req.Origin == nil:
		return at, fault.New("release %d has a latitude and longitude, but the network is not on a map; give x and y in metres", number)
	default:
		at = s.req.Origin.Project(hazard.LatLon{Lat: *r.Lat, Lon: *r.Lon})
	}
	b := s.Network
	switch away := b.distance(at); {
	case len(s.req.Edges) == 0:
	case away > farthest && r.X == nil:
		low, high := s.req.Origin.Locate(b.Min), s.req.Origin.Locate(b.Max)
		return at, fault.New("release %d is %.0f km from the network, which spans lat %.4f to %.4f and lon %.4f to %.4f",
			number, away/1000, low.Lat, high.Lat, low.Lon, high.Lon)
	case away > farthest:
		return at, fault.New("release %d is %.0f km from the network, which spans x %.0f to %.0f and y %.0f to %.0f",
			number, away/1000, b.Min.X, b.Max.X, b.Min.Y, b.Max.Y)
	case away > max(1000, b.Max.X-b.Min.X, b.Max.Y-b.Min.Y):
		zerolog.Ctx(ctx).Warn().Msgf("release %d is %.1f km from the network; check its position", number, away/1000)
	}
	return at, nil
}

// Variance returns that of a release's gas at some age, along one axis.
func (s *Scene) Variance(r Release, age float64) float64 {
	return r.Radius*r.Radius + 2*s.Diffusivity*age
}

// narrowest returns the least standard deviation of any gas in the air between two times.
func (s *Scene) narrowest(from, to float64) float64 {
	least := math.Inf(1)
	for _, r := range s.Releases {
		if r.Start < to {
			least = min(least, s.Variance(r, max(from-r.End, 0)))
		}
	}
	return math.Sqrt(least)
}
