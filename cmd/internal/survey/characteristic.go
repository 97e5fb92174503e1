package main

import (
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"regexp"
	"strings"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models/expr"
)

// characteristic is the matrix λE - A - K(λ)(B + λC) of an equilibrium. E has 1 for each differential variable, and K is the transform
// of the delay in closed form. The others are differences of the equations, by the present, the delayed and the neutral terms.
type characteristic struct {
	*model
	p       map[string]float64
	a, b, c []float64
}

var mark = regexp.MustCompile(`\[(\w+)(')?\]`)

// newCharacteristic returns that at an event, and the largest share of its terms by which an equation is not met there.
func newCharacteristic(m *model, e event) (ch characteristic, residual float64) {
	// increment is relative, and leaves a central difference ten digits.
	const increment = 1e-5

	ch = characteristic{model: m, p: map[string]float64{}}
	for k, name := range e.stored.Parameters.Names {
		ch.p[name] = e.stored.Parameters.Values[k]
	}
	values, sizes := maps.Clone(ch.p), make([]float64, len(m.variables))
	for v, name := range m.variables {
		x, _ := e.stored.State.Get(name)
		if values[name], values["past_"+name], values["rate_"+name], sizes[v] = x, x, 0, math.Abs(x); sizes[v] < vanishing*math.Abs(m.start[v]) {
			sizes[v] = math.Abs(m.start[v])
		}
	}
	for _, marked := range m.marked {
		side := mark.ReplaceAllStringFunc(strings.NewReplacer("{", "(", "}", ")").Replace(marked), func(x string) string {
			if name, neutral := strings.CutSuffix(x[1:len(x)-1], "'"); neutral {
				return "rate_" + name
			}
			return "past_" + x[1:len(x)-1]
		})
		at := func(name string, change float64) float64 {
			moved := maps.Clone(values)
			moved[name] += change
			f, err := expr.Constant(side, moved)
			if err != nil {
				return math.NaN()
			}
			return f
		}
		var terms float64
		for prefix, matrix := range map[string]*[]float64{"": &ch.a, "past_": &ch.b, "rate_": &ch.c} {
			for v, name := range m.variables {
				// A variable far below its usual size may hardly move the equation. Of the two steps, the one counts whose slope is steadier.
				slope, least := 0.0, math.Inf(1)
				for _, h := range [2]float64{increment * sizes[v], increment * max(sizes[v], math.Abs(m.start[v]))} {
					central := func(h float64) float64 { return (at(prefix+name, h) - at(prefix+name, -h)) / (2 * h) }
					if gap := math.Abs(central(h) - central(math.Phi*h)); gap <= least {
						slope, least = central(h), gap
					}
				}
				*matrix, terms = append(*matrix, slope), max(terms, math.Abs(slope)*sizes[v])
			}
		}
		residual = max(residual, math.Abs(at(m.variables[0], 0))/terms)
	}
	return ch, residual
}

// logDet returns a logarithm of its determinant.
func (ch characteristic) logDet(lambda complex128) complex128 {
	k := cmplx.Exp(-lambda * complex(ch.p["tau"], 0))
	if ch.kernel != nil {
		k = ch.kernel.transform(ch.p, lambda)
	}
	var delta linalg.Matrix[complex128]
	n := len(ch.variables)
	delta.Reset(n)
	for e, a := range ch.a {
		delta.Add(e/n, e%n, -complex(a, 0)-k*(complex(ch.b[e], 0)+lambda*complex(ch.c[e], 0)))
		if e/n == e%n && !ch.isAlgebraic(e/n) {
			delta.Add(e/n, e%n, lambda)
		}
	}
	delta.Factor()
	return delta.LogDet()
}

// checkRoots returns the equilibria among the events of d that are none, and the roots that they list which are none.
func (d *diagram) checkRoots() (wrong []string) {
	// off is the error of an equation, or of a root beside the rates of the models, which are near 1.
	// It is the square root of that of the differences, which is how far they move a double root.
	const off = 1e-5

	for _, e := range d.events {
		if e.periodic || d.marked == nil {
			continue
		}
		ch, residual := newCharacteristic(d.model, e)
		if residual > off {
			wrong = append(wrong, fmt.Sprintf("%s in %s is no equilibrium, by %.2g", e, d.name, residual))
		}
		for _, s := range e.stored.Spectrum {
			for _, z := range s.Values {
				lambda := complex(z[0], z[1])
				h := complex(off*(1+cmplx.Abs(lambda)), 0)
				// The secant's correction is h/(Δ(λ + h)/Δ(λ) - 1).
				if correction := h / (cmplx.Exp(ch.logDet(lambda+h)-ch.logDet(lambda)) - 1); cmplx.Abs(correction) > real(h) {
					wrong = append(wrong, fmt.Sprintf("%s in %s lists %.6g, which is about %.2g from a root", e, d.name, lambda, cmplx.Abs(correction)))
				}
			}
		}
	}
	return wrong
}
