package expr

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// This file finds where a function of the age has a jump, a kink or a narrow peak, which a quadrature would be slow to find or miss.

// aged is a kernel or an integrand.
type aged struct {
	*function
	terms     *tape // the greatest of its parts that depend on nothing but the age and constants
	landmarks []landmark
}

// landmark is a function of the age at whose zeros something may happen. Inner ones come first.
type landmark struct {
	f        *tape // gives it, and its slope if that is constant
	affine   bool
	sharp    bool // there is a jump or a kink
	periodic bool // and so at every whole value
}

// newAged returns f, which computes y, with its landmarks.
func newAged(g *graph, f *function, y ref, values []ref) *aged {
	age, order := g.age(), g.needed([]ref{y}, false)
	hasAge := g.spreading(func(r ref) bool { return r == age })
	hasInput := g.spreading(func(r ref) bool { return g.vertices[r].op.input() })
	pure := func(r ref) bool { return hasAge(r) && !hasInput(r) }

	// A peak is at an extremum of what a nonlinear function takes, or at a zero of a difference within that.
	terms, curved := []ref{y}, []ref(nil)
	for _, r := range order {
		v := g.vertices[r]
		switch {
		case v.op.leaf(), v.op == opAdd, v.op == opSub, v.op == opNeg, v.op == opMul && v.a != v.b:
		case v.op == opDiv:
			curved = append(curved, v.b)
		default:
			curved = append(curved, v.a, v.b)
		}
		if !v.op.leaf() && hasInput(r) {
			terms = append(terms, v.a, v.b)
		}
	}
	out, inputs, within := &aged{function: f}, append([]ref{age}, values...), g.needed(curved, false)
	slope := func(r ref) ref {
		d := make([]ref, len(g.vertices))
		g.differentiate(d, g.needed([]ref{r}, false), age)
		return d[r]
	}
	add := func(r ref, l landmark) {
		if !pure(r) || r == age {
			return
		}
		steps := slices.ContainsFunc(g.needed([]ref{r}, false), func(r ref) bool { return g.vertices[r].op.steps() && hasAge(r) })
		outputs := []ref{r, slope(r)}
		if l.affine = !steps && !hasAge(outputs[1]); !l.affine {
			outputs = outputs[:1]
		}
		l.f = newTape(g, outputs, inputs)
		out.landmarks = append(out.landmarks, l)
	}
	for _, r := range order {
		v := g.vertices[r]
		if _, inner := slices.BinarySearch(within, r); !pure(r) || len(out.landmarks) > maxLandmarks {
			continue
		} else if inner && (v.op == opAdd || v.op == opSub) {
			add(r, landmark{})
		}
		switch v.op {
		case opSign, opHeaviside, opAbs, opMin, opMax:
			add(slope(g.sub(v.a, v.b)), landmark{})
			add(g.sub(v.a, v.b), landmark{sharp: true})
		case opMod:
			add(g.div(v.a, v.b), landmark{sharp: true, periodic: true})
		case opExp, opPow:
			add(slope(v.a), landmark{})
		case opDiv:
			add(slope(v.b), landmark{})
		default:
		}
	}
	out.terms = newTape(g, slices.DeleteFunc(terms, func(r ref) bool { return !pure(r) }), inputs)
	return out
}

// steps reports whether an operator has jumps.
func (op operator) steps() bool { return op == opSign || op == opHeaviside || op == opMod }

const (
	// maxLandmarks is far more than a kernel has that is written by hand, and maxBreaks more than a quadrature takes.
	maxLandmarks, maxBreaks = 200, 2000

	// coincident is the relative distance within which two places differ by rounding.
	coincident = 64 * linalg.Eps
)

// Breaks returns ascending ages strictly between a and b, which are finite: those of the jumps and the kinks, and some around each
// narrow peak. The values are those of the node. It is safe for concurrent use.
func (f *aged) Breaks(p, values []float64, a, b float64) []float64 {
	var breaks, centres []float64
	at := probe{p, values}
	for _, l := range f.landmarks {
		zeros := at.zeros(l, a, b, centres)
		if centres = append(centres, zeros...); l.sharp {
			breaks = append(breaks, zeros...)
		}
	}
	for _, c := range distinct(centres) {
		if around := at.bracket(f.terms, c); around != nil {
			breaks = append(append(breaks, around...), c)
		}
	}
	if breaks = slices.DeleteFunc(breaks, func(s float64) bool { return !(a < s && s < b) || near(s, a) || near(s, b) }); len(breaks) == 0 {
		return nil
	}
	return distinct(breaks)
}

