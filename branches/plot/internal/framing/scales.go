// Package framing chooses the scales of a diagram's axes, and the points to which they are fitted.
// The pictures and the page share these rules.
package framing

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/plot/internal/scale"
	"github.com/contin-dde/contin/branches/result"
)

const (
	// manyDecades is the ratio of two values from which a linear axis cannot tell the smaller
	// from zero: a picture is some 400 points wide.
	manyDecades = 1000

	// crowded is the share of a linear axis that one marker covers.
	crowded = 0.01

	// significant is how many times its error an event must be from zero to count as elsewhere.
	// The error is only an estimate.
	significant = 30

	// residue is the size, beside the largest value, of what Newton's method leaves of a zero.
	residue = 1e-12
)

// Choice is what an axis can be.
type Choice struct {
	// Logarithmic is a scale that has a place for every value.
	Logarithmic scale.Scale `json:"scale"`

	// Needed says that a linear scale would hide much.
	Needed bool `json:"needed"`
}

// Scale returns the logarithmic scale if it is needed, and otherwise the linear one.
func (c Choice) Scale() scale.Scale {
	if c.Needed {
		return c.Logarithmic
	}
	return scale.Scale{}
}

// Parameter chooses the scale of a parameter that some of the branches vary. If the window is not
// nil, the axis runs between its two values.
//
// A logarithmic scale is needed if events crowd at zero, or if the range was asked
// to cover many decades and its events are not all in plain sight.
func Parameter(name string, branches []result.Branch, window []float64) Choice {
	var values, features []float64
	asked, curves := window, false
	for _, b := range branches {
		if !slices.Contains(b.Vary, name) {
			continue
		}
		own := column(b, name)
		values, features = append(values, own...), append(features, events(b, name)...)
		if bounds, _ := b.Bounds.Get(name); window == nil {
			asked = append(asked, bounds...)
		}
		if len(b.Vary) > 1 && len(own) > 0 {
			curves, features = true, append(features, largest(own))
		}
	}
	if window != nil {
		values = window
		features = slices.DeleteFunc(features, func(x float64) bool { return x < window[0] || x > window[1] })
	}
	if len(values) == 0 {
		return Choice{Logarithmic: scale.Scale{Log: true}}
	}
	top, sizes := largest(values), magnitudes(features)
	if curves { // one may run along an axis
		sizes = slices.DeleteFunc(sizes, func(x float64) bool { return x < residue*top })
	}
	below := func(limit float64) int {
		n, _ := slices.BinarySearch(sizes, limit)
		return n
	}
	tiny, hidden := below(top/manyDecades), below(crowded*top)

	var c Choice
	switch low, high := slices.Min(values), slices.Max(values); {
	case low < 0 && high > 0: // an event may be near zero by chance, and two hardly
		c.Needed = tiny > 1 && sizes[tiny-1] > 2*sizes[0] && 2*hidden > len(sizes)
	case curves: // they often meet beside an axis
		c.Needed = 2*hidden > len(sizes)
	default:
		c.Needed = tiny > 0 || 2*hidden > len(sizes)
	}
	if oneSigned(values) && (asked == nil || oneSigned(asked)) {
		sorted := magnitudes(values)
		c.Needed = c.Needed || top >= manyDecades*sorted[0] && (hidden > 0 || len(sizes) == 0)
		c.Logarithmic = covering(values, sorted[0])
		return c
	}
	// A branch may come arbitrarily near the zero in its range, so only the events say how far down to go.
	least := top / manyDecades
	if len(sizes) > 0 {
		least = min(sizes[0], top/10)
	}
	c.Logarithmic = covering(values, least)
	return c
}

// Quantity chooses the scale of any other quantity, given its values along some lines. A logarithmic
// scale is needed only beside another, and if a quarter of the values cannot be told from zero.
func Quantity(lines [][]float64, besideLogarithm bool) Choice {
	all := slices.DeleteFunc(slices.Concat(lines...), func(x float64) bool { return !(math.Abs(x) < math.Inf(1)) })
	top := largest(all)
	var sizes []float64
	for _, line := range lines {
		if own := magnitudes(line); largest(own) > residue*top {
			sizes = append(sizes, own...)
		}
	}
	if len(sizes) == 0 {
		return Choice{Logarithmic: scale.Scale{Log: true, Unit: 1}}
	}
	slices.Sort(sizes)
	quartile := sizes[len(sizes)/4]
	c := Choice{Logarithmic: covering(all, quartile), Needed: besideLogarithm && quartile < top/manyDecades}
	if slices.Min(all) >= sizes[0] {
		c.Logarithmic = scale.Scale{Log: true}
	}
	return c
}

// covering returns a scale that has places for the values, and is logarithmic down to the given size.
func covering(values []float64, least float64) scale.Scale {
	if low := slices.Min(values); low > 0 && low >= least/manyDecades {
		return scale.Scale{Log: true}
	}
	if least == 0 {
		least = 1
	}
	return scale.Scale{Log: true, Unit: math.Pow10(int(math.Floor(math.Log10(least))) - 1)}
}

// events returns the parameter at those of b that are surely not at zero, and where its stability ceases to be known.
func events(b result.Branch, name string) (values []float64) {
	for _, e := range b.Labelled() {
		if x, _ := e.Parameters.Get(name); e.Type == "mark" && len(b.Vary) == 1 || e.Error > 0 && math.Abs(x) > significant*e.Error {
			values = append(values, x)
		}
	}
	known := func(i int) bool { return b.Points[i].Trusted == nil || *b.Points[i].Trusted }
	for i, x := range column(b, name) {
		if known(i) && (i > 0 && !known(i-1) || i+1 < len(b.Points) && !known(i+1)) {
			values = append(values, x)
		}
	}
	return values
}

func column(b result.Branch, name string) []float64 {
	values := make([]float64, len(b.Points))
	for i, p := range b.Points {
		values[i], _ = p.Parameters.Get(name)
	}
	return values
}

// magnitudes returns those of the values that are finite and not 0, in ascending order.
func magnitudes(values []float64) (sizes []float64) {
	for _, x := range values {
		if size := math.Abs(x); 0 < size && size < math.Inf(1) {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	return sizes
}

func largest(values []float64) (size float64) {
	for _, x := range values {
		size = max(size, math.Abs(x))
	}
	return size
}

func oneSigned(values []float64) bool { return slices.Min(values) > 0 || slices.Max(values) < 0 }
