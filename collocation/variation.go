package collocation

import (
	"errors"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

var (
	errPeriod = errors.New("the period or a delay is out of range")
	errSlope  = errors.New("a delay has no finite derivative somewhere on the orbit")
)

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
	stamp int // counts the evaluations
	*structure
	tau     [][]float64 // of each delay: at every point if some depend on the state, and otherwise once
	lags    []lag
	u, f, a [][]float64 // a has the entries of the linearisation

	slope    []float64
	du, dtau [][]float64 // see readSlopes; the Jacobian of the delays

	integrals
	lost        float64 // the share of a kernel that is left out
	projections []band  // by delay; see project
}

// structure is what a variation knows of its system.
type structure struct {
	index   map[models.Input]int // into lags, by the delay and the shift alone
	levels  [][]int
	entries []models.Entry
	slips   []models.Slip

	memory models.Memory
	tied   bool // some algebraic equation holds an algebraic variable, other than the auxiliary one that it defines
	cells  int  // the number of variables that are not shared
	terms  []*quadrature.Term
	shares []int // see sharedWindows
}

func structureOf(sys models.System) *structure {
	s := &structure{index: map[models.Input]int{}, levels: models.Levels(sys)}
	s.entries, s.slips = models.Linearization(sys)
	s.memory, s.cells, s.terms = models.MemoryOf(sys), len(models.Variables(sys)), quadrature.TermsOf(models.RestField(sys))
	s.shares = sharedWindows(s.terms)
	s.tied = slices.ContainsFunc(s.entries, func(at models.Entry) bool {
		in := sys.Signature().Inputs[at.Input]
		defines := in.Present() && in.Variable == at.Output && slices.ContainsFunc(s.terms, func(t *quadrature.Term) bool { return t.Equation == at.Output })
		return s.memory.IsAlgebraic(at.Output) && s.memory.IsAlgebraic(in.Variable) && (!defines || !s.memory.IsAuxiliary(at.Output))
	})
	for _, in := range sys.Signature().Inputs {
		in.Variable = 0
		if _, ok := s.index[in]; !ok && !in.Present() {
			s.index[in] = len(s.index)
		}
	}
	return s
}

var noDelay = []float64{0}

// evaluate computes the field of sys along o, and its Jacobian if asked.
// A variation serves one system only.
func (v *variation) evaluate(sys models.System, o Orbit, jacobian bool) error {
	if v.Orbit, v.stamp = o, v.stamp+1; !(o.Period > 0) {
		return errPeriod
	}
	if v.structure == nil {
		v.structure = structureOf(sys)
	}
	inputs, points := sys.Signature().Inputs, o.intervals()*o.Degree
	v.u, v.f = linalg.Rows(v.u, len(inputs), points), linalg.Rows(v.f, o.Dim, points)
	v.tau, v.lags = linalg.Rows(v.tau, sys.Delays().Outputs(), v.delayPoints()), linalg.Resize(v.lags, len(v.index))
	for k := range v.lags {
		v.lags[k].interval = v.lags[k].interval[:0]
	}
	err := models.ReadInputs(sys, v.levels, v.tau, v.u, o.Parameters, func(q int, tau []float64) error {
		if tau == nil {
			tau = noDelay
		}
		if in := inputs[q]; !in.Present() && len(v.lag(in).interval) == 0 && !v.lag(in).place(o, in.Shift, tau) {
			return errPeriod
		}
		v.read(v.u[q], o.Profile, inputs[q])
		return nil
	})
	if err != nil {
		return err
	}
	if !jacobian {
		sys.Field().Eval(v.f, v.u, o.Parameters)
		if err := v.addIntegrals(sys, false); err != nil {
			return err
		}
		return models.CheckFinite(sys, v.f, nil, v.u)
	}
	v.a = linalg.Rows(v.a, len(v.entries), points)
	own := v.a[:len(sys.Field().Entries())]
	sys.Field().Jacobian(v.f, own, v.u, o.Parameters)
	if err := v.addIntegrals(sys, true); err != nil {
		return err
	}
	if err := models.CheckFinite(sys, v.f, own, v.u); err != nil || v.slips == nil {
		return err
	}
	return v.addSlips(sys)
}

// delayPoints returns the length of a row of tau.
func (v *variation) delayPoints() int {
	if len(v.levels) == 1 {
		return 1
	}
	return v.intervals() * v.Degree
}

// readSlopes stores in du the derivative by the phase of each input that is not a present value.
func (v *variation) readSlopes(inputs []models.Input) {
	v.slope, v.du = linalg.Resize(v.slope, len(v.Values)), linalg.Rows(v.du, len(inputs), v.intervals()*v.Degree)
	slope := v.derivative(v.slope)
	for q, in := range inputs {
		if !in.Present() {
			v.read(v.du[q], slope, in)
		}
	}
}

// addSlips computes the entries by which the delays' own changes act.
func (v *variation) addSlips(sys models.System) error {
	v.readSlopes(sys.Signature().Inputs)
	v.dtau = linalg.Rows(v.dtau, len(sys.Delays().Entries()), v.delayPoints())
	sys.Delays().Jacobian(v.tau, v.dtau, v.u, v.Parameters)
	added := v.a[len(sys.Field().Entries()):]
	for _, t := range v.terms {
		added = added[len(t.Entries):]
	}
	for _, a := range added {
		clear(a)
	}
	rate := 1 / v.Period
	for _, slip := range v.slips {
		to, du, dtau := v.a[slip.To], v.du[v.entries[slip.From].Input], v.dtau[slip.By]
		for k, a := range v.a[slip.From] {
			to[k] -= a * rate * du[k] * dtau[k]
		}
	}
	if slices.ContainsFunc(added, func(a []float64) bool { return !linalg.Finite(linalg.Norm(a)) }) {
		return errSlope
	}
	return nil
}

// copyFrom makes v what evaluate made of w, but for the inputs and the field.
func (v *variation) copyFrom(w *variation) {
	v.Orbit, v.structure, v.stamp = w.Orbit, w.structure, v.stamp+1
	v.lags, v.a, v.tau = linalg.Resize(v.lags, len(w.lags)), copyRows(v.a, w.a), copyRows(v.tau, w.tau)
	v.integrals.copyFrom(&w.integrals, w.structure)
	for k, l := range w.lags {
		v.lags[k] = lag{append(v.lags[k].interval[:0], l.interval...), append(v.lags[k].basis[:0], l.basis...)}
	}
}

func copyRows(dst, src [][]float64) [][]float64 {
	dst = linalg.Resize(dst, len(src))
	for k, row := range src {
		dst[k] = append(dst[k][:0], row...)
	}
	return dst
}

func (v *variation) lag(in models.Input) *lag {
	in.Variable = 0
	return &v.lags[v.index[in]]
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
	p.addAdvance(dst, l, in.Variable)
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

// flow returns the derivative of the first dim variables, in their scales. It needs work for a profile.
func (v *variation) flow(dim int, scale, work []float64) Profile {
	slope := v.derivative(work)
	if slope.scale(scale[:slope.Dim], -1); dim < slope.Dim {
		size := dim * (v.Degree + 1)
		for i := range v.intervals() {
			copy(work[i*size:][:size], work[i*v.Dim*(v.Degree+1):])
		}
		slope.Dim, slope.Values = dim, work[:v.intervals()*size]
	}
	return slope
}
