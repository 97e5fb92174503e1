package collocation

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// An algebraic variable obeys its equation at the Gauss points, and is the polynomial through those alone: its row for the start of an
// interval asks that its leading coefficient be zero. Were it continuous too, it would have a false multiplier on the circle.

// trail is a distributed term of a mode, with what it integrates: the variable times the gain, unrolled.
type trail[T linalg.Scalar] struct {
	spread
	equation, variable int
	factor             T
	a                  []float64 // a further factor at each point, or nil
	folded             *band
	re, im             []float64
}

// algebraicIn returns which variables of a mode are algebraic, or nil if none is. A block of a partition may have more than the system.
func (v *variation) algebraicIn(dim int) (algebraic []bool) {
	for x := 0; x < dim && v.memory.Algebraic != nil; x++ {
		algebraic = append(algebraic, v.memory.IsAlgebraic(x%v.cells))
	}
	return algebraic
}

// collectTrails lists the distributed terms of the mode.
func (s *sweep[T]) collectTrails(v *variation, mode models.Mode, factor []T) {
	old := s.trails[:cap(s.trails)]
	if s.trails, s.algebraic = s.trails[:0], v.algebraicIn(mode.Dim); s.whole {
		s.algebraic = v.memory.Algebraic
	}
	if s.fading = 0; v.terms != nil && !s.periodic {
		s.span = v.span()
		s.fading = v.fading(s.span)
	}
	for e, t := range mode.Terms {
		if s.trailed(v, t) {
			next := trail[T]{equation: t.Equation, variable: t.Variable, factor: factor[e]}
			if t.Delay == models.Spread {
				next.spread = v.spreads[t.Entry]
			} else {
				next.band, next.a = &v.projections[t.Delay], v.a[t.Entry]
			}
			if k := len(s.trails); k < len(old) {
				next.re, next.im, next.folded = old[k].re, old[k].im, old[k].folded
			}
			if s.periodic && s.twist == 1 && slices.Max(next.count) > v.intervals() {
				next.folded = cmp.Or(next.folded, new(band))
				next.folded.fold(next.band)
				next.band = next.folded
			}
			s.trails = append(s.trails, next)
		}
	}
}

// trailed reports whether a term has a trail.
func (s *sweep[T]) trailed(v *variation, t models.Term) bool {
	return t.Delay == models.Spread || !s.periodic && v.projects(t, s.algebraic)
}

// at returns what multiplies the row of the point k, in an interval of the given width.
func (t *trail[T]) at(k int, width float64) T {
	if t.a != nil {
		width *= t.a[k]
	}
	return t.factor * linalg.Real[T](width)
}

func (s *sweep[T]) isAlgebraic(x int) bool { return x < len(s.algebraic) && s.algebraic[x] }

// readsItself reports whether the points of the interval i read from that.
func (t *trail[T]) readsItself(i int) bool { return t.first[i]+t.count[i] > i }

// addOwn adds to the block of the interval i, whose first variable is given, what that reads from itself.
func (t *trail[T]) addOwn(block *linalg.Block[T], first, i int, width float64) {
	var own [MaxDegree + 1]float64
	m := t.m
	for g := range m {
		copy(own[:], t.row(i*m + g)[(i-t.first[i])*(m+1):])
		for j := 0; j <= m && t.gain != nil; j++ {
			own[j] *= t.gain[i*(m+1)+j]
		}
		block.AddRun((t.equation-first)*(m+1)+g+1, (t.variable-first)*(m+1), 0, -t.at(i*m+g, width), own[:m+1])
	}
}

// note stores the values z as the interval i of the given period of the trail, counted from its first.
func (t *trail[T]) note(period, i int, z []T) {
	nodes := t.m + 1
	at := (period*len(t.first) + i) * nodes
	re := t.re[at:][:nodes]
	for g := range re {
		re[g] = real(linalg.Complex(z[g]))
	}
	for g := 0; g < nodes && t.im != nil; g++ {
		t.im[at+g] = imag(linalg.Complex(z[g]))
	}
	if t.gain == nil {
		return
	}
	for g, gain := range t.gain[i*nodes:][:nodes] {
		if re[g] *= gain; t.im != nil {
			t.im[at+g] *= gain
		}
	}
}

