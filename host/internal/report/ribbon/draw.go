package ribbon

import (
	"cmp"
	"slices"

	"github.com/outflow-opt/outflow/host/internal/report/svg"
)

const (
	margin = 24 // above and below, for names
)

// picture is a graph with its scale.
type picture struct {
	*Graph
	svg.Labels
	// left is the x of the first column, pitch the distance between columns, and reach half of a node's width.
	left, pitch, reach float64
}

// Draw draws the graph, once, with so many pixels for each unit of the paths' widths. It needs at least two layers.
func (g *Graph) Draw(width, scale float64) *svg.Drawing {
	untangle(g.columns)
	g.measure(scale)
	height := settle(g.columns, min(36, max(10, 300/float64(g.Depth()))))
	g.plug()
	p := &picture{Graph: g, Labels: svg.Labels{Drawing: &svg.Drawing{Width: width, Height: height + 2*margin}}}
	right := 0.0
	for _, path := range g.paths {
		right = max(right, svg.Font{Bold: true}.Width(path.Label)+8)
	}
	p.reach = min(17, width/float64(len(g.columns))/2.6)
	p.left = p.reach + 8
	p.pitch = (width - p.left - p.reach - right) / float64(len(g.columns)-1)
	for _, v := range g.nodes {
		p.Tip(v.name, func() { p.Rect(p.box(v), min(5, p.reach/2), svg.Style{Fill: svg.Rule, Stroke: svg.Grey, Width: 0.6}) })
		p.Reserve(p.box(v))
	}
	for i := range slices.Backward(g.paths) {
		p.ribbon(i)
	}
	p.name()
	return p.Drawing
}

// measure sets the widths of the lanes and the heights of the spots.
func (g *Graph) measure(scale float64) {
	for _, l := range g.links {
		total := 0.0
		for _, a := range l.lanes {
			a.width = max(2.5, scale*g.paths[a.path].Width)
			a.offset, total = total+a.width/2, total+a.width
		}
		for _, a := range l.lanes {
			a.offset -= total / 2
		}
		for _, s := range l.way[1 : len(l.way)-1] {
			s.height = total
		}
		first, last := l.way[0], l.way[len(l.way)-1]
		first.sides[1], last.sides[0] = append(first.sides[1], l.lanes...), append(last.sides[0], l.lanes...)
	}
	for _, v := range g.nodes {
		v.height = max(thickness(v.sides[0]), thickness(v.sides[1]))
	}
}

func thickness(lanes []*lane) (total float64) {
	for _, a := range lanes {
		total += a.width
	}
	return total
}

// plug stacks the lanes on each side of a node in the order in which they come.
func (g *Graph) plug() {
	for _, v := range g.nodes {
		for side, lanes := range v.sides {
			next := func(a *lane) float64 { return [2]*spot{a.way[len(a.way)-2], a.way[1]}[side].y }
			slices.SortStableFunc(lanes, func(a, b *lane) int { return cmp.Compare(next(a), next(b)) })
			y := v.y - thickness(lanes)/2
			for _, a := range lanes {
				a.ends[1-side], y = y+a.width/2, y+a.width
			}
		}
	}
}

func (p *picture) at(s *spot) svg.Point {
	return svg.Point{X: p.left + p.pitch*float64(s.column), Y: margin + s.y}
}

func (p *picture) box(v *spot) svg.Box {
	return svg.Box{X: p.at(v).X - p.reach, Y: p.at(v).Y - v.height/2 - 4, W: 2 * p.reach, H: v.height + 8}
}

// course returns the points of a lane, in the direction of travel.
func (p *picture) course(a *lane) []svg.Point {
	points := make([]svg.Point, len(a.way))
	for i, s := range a.way {
		points[i] = p.at(s).Plus(0, a.offset)
	}
	last := len(points) - 1
	points[0] = svg.Point{X: points[0].X + p.reach, Y: margin + a.ends[0]}
	points[last] = svg.Point{X: points[last].X - p.reach, Y: margin + a.ends[1]}
	if a.backward {
		slices.Reverse(points)
	}
	return points
}

func (p *picture) ribbon(i int) {
	path, lanes := p.paths[i], p.lanes[i]
	if len(lanes) == 0 {
		return
	}
	var line svg.Path
	start := p.course(lanes[0])[0]
	pen := start
	bend := func(x float64, to svg.Point) {
		line.Curve(svg.Point{X: x, Y: pen.Y}, svg.Point{X: x, Y: to.Y}, to)
		pen = to
	}
	cycle, stub := lanes[0].from == lanes[len(lanes)-1].to, p.at(lanes[0].from).X
	if line.Move(start); !cycle {
		line.Move(svg.Point{X: stub, Y: start.Y}).Line(start)
	}
	for j, a := range lanes {
		points := p.course(a)
		if j > 0 {
			bend(p.at(a.from).X, points[0])
		}
		for _, to := range points[1:] {
			bend((pen.X+to.X)/2, to)
		}
	}
	end := p.at(lanes[len(lanes)-1].to).X
	if cycle {
		bend(end, start)
	} else {
		line.Line(svg.Point{X: end, Y: pen.Y})
	}
	p.Tip(path.Tip, func() {
		p.Path(&line, svg.Style{Stroke: svg.White, Width: lanes[0].width + 0.4, Butt: true})
		p.Path(&line, svg.Style{Stroke: path.Colour, Width: lanes[0].width - 1, Butt: true})
		for _, a := range lanes {
			if at := p.course(a)[1]; a.backward {
				p.Line(svg.Style{Stroke: svg.Ink, Width: 1.3}, at.Plus(2, -3.5), at.Plus(-2, 0), at.Plus(2, 3.5))
			}
		}
	})
}

// name labels what there is room for: the paths' ends first, then nodes, then links.
func (p *picture) name() {
	for i, lanes := range p.lanes {
		if n := len(lanes); n > 0 && len(lanes[n-1].to.sides[1]) == 0 && lanes[0].from != lanes[n-1].to {
			end := svg.Point{X: p.at(lanes[n-1].to).X + p.reach + 5, Y: margin + lanes[n-1].ends[1]}
			p.Try(end, p.paths[i].Label, svg.Font{Size: 11, Bold: true, Halo: true})
		}
	}
	for _, v := range p.nodes {
		font, text := svg.Font{Anchor: 0.5, Halo: true}, svg.Short(v.name, 18)
		half := font.Width(text)/2 + 2
		at := svg.Point{X: min(max(p.at(v).X, half), p.Width-half), Y: p.at(v).Y}
		if !p.Try(at.Plus(0, -v.height/2-13), text, font) {
			p.Try(at.Plus(0, v.height/2+13), text, font)
		}
	}
	for _, l := range p.links {
		if s := l.way[len(l.way)/2]; l.label != "" {
			p.Try(p.at(s).Plus(0, -s.height/2-8), l.label, svg.Font{Size: 11, Colour: svg.Muted, Anchor: 0.5, Halo: true})
		}
	}
}
