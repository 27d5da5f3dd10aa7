package hazard

import "math"

// metresPerDegree is along a meridian of the mean Earth.
const metresPerDegree = 6371008.8 * math.Pi / 180

// Project returns where p lies on the plane of a [Request] with this origin. The projection
// is equirectangular: 50 km from an origin in middle latitudes, lengths are off by about 1%.
func (origin LatLon) Project(p LatLon) Point {
	east := math.Remainder(p.Lon-origin.Lon, 360)
	return Point{X: east * metresPerDegree * math.Cos(origin.Lat*math.Pi/180), Y: (p.Lat - origin.Lat) * metresPerDegree}
}

// Locate is the inverse of [LatLon.Project].
func (origin LatLon) Locate(p Point) LatLon {
	east := p.X / metresPerDegree / math.Cos(origin.Lat*math.Pi/180)
	return LatLon{Lat: origin.Lat + p.Y/metresPerDegree, Lon: math.Remainder(origin.Lon+east, 360)}
}
