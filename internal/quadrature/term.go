package quadrature

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
)

// Function is that of a system.
type Function interface {
	Eval(y, u [][]float64, p []float64)
	Jacobian(y, a, u [][]float64, p []float64)
	Sensitivity(dy, u [][]float64, p []float64, k int)
}

// Term is a distributed delay of a system, whose first fields it shares. It is safe for concurrent use.
type Term struct {
	Equation, From, To int
	Inputs             []int
	Past               int
	Integrand          Function
	Kernel             *Kernel

	// By gives, for each entry of the Integrand, its input. That is len(Inputs) for s.
	By []int

	// Entries are those that it adds to the linearisation of the system, from the index First on.
	Entries []Entry
	First   int
}

// Entry is a derivative of a Term by an Input of the system.
type Entry struct {
	Input   int
	Through Path
	Of      int // the entry of the Integrand, or for a bound that of the delays
}

// Path says how an input acts on an integral.
type Path uint8

// The paths of an Entry.
const (
	Past Path = iota
	Present
	Lower
	Upper
)

// Holder is a field whose distributed delays have a constant history.
type Holder interface {
	Terms() []*Term

	// Spreads returns, for each entry by a Past input, how it is spread over the delay; at the first point of u.
	// The others, and those of an integral that has no value, are zero.
	Spreads(u [][]float64, p []float64) []Spread
}

// Spread is the function Gain k(s).
type Spread struct {
	*Density
	Gain float64
}

// TermsOf returns those of a field at rest, or nil if it has none.
func TermsOf(f Function) []*Term {
	if h, ok := f.(Holder); ok {
		return h.Terms()
	}
	return nil
}

// Aged reports whether the Integrand depends on s.
func (t *Term) Aged() bool { return slices.Contains(t.By, len(t.Inputs)) }

// Convolution reports whether the Integrand depends on the past alone, so that it need be evaluated only once for each time.
func (t *Term) Convolution() bool { return len(t.Inputs) == t.Past && !t.Aged() }

// Uses reports whether f, which may be nil, can depend on the parameter k.
func Uses(f Function, k int) bool {
	known, ok := f.(interface{ Uses(k int) bool })
	return f != nil && (!ok || known.Uses(k))
}

// Breaks returns the jumps, kinks and narrow peaks of f between the delays a and b, if it has a method that does.
func Breaks(f Function, p, values []float64, a, b float64) []float64 {
	if f, ok := f.(interface {
		Breaks(p, values []float64, a, b float64) []float64
	}); ok {
		return f.Breaks(p, values, a, b)
	}
	return nil
}

// breaksOf returns the breaker of some functions.
func breaksOf(p, values []float64, functions ...Function) breaker {
	return func(a, b float64) (all []float64) {
		for _, f := range functions {
			all = append(all, Breaks(f, p, values, a, b)...)
		}
		return all
	}
}

// Kernel is a function of the delay, or nil for 1, with the densities that it has given of late.
type Kernel struct {
	Function

	// Coarse asks for only the first digits of its integrals, from before its first use.
	Coarse bool

	mu     sync.Mutex
	recent []known
}

type known struct {
	key     []float64 // the bounds, the values and the parameters
	density *Density
	err     error
}

// Kernels makes a Kernel of each function once.
type Kernels map[Function]*Kernel

// Of returns that of f.
func (ks Kernels) Of(f Function) *Kernel {
	if f != nil && !reflect.ValueOf(f).Comparable() {
		return &Kernel{Function: f}
	}
	if ks[f] == nil {
		ks[f] = &Kernel{Function: f}
	}
	return ks[f]
}

// remembered densities cover a point and the differences around it.
const remembered = 6