// recall fills the trails from z: the past if asked, and this period up to the interval i.
func (s *sweep[T]) recall(past bool, i int) {
	n, size := s.intervals(), s.size()
	length := n * (s.rule.m + 1)
	for q := range s.trails {
		t := &s.trails[q]
		if t.re = linalg.Resize(t.re, (t.periods+1)*length); linalg.From[T](1i) != 0 {
			t.im = linalg.Resize(t.im, len(t.re))
		}
		piece := func(j int) []T { return s.z[s.now+j*size+t.variable*(s.rule.m+1):] }
		for j := range i {
			if j < s.cut[i] {
				t.note(t.periods, j, piece(j-n))
			} else {
				t.note(t.periods, j, piece(j))
			}
		}
		for period := t.periods - 1; period >= 0 && past; period-- {
			if s.periodic && period < t.periods-1 {
				copy(t.re[period*length:][:length], t.re[(period+1)*length:])
				if t.im != nil {
					copy(t.im[period*length:][:length], t.im[(period+1)*length:])
				}
			} else {
				for j := range n {
					t.note(period, j, piece((period-t.periods)*n+j))
				}
			}
			for k := period * length; k < (period+1)*length && s.twist != 1; k++ {
				if t.im == nil {
					t.re[k] /= real(linalg.Complex(s.twist))
				} else {
					z := complex(t.re[k], t.im[k]) / linalg.Complex(s.twist)
					t.re[k], t.im[k] = real(z), imag(z)
				}
			}
		}
	}
}

// run solves for the intervals from, ..., to-1.
func (s *sweep[T]) run(from, to int, forcing []T) {
	if s.algebraic == nil && len(s.trails) == 0 {
		s.runRetarded(from, to, forcing)
		return
	}
	m, n, size := s.rule.m, s.intervals(), s.size()
	s.pushed = linalg.Resize(s.pushed, n*size+linalg.Padded(size))
	for i := from; i < to; i++ {
		if i == from || s.cut[i] == i {
			s.recall(i == from, i)
		}
		rhs := s.pushed[i*size:][:size]
		if clear(rhs); forcing != nil {
			copy(rhs, forcing[i*size:])
		}
		for q := range s.trails {
			t := &s.trails[q]
			at, length := t.start(i), min(t.count[i], i-t.first[i])*(m+1)
			rows, stride := t.elements[t.offset[i]:], t.count[i]*(m+1)
			for g := 0; g < m && length > 0; g++ {
				row := rows[g*stride:][:length]
				sum := complex(linalg.Dot(row, t.re[at:][:length]), 0)
				if t.im != nil {
					sum += complex(0, linalg.Dot(row, t.im[at:][:length]))
				}
				rhs[t.equation*(m+1)+g+1] += t.at(i*m+g, s.mesh[i+1]-s.mesh[i]) * linalg.From[T](sum)
			}
		}
		s.runRetarded(i, i+1, s.pushed)
		for x, is := range s.algebraic {
			if is { // it passes nothing on
				s.z[s.ends+(n+i)*s.dim+x] = 0
			}
		}
		for q := range s.trails {
			t := &s.trails[q]
			t.note(t.periods, i, s.z[s.now+i*size+t.variable*(m+1):])
		}
	}
}

// planTrails marks the pieces of the past that the trails read, among those of some periods.
func (s *sweep[T]) planTrails(read []bool) {
	n := s.intervals()
	for _, t := range s.trails {
		oldest, own := 0, 0 // of earlier periods, and the end of those of this one that lie beyond a cut
		for i, first := range t.first {
			if oldest = min(oldest, first); first < s.cut[i] {
				own = s.cut[i]
			}
		}
		for j := range len(read) / s.dim {
			if j-len(read)/s.dim >= oldest || s.periodic && j%n < own {
				read[j*s.dim+t.variable] = true
			}
		}
	}
}

// fading returns the rate, per period, at which the past beyond the span may lose its weight: that at which the slowest kernel does.
// At its full weight, merely moving a long past would look like many multipliers near the circle.
func (v *variation) fading(span float64) float64 {
	// fastest is a factor of ten in a period, which is well within the multipliers that are wanted.
	const fastest = math.Ln10
	rate := fastest
	for k := range v.terms {
		b := &v.windows[v.shares[k]]
		if left := slices.Max(b.hi)/v.Period - span; left > 0 {
			rate = min(rate, -math.Log(v.lost+b.lumped)/left)
		}
	}
	return rate
}
