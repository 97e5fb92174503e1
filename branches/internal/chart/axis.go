package chart

import (
	"math"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/internal/planar"
)

// axis maps a range onto a side of the unit square, by the scale in which a branch steps along it. That is
// linear within the distance flat of zero, logarithmic from there to a twelfth of the range, and linear again beyond.
type axis struct {
	branch.Range
	flat float64 // infinite if the axis is linear throughout
}

const (
	// An axis is linear unless its range begins within nearZero of its length from zero, or holds zero and the equations
	// change within flatShare of it. The first lines are then followed again, so that takes more.
	nearZero, flatShare = 0.02, 5e-4

	// signedFlatShare takes its place for a parameter of both signs, which is no rate or amount, and seldom has decades.
	signedFlatShare = 1e-5

	// leastFlat is the share of its range below which an axis resolves no more.
	leastFlat = 1e-15
)

func newAxis(r branch.Range) axis {
	if gap := min(math.Abs(r.Low), math.Abs(r.High)); !r.Holds(0) && gap < nearZero*(r.High-r.Low) {
		return axis{r, gap}
	}
	return axis{r, math.Inf(1)}
}

// refine lets a linear axis resolve the small values at which the equations change along some branches, and reports whether there are any.
// It does so only once, since a curve that runs into the origin has smaller ones on every line that is nearer.
func (a *axis) refine(lines []*branch.Branch) bool {
	flat, width := a.flat, a.High-a.Low
	for _, b := range lines {
		if b.Flat > 0 {
			flat = min(flat, max(b.Flat, leastFlat*width))
		}
	}
	if !a.Holds(0) || !a.linear() || flat > flatShare*width || a.Low*a.High < 0 && flat > signedFlatShare*width {
		return false
	}
	a.flat = flat
	return true
}

func (a axis) linear() bool { return math.IsInf(a.flat, 1) }

// distance returns that from zero to x, in scales.
func (a axis) distance(x float64) float64 {
	d, outer := math.Abs(x), (a.High-a.Low)/branch.ScalePerDistance
	return math.Copysign(min(d/a.flat, 1)+math.Log(min(max(d, a.flat), outer)/a.flat)+max(d/outer-1, 0), x) / branch.ScalePerDistance
}

// length returns that of the range, in scales.
func (a axis) length() float64 {
	if a.linear() {
		return 1
	}
	return a.distance(a.High) - a.distance(a.Low)
}

// fraction returns the place of x on the side of the square.
func (a axis) fraction(x float64) float64 {
	if a.linear() {
		return (x - a.Low) / (a.High - a.Low)
	}
	return (a.distance(x) - a.distance(a.Low)) / a.length()
}

// value is the inverse of fraction. It stays within the range.
func (a axis) value(fraction float64) float64 {
	switch {
	case fraction <= 0:
		return a.Low
	case fraction >= 1:
		return a.High
	case a.linear():
		return a.Low + fraction*(a.High-a.Low)
	}
	signed, outer := branch.ScalePerDistance*(a.distance(a.Low)+fraction*a.length()), (a.High-a.Low)/branch.ScalePerDistance
	s, decades := math.Abs(signed), math.Log(outer/a.flat)
	d := a.flat*min(s, 1)*math.Exp(min(max(s-1, 0), decades)) + outer*max(s-1-decades, 0)
	return min(max(math.Copysign(d, signed), a.Low), a.High)
}

// square maps the plane of a chart onto the unit square.
type square [2]axis

func newSquare(spec Spec) square { return square{newAxis(spec.Vary), newAxis(spec.Second)} }

// place returns the point of the square at the given parameters.
func (s square) place(at [2]float64) planar.Point {
	return planar.Point{s[0].fraction(at[0]), s[1].fraction(at[1])}
}

// placeOf is place, given all the parameters.
func (s square) placeOf(parameters []float64) planar.Point {
	return s.place([2]float64{parameters[s[0].Parameter], parameters[s[1].Parameter]})
}

// point returns the parameters at a point of the square.
func (s square) point(p planar.Point) [2]float64 {
	return [2]float64{s[0].value(p[0]), s[1].value(p[1])}
}
