package models

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
)

// RestField returns the right-hand side of sys for a constant history: its Field, plus its distributed delays.
// Its entries are the first of the Linearization.
func RestField(sys System) Function {
	distributed, field := MemoryOf(sys).Distributed, sys.Field()
	if distributed == nil {
		return field
	}
	f, kernels := &restField{sys: sys, entries: slices.Clone(field.Entries())}, quadrature.Kernels{}
	moves := map[int][]int{} // the entries of each delay
	for e, at := range sys.Delays().Entries() {
		moves[at.Output] = append(moves[at.Output], e)
	}
	for _, d := range distributed {
		t := &quadrature.Term{Equation: d.Equation, From: d.From, To: d.To, Inputs: d.Inputs, Past: d.Past, Integrand: d.Integrand, Kernel: kernels.Of(d.Kernel), First: len(f.entries)}
		for e, at := range d.Integrand.Entries() {
			switch t.By = append(t.By, at.Input); {
			case at.Input < d.Past:
				t.Entries = append(t.Entries, quadrature.Entry{Input: d.Inputs[at.Input], Through: quadrature.Past, Of: e})
			case at.Input < len(d.Inputs):
				t.Entries = append(t.Entries, quadrature.Entry{Input: d.Inputs[at.Input], Through: quadrature.Present, Of: e})
			}
		}
		for k, bound := range [2]int{d.From, d.To} {
			for _, e := range moves[bound] {
				t.Entries = append(t.Entries, quadrature.Entry{Input: sys.Delays().Entries()[e].Input, Through: quadrature.Lower + quadrature.Path(k), Of: e})
			}
		}
		for _, e := range t.Entries {
			f.entries = append(f.entries, Entry{Output: d.Equation, Input: e.Input})
		}
		f.terms = append(f.terms, t)
	}
	return f
}

// restField is a quadrature.Holder.
type restField struct {
	sys     System
	terms   []*quadrature.Term
	entries []Entry
	failure atomic.Pointer[DomainError] // why an integral had no value, the last time that the field was evaluated
}

func (f *restField) Outputs() int              { return f.sys.Field().Outputs() }
func (f *restField) Entries() []Entry          { return f.entries }
func (f *restField) Terms() []*quadrature.Term { return f.terms }

// Uses reports whether the field or an integral may depend on the parameter k.
func (f *restField) Uses(k int) bool {
	return quadrature.Uses(f.sys.Field(), k) || slices.ContainsFunc(f.terms, func(t *quadrature.Term) bool { return f.shapes(t, k) || quadrature.Uses(t.Integrand, k) })
}

// shapes reports whether the parameter k may change how t is spread over the delay.
func (f *restField) shapes(t *quadrature.Term, k int) bool {
	return quadrature.Uses(t.Kernel.Function, k) || quadrature.Uses(f.sys.Delays(), k) || t.Aged() && quadrature.Uses(t.Integrand, k)
}

// resting is a point of a batch.
type resting struct {
	u, tau, dtau [][]float64
	p            []float64
}

func (f *restField) point(u [][]float64, k int, p []float64) resting {
	delays := f.sys.Delays()
	all := linalg.Column(make([]float64, len(u)+delays.Outputs()+len(delays.Entries())))
	r := resting{p: p, u: all[:len(u)], tau: all[len(u):][:delays.Outputs()], dtau: all[len(u)+delays.Outputs():]}
	for q := range u {
		r.u[q][0] = u[q][k]
	}
	delays.Jacobian(r.tau, r.dtau, r.u, p)
	return r
}

// of returns the inputs and the bounds of t.
func (r resting) of(t *quadrature.Term) (u []float64, bounds [2]float64) {
	u = make([]float64, len(t.Inputs), len(t.Inputs)+1)
	for i, q := range t.Inputs {
		u[i] = r.u[q][0]
	}
	bounds[0], bounds[1] = t.Bounds(r.tau, 0)
	return u, bounds
}

