package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"

	"github.com/contin-dde/contin/branches/plot/internal/scale"
)

// Axis says how values are laid along a side of a panel.
type Axis struct {
	Label Text
	Scale scale.Scale
	Range Range  // if it is empty, the axis fits the data, with a margin
	Reach Range  // values that a fitted axis takes in, whatever the data
	Whole bool   // ticks are at whole numbers
	Ticks []Tick // in place of round numbers
}

// Range is an interval. The zero Range is empty.
type Range struct{ Low, High float64 }

// Empty reports whether r has no length.
func (r Range) Empty() bool { return !(r.Low < r.High) }

// Length returns High - Low.
func (r Range) Length() float64 { return r.High - r.Low }

// Holds reports whether x lies in r or on its ends.
func (r Range) Holds(x float64) bool { return r.Low <= x && x <= r.High }

// With returns the least range that holds r and x, if x is finite. Start from Nothing.
func (r Range) With(x float64) Range {
	if !finite(x) {
		return r
	}
	return Range{min(r.Low, x), max(r.High, x)}
}

// Nothing returns the range that holds no number.
func Nothing() Range { return Range{math.Inf(1), math.Inf(-1)} }

// finite leaves out, too, the numbers whose differences would overflow.
func finite(x float64) bool { return math.Abs(x) < 1e300 }

// Tick is a labelled value.
type Tick struct {
	At   float64
	Text Text
}

// ranges returns those of p's axes in a frame of the given proportions.
func (p *Panel) ranges(size vg.Point) (x, y Range) {
	swap := func(v r2.Vec) r2.Vec { return r2.Vec{X: v.Y, Y: v.X} }
	same := func(v r2.Vec) r2.Vec { return v }
	x = p.X.fit(p.denoised(swap, p.extent(swap, p.Y.Range)))
	y = p.Y.fit(p.denoised(same, p.extent(same, p.X.Range)))
	if p.Equal {
		unit := max(x.Length()/float64(size.X), y.Length()/float64(size.Y))
		widen := func(r Range, length vg.Length) Range {
			more := (unit*float64(length) - r.Length()) / 2
			return Range{r.Low - more, r.High + more}
		}
		x, y = widen(x, size.X), widen(y, size.Y)
	}
	return x, y
}

// extent returns the range of Y over the part of p whose X lies in the window, if there is one.
// It sees each point through view.
func (p *Panel) extent(view func(r2.Vec) r2.Vec, window Range) Range {
	r := Nothing()
	take := func(points ...r2.Vec) {
		for i := range points {
			a, b := view(points[max(i-1, 0)]), view(points[i])
			if finite(b.X) && (window.Empty() || window.Holds(b.X)) {
				r = r.With(b.Y)
			}
			for _, edge := range [...]float64{window.Low, window.High} {
				if !window.Empty() && (a.X < edge) != (b.X < edge) {
					r = r.With(a.Y + (b.Y-a.Y)*(edge-a.X)/(b.X-a.X))
				}
			}
		}
	}
	for _, a := range p.Areas {
		for _, ring := range a.Rings {
			take(ring...)
		}
	}
	for _, l := range p.Lines {
		take(l.Fitted()...)
	}
	for _, m := range p.Markers {
		take(m.At)
	}
	for i, none := 0, r.Low > r.High; none && i < len(p.Lines); i++ {
		take(p.Lines[i].Points...) // there are only tails
	}
	return r
}

const (
	// nought is more than Newton's method leaves of a zero, and less than a quantity in any usual units.
	nought = 1e-30

	// rounding is more than the difference of two equal quantities of moderate size. Values below it may be
	// that, or may be real, so their course decides.
	rounding = 1e-12

	// erratic is the share of its moves at which a line must turn back to be noise. Random
	// values do at two thirds, and an oscillation that is resolved at a fifth at most.
	erratic = 1.0 / 3

	// constant is the relative change that errors of computing may give to a constant.
	constant = 1e-8
)

