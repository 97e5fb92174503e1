package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
)

// scaled returns p with the places of its values on the scales of its axes, which is all that a frame deals in.
func (p *Panel) scaled() *Panel {
	if !p.X.Scale.Log && !p.Y.Scale.Log {
		return p
	}
	place := func(v r2.Vec) r2.Vec { return r2.Vec{X: p.X.Scale.Place(v.X), Y: p.Y.Scale.Place(v.Y)} }
	q := *p
	q.X, q.Y = p.X.scaled(), p.Y.scaled()
	q.Areas = mapped(p.Areas, func(a Area) Area {
		a.Rings = mapped(a.Rings, func(ring []r2.Vec) []r2.Vec { return mapped(ring, place) })
		return a
	})
	q.Rules = mapped(p.Rules, func(r Rule) Rule {
		if at := place(r2.Vec{X: r.At, Y: r.At}); r.Upright {
			r.At = at.X
		} else {
			r.At = at.Y
		}
		return r
	})
	q.Lines = mapped(p.Lines, func(l Line) Line {
		l.Points = mapped(l.Points, place)
		return l
	})
	q.Markers = mapped(p.Markers, func(m Marker) Marker {
		m.At = place(m.At)
		return m
	})
	return &q
}

func (a Axis) scaled() Axis {
	for _, r := range []*Range{&a.Range, &a.Reach} {
		if !r.Empty() {
			*r = Range{a.Scale.Place(r.Low), a.Scale.Place(r.High)}
		}
	}
	return a
}

func mapped[T Area | Rule | Line | Marker | r2.Vec | []r2.Vec | *Panel](items []T, f func(T) T) []T {
	out := slices.Clone(items)
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

const (
	// fewestDecades is the length of an axis from which it surely holds two powers of ten.
	fewestDecades = 2

	// subdividedDecade is the length from which the ticks at 8 and 9 times a power are a pen's width apart.
	subdividedDecade vg.Length = 25

	// placeRounding lets a tick lie on the end of an axis, whose logarithm is rounded.
	placeRounding = 1e-9
)

// logTicks is ticks for a logarithmic axis: the powers of ten, and 0. A short axis has round numbers.
func (a Axis) logTicks(r Range, length, spacing vg.Length) (major []Tick, minor []float64) {
	s, slack := a.Scale, placeRounding*r.Length()
	outside := func(at float64) bool { return !(Range{r.Low - slack, r.High + slack}).Holds(at) }
	if r.Length() < fewestDecades {
		major, minor = Axis{}.ticks(resolved(Range{s.Value(r.Low), s.Value(r.High)}), length, spacing)
		for i := range major {
			major[i].At = s.Place(major[i].At)
		}
		for i := range minor {
			minor[i] = s.Place(minor[i])
		}
		return slices.DeleteFunc(major, func(t Tick) bool { return outside(t.At) }), slices.DeleteFunc(minor, outside)
	}
	decade := length / vg.Length(r.Length())
	stride := int(math.Ceil(float64(min(spacing, length/4) / decade)))
	lowest, highest := int(math.Floor(r.Low)), int(math.Ceil(r.High))
	if s.Unit > 0 {
		unit := int(math.Round(math.Log10(s.Unit)))
		lowest, highest = unit+1, unit+int(math.Ceil(max(-r.Low, r.High)))
	}
	add := func(x float64, labelled bool) {
		switch at := s.Place(x); {
		case outside(at):
		case labelled:
			major = append(major, Tick{at, powerText(x)})
		default:
			minor = append(minor, at)
		}
	}
	add(0, true)
	for power := lowest; power <= highest; power++ {
		for _, x := range [...]float64{-math.Pow10(power), math.Pow10(power)} {
			add(x, power%stride == 0 && (s.Unit == 0 || power-lowest+1 >= stride))
			for digit := 2.0; digit < 10 && decade >= subdividedDecade; digit++ {
				add(digit*x, false)
			}
		}
	}
	slices.SortFunc(major, func(a, b Tick) int { return int(math.Copysign(1, a.At-b.At)) })
	return major, minor
}

// powerText spells 0, or a power of ten with its sign.
func powerText(x float64) Text {
	if x == 0 {
		return Plain("0")
	}
	return Concat(Number(math.Copysign(10, x), 2), Number(math.Round(math.Log10(math.Abs(x))), 3).Sup())
}
