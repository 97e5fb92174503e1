package collocation

import (
	"errors"
	"math"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

var errPeriod = errors.New("the period or a delay is out of range")

// Orbit is a periodic solution x(t) = Profile(t/Period).
type Orbit struct {
	Profile
	Period     float64
	Parameters []float64
}

// variation holds a system's inputs, field and Jacobian at the collocation
// points of an orbit. Point k = i*Degree + j is Gauss point j of interval i.
type variation struct {
	Orbit
	stamp   int // counts the evaluations
	tau     []float64
	lags    []lag
	index   map[models.Input]int // into lags, by the delay and the shift alone
	u, f, a [][]float64
}

// lag says where each collocation point finds its delayed values.
type lag struct {
	interval []int     // counted on from the first of this period, so negative in earlier ones
	basis    []float64 // Degree+1 weights for each point
}

// evaluate computes the field of sys along o, and its Jacobian if asked.
// A variation serves one system only.
func (v *variation) evaluate(sys models.System, o Orbit, jacobian bool) error {
	if v.Orbit = o; !(o.Period > 0) {
		return errPeriod
	}
	v.tau, v.stamp = models.Delays(sys, o.Parameters), v.stamp+1
	inputs, points := sys.Signature().Inputs, o.intervals()*o.Degree
	if v.index == nil {
		v.index = map[models.Input]int{}
		for _, in := range inputs {
			in.Variable = 0
			if _, ok := v.index[in]; !ok && !in.Present() {
				v.index[in] = len(v.index)
			}
		}
		v.lags = make([]lag, len(v.index))
	}
	for in, k := range v.index {
		shift := -in.Shift
		if in.Delay != models.Now {
			shift += v.tau[in.Delay] / o.Period
		}
		if !(math.Abs(shift) < 1e6) {
			return errPeriod
		}
		v.lags[k].place(o.Profile, shift)
	}
	v.u, v.f = linalg.Rows(v.u, len(inputs), points), linalg.Rows(v.f, o.Dim, points)
	for q, in := range inputs {
		v.read(v.u[q], o.Profile, in)
	}
	if !jacobian {
		sys.Field().Eval(v.f, v.u, o.Parameters)
		return models.CheckFinite(sys, v.f, nil, v.u)
	}
	v.a = linalg.Rows(v.a, len(sys.Field().Entries()), points)
	sys.Field().Jacobian(v.f, v.a, v.u, o.Parameters)
	return models.CheckFinite(sys, v.f, v.a, v.u)
}

// copyFrom makes v what evaluate made of w, but for the inputs and the field.
func (v *variation) copyFrom(w *variation) {
	v.Orbit, v.tau, v.index, v.stamp = w.Orbit, w.tau, w.index, v.stamp+1
	v.lags, v.a = linalg.Resize(v.lags, len(w.lags)), linalg.Resize(v.a, len(w.a))
	for k, l := range w.lags {
		v.lags[k] = lag{append(v.lags[k].interval[:0], l.interval...), append(v.lags[k].basis[:0], l.basis...)}
	}
	for e, a := range w.a {
		v.a[e] = append(v.a[e][:0], a...)
	}
}

func (v *variation) lag(in models.Input) *lag {
	in.Variable = 0
	return &v.lags[v.index[in]]
}

// place finds the collocation points of p, shifted back by the given phase.
func (l *lag) place(p Profile, shift float64) {
	r, n := ruleOf(p.Degree), p.intervals()
	l.interval, l.basis = linalg.Resize(l.interval, n*r.m), linalg.Resize(l.basis, n*r.m*(r.m+1))
	periods := math.Ceil(shift)
	j, first, ahead := 0, -int(periods)*n, periods-shift
	for i := range n {
		for g, c := range r.node[1:] {
			s := p.Mesh[i] + c*p.width(i) + ahead
			if s >= 1 && ahead >= 0 {
				s, ahead, j, first = s-1, ahead-1, 0, first+n
			}
			for j < n-1 && s >= p.Mesh[j+1] {
				j++
			}
			k := i*r.m + g
			l.interval[k] = first + j
			r.basis(l.basis[k*(r.m+1):], (s-p.Mesh[j])/p.width(j))
		}
	}
}

// read stores the input in of the profile p at each collocation point in dst.
func (v *variation) read(dst []float64, p Profile, in models.Input) {
	m, n := p.Degree, p.intervals()
	if in.Present() {
		for i := range n {
			copy(dst[i*m:], p.piece(i, in.Variable)[1:])
		}
		return
	}
	l := v.lag(in)
	var x []float64
	for k, j := range l.interval {
		if k == 0 || j != l.interval[k-1] {
			x = p.piece(modulo(j, n), in.Variable)
		}
		dst[k] = dot(x, l.basis[k*(m+1):])
	}
}

func modulo(j, n int) int {
	if j < -n || j >= n { // a division is slow, and seldom needed
		j %= n
	}
	if j < 0 {
		return j + n
	}
	return j
}
