package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// shading is a part of a chart, and its key.
type shading struct {
	polygons []result.Polygon
	key      figure.Key
}

// shadings returns the parts of c: its classes, or its regions, or else where it is stable.
func shadings(c result.Chart) (parts []shading) {
	add := func(polygons []result.Polygon, text string, fill figure.Colour) {
		if len(polygons) > 0 {
			parts = append(parts, shading{polygons, figure.Key{Text: figure.Plain(text), Fill: fill, Common: true}})
		}
	}
	if len(c.Regions) == 0 {
		add(c.Stable, "stable", tint(hue(5), 0.3))
	}
	regions := slices.SortedStableFunc(slices.Values(c.Regions), func(a, b result.Region) int {
		return cmp.Or(cmp.Compare(a.Class, b.Class), a.Solutions.Stable-b.Solutions.Stable, a.Solutions.Unstable-b.Solutions.Unstable)
	})
	for _, g := range regions {
		switch n := g.Solutions; g.Class {
		case "stable":
			add(g.Polygons, "stable for every delay", tint(hue(5), 0.45))
		case "switching":
			add(g.Polygons, "stable for some delays", tint(hue(4), 0.25))
		case "unstable":
			add(g.Polygons, "unstable for every delay", tint(black, 0.05))
		default:
			// The hue counts the stable solutions, and the strength the unstable ones.
			base := [...]figure.Colour{tint(black, 0.42), hue(5), hue(4), hue(2), hue(3)}[min(n.Stable, 4)]
			add(g.Polygons, fmt.Sprintf("%d stable, %d unstable", n.Stable, n.Unstable), tint(base, 1-0.82*math.Pow(0.68, float64(n.Unstable))))
		}
	}
	return parts
}

// shade draws the parts of c, and reports whether the axes are functions of its parameters.
func (d *drawing) shade(c result.Chart) bool {
	plane := result.Branch{Vary: c.Vary, Ends: [2]result.End{{Parameters: c.Parameters}}}
	place := func(polygon result.Polygon) []r2.Vec {
		// The axes may bend a straight edge, so it is divided. On a logarithmic one, it follows the drawn curve as it is.
		pieces := 8
		if d.X.Scale.Log || d.Y.Scale.Log {
			pieces = 1
		}
		points := make([]result.Point, 0, pieces*len(polygon))
		for i, a := range polygon {
			b := polygon[(i+1)%len(polygon)]
			for k := range pieces {
				t := float64(k) / float64(pieces)
				at := result.Named[float64]{Names: c.Vary, Values: []float64{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}}
				points = append(points, result.Point{Parameters: at})
			}
		}
		return places(plane, points, d.x, d.y, "")
	}
	known := func(s symbol) bool { return s.name == "pi" || slices.Contains(c.Parameters.Names, s.String()) }
	for _, q := range []*quantity{d.x, d.y} {
		if !varies(plane, q) || slices.ContainsFunc(q.symbols, func(s symbol) bool { return !known(s) }) {
			return false
		}
	}
	for _, part := range shadings(c) {
		area := figure.Area{Colour: part.key.Fill}
		if len(c.Curves) == 0 {
			area.Edge = figure.Pen{Colour: black, Width: 0.6}
		}
		for _, polygon := range part.polygons {
			area.Rings = append(area.Rings, place(polygon))
		}
		d.Areas, d.Keys = append(d.Areas, area), append(d.Keys, part.key)
	}
	return true
}