// integral returns that of t, which is NaN if it has none.
func (f *restField) integral(r resting, t *quadrature.Term, jacobian bool) (float64, []quadrature.Spread, error) {
	u, bounds := r.of(t)
	value, spreads, err := t.Rest(u, r.p, bounds[0], bounds[1], jacobian)
	if err != nil {
		failure := &DomainError{fmt.Sprintf("the integral for %s has no value: %v", f.sys.Signature().Variables[t.Equation], err)}
		f.failure.Store(failure)
		return math.NaN(), nil, failure
	}
	return value, spreads, nil
}

func (f *restField) Eval(y, u [][]float64, p []float64) {
	f.failure.Store(nil)
	f.sys.Field().Eval(y, u, p)
	for k := range y[0] {
		r := f.point(u, k, p)
		for _, t := range f.terms {
			value, _, _ := f.integral(r, t, false)
			y[t.Equation][k] += value
		}
	}
}

func (f *restField) Jacobian(y, a, u [][]float64, p []float64) {
	f.failure.Store(nil)
	f.sys.Field().Jacobian(y, a[:f.terms[0].First], u, p)
	for k := range y[0] {
		r := f.point(u, k, p)
		for _, t := range f.terms {
			value, spreads, err := f.integral(r, t, true)
			y[t.Equation][k] += value
			for e, at := range t.Entries {
				switch out := &a[t.First+e][k]; {
				case err != nil:
					*out = value
				case at.Through < quadrature.Lower:
					*out = spreads[at.Of].Gain * spreads[at.Of].Mass
				default:
					u, bounds := r.of(t)
					*out = at.Through.Sign() * t.At(u, p, bounds[at.Through-quadrature.Lower]) * r.dtau[at.Of][0]
				}
			}
		}
	}
}

// Spreads implements quadrature.Holder.
func (f *restField) Spreads(u [][]float64, p []float64) []quadrature.Spread {
	r, all := f.point(u, 0, p), make([]quadrature.Spread, len(f.entries))
	for _, t := range f.terms {
		_, spreads, err := f.integral(r, t, true)
		for e, at := range t.Entries {
			if err == nil && at.Through == quadrature.Past {
				all[t.First+e] = spreads[at.Of]
			}
		}
	}
	return all
}

func (f *restField) Sensitivity(dy, u [][]float64, p []float64, j int) {
	f.sys.Field().Sensitivity(dy, u, p, j)
	for k := range dy[0] {
		r := f.point(u, k, p)
		for _, t := range f.terms {
			if f.shapes(t, j) {
				dy[t.Equation][k] += f.difference(r, t, j)
			} else if quadrature.Uses(t.Integrand, j) {
				u, bounds := r.of(t)
				dy[t.Equation][k] += t.Sensitivity(u, p, bounds[0], bounds[1], j)
			}
		}
	}
}

// difference returns the derivative of an integral by the parameter j. A difference also sees a jump or a singularity move.
func (f *restField) difference(r resting, t *quadrature.Term, j int) float64 {
	const (
		// step is relative, and near the cube root of the quadrature's error.
		step = 2e-5
		// visible is the relative change of the integral that leaves five digits. Failing that, the parameter may be
		// near zero by chance, and the step is widened, as far as that of a parameter of size 1.
		visible, widening = 1e-9, 1e3
		// noise is the relative error of an integral.
		noise = 1e-12
	)
	at := func(change float64) float64 {
		p := slices.Clone(r.p)
		p[j] += change
		value, _, _ := f.integral(f.point(r.u, 0, p), t, false)
		return value
	}
	defer f.failure.Store(f.failure.Load())
	for h := step * max(math.Abs(r.p[j]), linalg.Eps); ; h = min(h*widening, step) {
		up, down, width := at(h), at(-h), 2*h
		if math.IsNaN(down) {
			down, width = at(0), h
		} else if math.IsNaN(up) {
			up, width = at(0), h
		}
		if h >= step || !(math.Abs(up-down) <= visible*math.Abs(up)) {
			if math.Abs(up-down) <= noise*math.Abs(up) {
				return 0
			}
			return (up - down) / width
		}
	}
}
