package bifurcation

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// cycleIntegral is a distributed delay over a small oscillation.
type cycleIntegral struct {
	*quadrature.Term
	s, w []float64 // its rule between the bounds at rest
}

// rest returns its inputs and its bounds at the equilibrium.
func (t *cycleIntegral) rest(o *Oscillation) (x []float64, a, b float64) {
	for _, q := range t.Inputs {
		x = append(x, o.x[o.sys.Signature().Inputs[q].Variable])
	}
	a, b = t.Bounds(linalg.Column(o.tau), 0)
	return x, a, b
}

// rule returns one from a to b. Its weight is NaN if there is none.
func (t *cycleIntegral) rule(o *Oscillation, a, b float64, periodic bool) (s, w []float64) {
	const (
		// A piece of the angle 1/2 takes the third harmonic to rounding at this degree.
		angle, degree = 0.5, 14
		// maxPieces bounds the work on a heavy tail.
		maxPieces = 4000
	)
	x, _, _ := t.rest(o)
	d, err := t.Weight(o.parameters, nil, min(a, b), max(a, b), [][]float64{x})
	if err != nil {
		return []float64{a}, []float64{math.NaN()}
	}
	lo, hi := d.Support()
	switch {
	case periodic: // the transform gives the weights of even phases, whatever the kernel
		s, w = make([]float64, phases), make([]float64, phases)
		for m := range phases / 2 {
			transform, _ := d.Transform(complex(0, float64(m)*o.omega))
			for j := range s {
				s[j] = 2 * math.Pi * float64(j) / phases / o.omega
				w[j] += min(float64(m+1), 2) / phases * real(transform*cmplx.Rect(1, float64(m)*o.omega*s[j]))
			}
		}
	case (hi-lo)*o.omega > angle*maxPieces:
		return []float64{a}, []float64{math.NaN()}
	default:
		for ; lo < hi; lo += angle / o.omega {
			s, w = d.Rule(s, w, lo, lo+angle/o.omega, degree)
		}
	}
	linalg.Scale(math.Copysign(1, b-a), w)
	return s, w
}

// addNonlinearity adds to f the integral less its linear part, at even phases of the harmonics. The inputs
// are given there with the delays at rest, and as they actually are.
func (t *cycleIntegral) addNonlinearity(f []float64, o *Oscillation, harmonics [][]complex128, frozen, actual [][]float64) {
	x, a, b := t.rest(o)
	if t.s == nil {
		t.s, t.w = t.rule(o, a, b, !t.Aged())
	}
	inputs := o.sys.Signature().Inputs
	rows := func(u [][]float64, k int, s []float64, even bool) (rows [][]float64) {
		for i, q := range t.Inputs {
			row := slices.Repeat(x[i:i+1], len(s))
			for j := 0; j < len(s) && u != nil; j++ {
				if row[j] = u[q][k]; i < t.Past && even {
					row[j] = frozen[q][(k-j+phases)%phases]
				} else if i < t.Past {
					row[j] = o.value(harmonics, inputs[q].Variable, 2*math.Pi*float64(k)/phases-o.omega*s[j])
				}
			}
			rows = append(rows, row)
		}
		return append(rows, s)
	}
	g, rest := linalg.Rows[float64](nil, 1, len(t.s)), linalg.Rows[float64](nil, 1+len(t.By), len(t.s))
	t.Integrand.Jacobian(rest[:1], rest[1:], rows(nil, 0, t.s, !t.Aged()), o.parameters)
	for k := 0; k < phases && len(t.s) > 0; k++ {
		t.Integrand.Eval(g, rows(actual, k, t.s, !t.Aged()), o.parameters)
		linalg.Axpy(g[0], -1, rest[0])
		u := rows(frozen, k, t.s, !t.Aged())
		for e, i := range t.By {
			for j := 0; j < len(t.s) && i < len(x); j++ {
				g[0][j] -= rest[1+e][j] * (u[i][j] - x[i])
			}
		}
		f[k] += linalg.Dot(t.w, g[0])
	}
	if !models.StateDependent(o.sys) {
		return
	}
	tau := linalg.Rows[float64](nil, len(o.tau), phases)
	o.sys.Delays().Eval(tau, actual, o.parameters)
	for k := range phases {
		from, to := t.Bounds(tau, k)
		for _, end := range [2][2]float64{{from, a}, {b, to}} {
			if end[0] == end[1] {
				continue
			}
			if s, w := t.rule(o, end[0], end[1], false); len(s) > 0 {
				g = linalg.Rows(g, 1, len(s))
				t.Integrand.Eval(g, rows(actual, k, s, false), o.parameters)
				f[k] += linalg.Dot(w, g[0])
			}
		}
		for e, at := range t.Entries {
			if at.Through >= quadrature.Lower {
				f[k] -= o.jacobian[t.First+e] * (frozen[at.Input][k] - o.x[inputs[at.Input].Variable])
			}
		}
	}
}