func near(s, t float64) bool { return math.Abs(s-t) <= coincident*math.Abs(s) }

// distinct sorts some ages, and drops those that repeat.
func distinct(s []float64) []float64 {
	slices.Sort(s)
	return slices.CompactFunc(s, near)
}

// probe evaluates functions of the age at some parameters and values.
type probe struct{ p, values []float64 }

func (at probe) run(f *tape, s ...float64) [][]float64 {
	u, y := linalg.AppendRepeated([][]float64{s}, at.values, len(s)), linalg.Rows[float64](nil, len(f.outputs), len(s))
	f.run(y, nil, u, at.p)
	return y
}

// zeros returns those of l from a to b, or the one of an affine l wherever it is. It also looks on either side of the known places.
func (at probe) zeros(l landmark, a, b float64, known []float64) (zeros []float64) {
	// level numbers the ranges between the values that are sought.
	level := func(y float64) float64 {
		if l.periodic {
			return math.Floor(y)
		}
		return step(y, -1, 0, 0)
	}
	if l.affine {
		y := at.run(l.f, 0)
		first, last := 0.0, 0.0
		if l.periodic {
			ends := hull(y[0][0]+a*y[1][0], y[0][0]+b*y[1][0])
			first, last = math.Ceil(ends.lo), math.Floor(ends.hi)
		}
		for k := 0.0; k <= min(last-first, maxBreaks); k++ {
			if s := (first + k - y[0][0]) / y[1][0]; s > 0 && linalg.Finite(s) {
				zeros = append(zeros, s)
			}
		}
		return zeros
	}
	s := scan(a, b, known)
	y := at.run(l.f, s...)[0]
	for k := 1; k < len(s); k++ {
		for lo, from := s[k-1], level(y[k-1]); math.Abs(from-level(y[k])) > 0 && len(zeros) < maxBreaks; {
			hi := s[k]
			for mid := (lo + hi) / 2; lo < mid && mid < hi; mid = (lo + hi) / 2 {
				if level(at.run(l.f, mid)[0][0]) == from {
					lo = mid
				} else {
					hi = mid
				}
			}
			zeros, lo, from = append(zeros, hi), hi, level(at.run(l.f, hi)[0][0])
		}
	}
	return zeros
}

// scan returns the ages from a to b at which a sign is tried.
func scan(a, b float64, known []float64) []float64 {
	// Even steps serve for what oscillates, and geometric ones for a kernel whose scale is up to 12 decades below that of the interval.
	const even, octaves, perOctave = 256, 40, 8

	s := make([]float64, 0, even+1+octaves*perOctave+2*len(known))
	for k := range even + 1 {
		s = append(s, a+(b-a)*float64(k)/even)
	}
	for k := range octaves * perOctave {
		s = append(s, a+(b-a)*math.Exp2(-float64(k+1)/perOctave))
	}
	for _, c := range known {
		s = append(s, min(max(c*(1-coincident), a), b), min(max(c*(1+coincident), a), b))
	}
	slices.Sort(s)
	return s
}

// bracket returns ages on either side of c, out from the width of a feature that the terms have there, if that is narrow.
//
// A second difference on one side of c falls fourfold with each halving of its step, once that is within the width.
func (at probe) bracket(terms *tape, c float64) (around []float64) {
	const (
		// widest is the relative width that 16 samples in an octave are sure to see, and halvings of it lead to 1e-10.
		widest, halvings = 1.0 / 16, 30

		// faint is the share of the largest value below which a difference may be rounding.
		faint = 1e-8
	)
	narrowest := 0
	for _, side := range [2]float64{-1, 1} {
		s := make([]float64, halvings+3)
		for k := range s {
			s[k] = c + side*math.Ldexp(widest*c, -k)
		}
		for _, y := range at.run(terms, s...) {
			var size float64
			for _, x := range y {
				if linalg.Finite(x) {
					size = max(size, math.Abs(x))
				}
			}
			difference := func(k int) float64 { return math.Abs(y[k] - 3*y[k+1] + 2*y[k+2]) }
			for k := 1; k <= halvings; k++ {
				if difference(k) > max(difference(k-1)/2, faint*size) {
					narrowest = max(narrowest, k)
				}
			}
		}
	}
	for k := narrowest; k >= 0 && narrowest > 0; k -= 2 {
		h := math.Ldexp(widest*c, -k)
		around = append(around, c-h, c+h)
	}
	return around
}
