package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// This file gives the derivatives of the distributed delays by the parameters, the period and the motion of a mesh.

// addParameterChange adds to df the derivative of the integrals by the parameter k, which has the given unit and moves the delays so.
// Where that changes a kernel or a bound, it takes a difference, which also sees a jump or a singularity move.
func (w *workspace) addParameterChange(sys models.System, k int, unit float64) {
	// step and leastStep are relative to the unit and to the value. The derivative errs by as much, which only slows Newton's method.
	const step, leastStep = 1e-6, 1e-8
	v, h := &w.variation, max(step*unit, leastStep*math.Abs(w.Parameters[k]))
	moves := func(d int) bool {
		return d >= 0 && slices.ContainsFunc(w.moved[d], func(x float64) bool { return x != 0 })
	}
	for j, t := range v.terms {
		b, df := &v.windows[v.shares[j]], w.df[t.Equation]
		switch {
		case quadrature.Uses(t.Kernel.Function, k) || moves(t.From) || moves(t.To) || !t.Convolution() && quadrature.Uses(t.Integrand, k):
			p, tau := slices.Clone(v.Parameters), copyRows(nil, v.tau)
			p[k] += h
			sys.Delays().Eval(tau, v.u, p)
			if v.integrate(sys, t, &w.beside, nil, true, p, tau, false) == nil {
				linalg.Axpy(df, 1/h, v.integral)
				_ = v.integrate(sys, t, b, nil, false, v.Parameters, v.tau, false) // which makes no window, and so has no error
				linalg.Axpy(df, -1/h, v.integral)
			}
		case quadrature.Uses(t.Integrand, k):
			v.readNodes(sys, t)
			v.g = linalg.Rows(v.g, 1, len(v.nodes[0]))
			t.Integrand.Sensitivity(v.g, v.nodes, v.Parameters, k)
			v.long = b.unroll(v.long, v.g[0])
			b.apply(v.integral, v.long)
			linalg.Axpy(df, 1, v.integral)
		}
	}
}

// stretch returns the motion of the phases by which a longer period acts on the past: c times each.
func (v *variation) stretch(c float64) Profile {
	return v.linearProfile(floats.ScaleTo(make([]float64, len(v.Mesh)), c, v.Mesh))
}

// slide adds to dst the change of a band's product with a function that has the given slopes, if each
// phase moves by a motion which gains so much in a period.
func (v *variation) slide(dst []float64, b *band, slopes []float64, motion Profile, gain float64) {
	v.here, v.change = linalg.Resize(v.here, len(dst)), linalg.Resize(v.change, len(dst))
	v.read(v.here, motion, models.Input{Delay: models.Now})
	v.long = b.unroll(v.long, slopes)
	b.apply(v.change, v.long)
	for k, x := range v.change {
		dst[k] += v.here[k] * x
	}
	for period := range b.periods + 1 {
		long := v.long[period*len(slopes):][:len(slopes)]
		for j, moved := range motion.Values {
			long[j] *= moved + gain*float64(period-b.periods)
		}
	}
	b.apply(v.change, v.long)
	linalg.Axpy(dst, -1, v.change)
}

// addSlide is slide for all the integrals, each into the row of its equation. The slopes of v must have been read.
func (v *variation) addSlide(df [][]float64, motion Profile, gain float64) {
	m, slope, rates := v.Degree, v.with(v.slope), make([]float64, len(motion.Values))
	for _, t := range v.terms {
		for e, at := range t.Entries {
			if at.Through != quadrature.Past {
				continue
			}
			s := v.spreads[t.First+e]
			for i := range v.intervals() {
				copy(rates[i*(m+1):], slope.piece(i, s.variable))
			}
			if s.gain != nil {
				linalg.Elementwise(linalg.Multiply, rates, rates, s.gain)
			}
			v.slide(df[t.Equation], s.band, rates, motion, gain)
		}
	}
}