// Density returns that of k from a to b, at the given parameters and values of a node.
func (k *Kernel) Density(p, values []float64, a, b float64) (*Density, error) {
	if k.Function == nil && math.IsInf(b, 1) {
		return nil, errNoDecay
	}
	var room [8]float64
	key := append(append(room[:0], a, b), values...)
	for i, x := range p {
		if Uses(k.Function, i) {
			key = append(key, x)
		}
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if i := slices.IndexFunc(k.recent, func(c known) bool { return slices.Equal(c.key, key) }); i >= 0 {
		return k.recent[i].density, k.recent[i].err
	}
	next := known{key: slices.Clone(key)}
	next.density, next.err = k.resolve(slices.Clone(p), slices.Clone(values), a, b)
	k.recent = slices.Insert(k.recent[:min(len(k.recent), remembered-1)], 0, next)
	return next.density, next.err
}

func (k *Kernel) resolve(p, values []float64, a, b float64) (*Density, error) {
	if k.Function == nil {
		return Uniform(a, b), nil
	}
	all, err := resolve(func(y [][]float64, s []float64) { k.sample(y[0], s, p, values) }, 1, 0, a, b, breaksOf(p, values, k.Function), k.tolerance())
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

func (k *Kernel) tolerance() float64 {
	// coarse leaves a smooth kernel eight digits of its mass, since a Gauss rule doubles them.
	const coarse = 1e-4
	if k.Coarse {
		return coarse
	}
	return tolerance
}

// sample stores the kernel at the delays s in y.
func (k *Kernel) sample(y, s, p, values []float64) {
	if k.Function == nil {
		for j := range y {
			y[j] = 1
		}
		return
	}
	k.Eval([][]float64{y}, linalg.AppendRepeated([][]float64{s}, values, len(s)), p)
}

// sample stores the kernel in the first row of y, and then its products with the Integrand at the constant inputs u, and with each
// entry of that unless there are no more rows.
func (t *Term) sample(y [][]float64, s, u, p, values []float64) {
	t.Kernel.sample(y[0], s, p, values)
	inputs := append(linalg.AppendRepeated(nil, u, len(s)), s)
	inputs = linalg.AppendRepeated(inputs, values, len(s))
	if len(y) > 2 {
		t.Integrand.Jacobian(y[1:2], y[2:], inputs, p)
	} else {
		t.Integrand.Eval(y[1:2], inputs, p)
	}
	for e, row := range y[1:] {
		if linalg.Elementwise(linalg.Multiply, row, row, y[0]); e > 0 && t.By[e-1] == len(t.Inputs) {
			clear(row)
		}
	}
}

var errBounds = errors.New("a bound is not a number")

// Weight returns the density of the kernel from a to b, at the given parameters and values of a node. If the Integrand is Aged,
// its panels and its Support suit that too, at some states: each a value for each of the Inputs.
func (t *Term) Weight(p, values []float64, a, b float64, states [][]float64) (*Density, error) {
	if !(a <= b) || math.IsInf(a, 0) {
		return nil, errBounds
	}
	if !t.Aged() {
		return t.Kernel.Density(p, values, a, b)
	}
	each := 1 + len(t.By)
	p, values = slices.Clone(p), slices.Clone(values)
	all, err := resolve(func(y [][]float64, s []float64) {
		for k, u := range states {
			t.sample(append(y[:1:1], y[1+k*each:][:each]...), s, u, p, values)
		}
	}, 1+each*len(states), 1, a, b, breaksOf(p, values, t.Kernel.Function, t.Integrand), t.Kernel.tolerance())
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

// Rest returns the integral from a to b of a constant history u, with a value for each of the Inputs.
// If jacobian, it also returns how each entry of the Integrand is spread.
func (t *Term) Rest(u, p []float64, a, b float64, jacobian bool) (value float64, spreads []Spread, err error) {
	sign := 1.0
	if b < a {
		a, b, sign = b, a, -1
	}
	if !(a <= b) || math.IsInf(a, 0) {
		return 0, nil, errBounds
	}
	if jacobian {
		spreads = make([]Spread, len(t.By))
	}
	if t.Aged() {
		u, p = slices.Clone(u), slices.Clone(p)
		all, err := resolve(func(y [][]float64, s []float64) { t.sample(y, s, u, p, nil) }, 2+len(t.By), 1, a, b, breaksOf(p, nil, t.Kernel.Function, t.Integrand), t.Kernel.tolerance())
		if err != nil {
			return 0, nil, err
		}
		for e := range spreads {
			spreads[e] = Spread{all[2+e], sign}
		}
		return sign * all[1].Mass, spreads, nil
	}
	d, err := t.Kernel.Density(p, nil, a, b)
	if err != nil {
		return 0, nil, err
	}
	all := linalg.Column(append(append(make([]float64, 1+len(spreads), 2+len(spreads)+len(u)), u...), a))
	g, inputs := all[:1+len(spreads)], all[1+len(spreads):]
	if jacobian {
		t.Integrand.Jacobian(g[:1], g[1:], inputs, p)
	} else {
		t.Integrand.Eval(g, inputs, p)
	}
	for e := range spreads {
		spreads[e] = Spread{d, sign * g[1+e][0]}
	}
	return sign * d.Mass * g[0][0], spreads, nil
}

// At returns the kernel times the Integrand, at the inputs u and the delay s.
func (t *Term) At(u, p []float64, s float64) float64 {
	y := linalg.Rows[float64](nil, 2, 1)
	t.sample(y, []float64{s}, u, p, nil)
	return y[1][0]
}

// Sensitivity returns the derivative of Rest by a parameter of the Integrand alone, which is not Aged.
func (t *Term) Sensitivity(u, p []float64, a, b float64, k int) float64 {
	d, err := t.Kernel.Density(p, nil, min(a, b), max(a, b))
	if err != nil {
		return math.NaN()
	}
	g := [][]float64{{0}}
	t.Integrand.Sensitivity(g, linalg.Column(append(slices.Clip(u), a)), p, k)
	return math.Copysign(1, b-a) * d.Mass * g[0][0]
}

// Bounds returns those of t at the point k of a batch with the delays tau. A row of one value serves all points.
func (t *Term) Bounds(tau [][]float64, k int) (a, b float64) {
	if b = math.Inf(1); t.To >= 0 {
		b = tau[t.To][min(k, len(tau[t.To])-1)]
	}
	if t.From >= 0 {
		a = tau[t.From][min(k, len(tau[t.From])-1)]
	}
	return a, b
}

// Sign returns that with which a longer bound acts.
func (p Path) Sign() float64 {
	if p == Lower {
		return -1
	}
	return 1
}
