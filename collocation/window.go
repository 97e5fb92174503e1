package collocation

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
)

// A distributed delay is integrated over each interval of the past by itself. So it has the accuracy of the mesh, whatever the
// orbit, and is a compact operator as it should be. A rule of discrete delays would give it multipliers of its own.

const (
	// lostTail is the share of a kernel that is left out on an orbit: the tolerance of Newton's method.
	lostTail = 1e-11
	// keptPeriods are those of a heavy tail that are taken as they are. The rest is wrapped round one more.
	keptPeriods = 24
)

// window holds a kernel along an orbit. The integrals that have the same kernel and bounds share one.
type window struct {
	band
	density *quadrature.Density
	lo, hi  []float64 // the bounds at each point, in order and within the density
	sign    []float64 // -1 where they were reversed
	lumped  float64   // the share of a heavy tail that is wrapped

	s, w []float64
}

// place finds the density and the bounds of t along v, at the given parameters and delays, and lays the band out.
func (b *window) place(v *variation, t *quadrature.Term, p []float64, tau [][]float64) (err error) {
	// samples is the number of states along the orbit to which the quadrature adapts, if the integrand holds the delay itself.
	const samples = 8
	m, n := v.Degree, v.intervals()
	b.lo, b.hi, b.sign = linalg.Resize(b.lo, n*m), linalg.Resize(b.hi, n*m), linalg.Resize(b.sign, n*m)
	for k := range b.lo {
		from, to := t.Bounds(tau, k)
		b.lo[k], b.hi[k], b.sign[k] = min(from, to), max(from, to), math.Copysign(1, to-from)
	}
	var states [][]float64
	for j := 0; j < samples && t.Aged(); j++ {
		states = append(states, nil)
		for _, q := range t.Inputs {
			states[j] = append(states[j], v.u[q][j*n*m/samples])
		}
	}
	if b.density, err = t.Weight(p, nil, slices.Min(b.lo), slices.Max(b.hi), states); err != nil {
		return err
	}
	near, far := b.density.Support()
	if b.lumped = 0; !t.Aged() && v.delayPoints() == 1 {
		far = b.density.Horizon(lostTail)
		if kept := keptPeriods * v.Period; far > near+2*kept && !math.IsInf(b.density.Decay, 1) {
			b.density, b.lumped = b.density.Wrapped(near+kept, v.Period)
			_, far = b.density.Support()
		}
	}
	if !(far < maxPeriods*v.Period) {
		return errPeriod
	}
	for k := range b.lo {
		b.lo[k], b.hi[k] = min(max(b.lo[k], near), far), max(min(b.hi[k], far), near)
	}
	reads := func(i int) (oldest, newest float64) {
		oldest, newest = v.Mesh[i], math.Inf(-1)
		for k := i * m; k < (i+1)*m; k++ {
			oldest, newest = min(oldest, v.phase(k)-b.hi[k]/v.Period), max(newest, v.phase(k)-b.lo[k]/v.Period)
		}
		return oldest, newest
	}
	if !b.layOut(v.Profile, reads) {
		return fmt.Errorf("it reaches over %d periods of %d intervals, which takes too much memory; give it a finite upper bound, or loosen mesh.tolerance", b.periods, n)
	}
	return nil
}

// rule appends to b.s and b.w the nodes of the point k in the interval j, and their weights.
func (b *window) rule(o Orbit, k, j int) {
	at, phase := len(b.w), o.phase(k)
	lo, hi := max(b.lo[k], (phase-o.edge(j+1))*o.Period), min(b.hi[k], (phase-o.edge(j))*o.Period)
	if j == k/b.m { // a step of Newton's method may make a bound negative
		lo = b.lo[k]
	}
	b.s, b.w = b.density.Rule(b.s, b.w, lo, hi, b.m)
	if b.sign[k] < 0 {
		linalg.Scale(-1, b.w[at:])
	}
}

// bases stores in l those of the interval j, at the given delays from the point k.
func (o Orbit) bases(l, s []float64, k, j int) {
	m, since, rate := o.Degree, o.phase(k)-o.edge(j), 1/o.width(modulo(j, o.intervals()))
	for q, delay := range s {
		l[q*(m+1)] = (since - delay/o.Period) * rate
	}
	ruleOf(m).bases(l[:len(s)*(m+1)])
}

// fill makes the band that of the kernel: its integral against each polynomial of the basis.
// Where it is smooth over an interval, the Gauss points of that are its nodes.
func (b *window) fill(o Orbit) {
	r, m, n := ruleOf(o.Degree), o.Degree, o.intervals()
	var ages, weights, l []float64 // of the unrolled nodes, in time
	for j := -b.periods * n; j < n; j++ {
		edge, width := o.edge(j), o.width(modulo(j, n))
		for g, c := range r.node {
			ages, weights = append(ages, -(edge+c*width)*o.Period), append(weights, r.weight[g]*width*o.Period)
		}
	}
	for i := range n {
		points := i * m
		lo, hi := slices.Max(b.lo[points:][:m]), slices.Min(b.hi[points:][:m])
		first, last := o.phase(points), o.phase(points+m-1)
		smooth := func(j int) bool {
			from, to := (first-o.edge(j+1))*o.Period, (last-o.edge(j))*o.Period
			return lo <= from && to <= hi && o.width(modulo(j, n))*o.Period <= quadrature.Share(m)*b.density.Smooth(from, to)
		}
		for c := 0; c < b.count[i]; {
			j, run := b.first[i]+c, 0
			for c+run < b.count[i] && smooth(j+run) {
				run++
			}
			for k := points; k < points+m && run > 0; k++ {
				row, at := b.row(k)[c*(m+1):][:run*(m+1)], b.start(i)+c*(m+1)
				linalg.Elementwise(linalg.Add, row, ages[at:][:len(row)], []float64{o.phase(k) * o.Period})
				b.density.At(row, row)
				linalg.Elementwise(linalg.Multiply, row, row, weights[at:][:len(row)])
				if b.sign[k] < 0 {
					linalg.Scale(-1, row)
				}
			}
			if c += run; c == b.count[i] {
				break
			}
			for k := points; k < points+m; k++ {
				b.s, b.w = b.s[:0], b.w[:0]
				b.rule(o, k, j+run)
				l = linalg.Resize(l, len(b.s)*(m+1))
				o.bases(l, b.s, k, j+run)
				piece := b.row(k)[c*(m+1):][:m+1]
				clear(piece)
				for q, w := range b.w {
					for g, x := range l[q*(m+1):][:m+1] {
						piece[g] += w * x
					}
				}
			}
			c++
		}
	}
}