// denoised returns the extent of Y, or only 0 if that is tiny and every line that moves at all is erratic.
func (p *Panel) denoised(view func(r2.Vec) r2.Vec, extent Range) Range {
	size := max(math.Abs(extent.Low), math.Abs(extent.High))
	if size >= rounding || extent.Length() < constant*size {
		return extent
	}
	noisy := false
	for _, l := range p.Lines {
		var moves, turns, last float64
		for i := 1; i < len(l.Points); i++ {
			if y := view(l.Points[i]).Y; math.Abs(y-view(l.Points[i-1]).Y) > constant*math.Abs(y) {
				move := math.Copysign(1, y-view(l.Points[i-1]).Y)
				if moves++; move == -last {
					turns++
				}
				last = move
			}
		}
		if moves > 0 && turns <= erratic*moves {
			return extent
		}
		noisy = noisy || moves > 0
	}
	if noisy {
		return Range{}
	}
	return extent
}

func (a Axis) fit(data Range) Range {
	if !a.Range.Empty() {
		return resolved(a.Range)
	}
	if !a.Reach.Empty() {
		data = data.With(a.Reach.Low).With(a.Reach.High)
	}
	size := max(math.Abs(data.Low), math.Abs(data.High))
	switch {
	case data.Low > data.High:
		return Range{0, 1}
	case size < nought:
		return Range{-1, 1}
	case data.Length() < constant*size:
		return Range{data.Low - size/10, data.High + size/10}
	}
	margin := 0.06 * data.Length()
	return Range{data.Low - margin, data.High + margin}
}

// resolved widens a range that is too short for its ticks to differ.
func resolved(r Range) Range {
	return Range{r.Low, max(r.High, r.Low+max(1e-12*math.Abs(r.Low), 1e-290))}
}

// ticks returns those in r: the multiples of 1, 2 or 5 times a power of ten that are a spacing
// apart on an axis of the given length, or closer on a short one. It also returns the values of the minor ticks.
func (a Axis) ticks(r Range, length, spacing vg.Length) (major []Tick, minor []float64) {
	if a.Ticks != nil {
		for _, t := range a.Ticks {
			if r.Holds(t.At) {
				major = append(major, t)
			}
		}
		return major, nil
	}
	if a.Scale.Log {
		return a.logTicks(r, length, spacing)
	}
	least := r.Length() * float64(min(spacing/length, 0.165))
	if a.Whole {
		least = max(least, 1)
	}
	power := int(math.Floor(math.Log10(least)))
	digit, parts := 1.0, 2
	switch m := least / math.Pow10(power); {
	case m > 5+1e-9:
		power++
	case m > 2+1e-9:
		digit, parts = 5, 5
	case m > 1+1e-9:
		digit = 2
	}
	step := digit * math.Pow10(power) / float64(parts)
	first := math.Ceil(r.Low/step - 1e-6)
	for i := range int(math.Floor(r.High/step+1e-6)-first) + 1 {
		k := first + float64(i)
		switch x := k * step; {
		case math.Mod(k, float64(parts)) == 0:
			major = append(major, Tick{x, tickText(x, power, max(-r.Low, r.High))})
		case !a.Whole && vg.Length(step/r.Length())*length > 7:
			minor = append(minor, x)
		}
	}
	return major, minor
}

// tickText spells a multiple of 10^power, on an axis that reaches the given size.
func tickText(x float64, power int, size float64) Text {
	switch {
	case x == 0:
		return Plain("0")
	case size >= 1e6 || size < 1e-3:
		return Number(x, 14)
	}
	return signed(strconv.FormatFloat(x, 'f', max(0, -power), 64))
}

// levelTicks is like ticks for a horizontal axis, and leaves out labels until the rest have room.
func (a Axis) levelTicks(r Range, length vg.Length) (major []Tick, minor []float64) {
	major, minor = a.ticks(r, length, max(30, length/9))
	for crowded := true; crowded; {
		crowded = false
		for i := 1; i < len(major); i++ {
			gap := vg.Length((major[i].At-major[i-1].At)/r.Length()) * length
			crowded = crowded || gap < (major[i].Text.width(tickSize)+major[i-1].Text.width(tickSize))/2+5
		}
		if crowded {
			var kept []Tick
			for i, t := range major {
				if i%2 == 0 {
					kept = append(kept, t)
				} else {
					minor = append(minor, t.At)
				}
			}
			major = kept
		}
	}
	return major, minor
}
