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
	// lostTail is the share of a kernel that is left out on an orbit, beside the tolerance of the mesh.
	lostTail = 0.01
	// fadedShare of its support must hold no more than what is left out, for a kernel to have faded before its end.
	fadedShare = 1e-3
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

	faded bool // the upper bound is only where the kernel has become negligible

	mesh   []float64 // for which it was filled; empty if it is not
	period float64   // likewise

	edges, ages, weights []float64 // of the unrolled intervals, and of their nodes, in time
	s, w, l              []float64
}

// place finds the density and the bounds of t along v, at the given parameters and delays, and lays the band out.
func (b *window) place(v *variation, t *quadrature.Term, p []float64, tau [][]float64) (err error) {
	// samples is the number of states along the orbit to which the quadrature adapts, if the integrand holds the delay itself.
	const samples = 8
	m, n := v.Degree, v.intervals()
	b.mesh = b.mesh[:0]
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
	if b.lumped, b.faded = 0, false; !t.Aged() && slices.Min(b.hi) == slices.Max(b.hi) {
		end := far
		far = b.density.Horizon(v.lost)
		b.faded = end-far > (end-near)*fadedShare
		if kept := keptPeriods * v.Period; far > near+2*kept && !math.IsInf(b.density.Decay, 1) {
			b.density, b.lumped = b.density.Wrapped(near+kept, v.Period)
			_, far = b.density.Support()
			b.faded = false
		}
	}
	if !(far < maxPeriods*v.Period) {
		return errPeriod
	}
	for k := range b.lo {
		b.lo[k], b.hi[k] = min(max(b.lo[k], near), far), max(min(b.hi[k], far), near)
	}
	nodes, rate := ruleOf(m).node[1:], 1/v.Period
	reads := func(i int) (oldest, newest float64) {
		oldest, newest = v.Mesh[i], math.Inf(-1)
		for g, c := range nodes {
			phase := v.Mesh[i] + c*v.width(i)
			oldest, newest = min(oldest, phase-b.hi[i*m+g]*rate), max(newest, phase-b.lo[i*m+g]*rate)
		}
		return oldest, newest
	}
	if !b.layOut(v.Profile, reads) {
		return fmt.Errorf("it reaches over %d periods of %d intervals, which takes too much memory; give it a finite upper bound, or loosen mesh.tolerance", b.periods, n)
	}
	return nil
}

// rule appends to b.s and b.w the nodes of the point k in the interval j, and their weights without the sign.
func (b *window) rule(o Orbit, k, j int) {
	phase := o.phase(k)
	lo, hi := max(b.lo[k], (phase-o.edge(j+1))*o.Period), min(b.hi[k], (phase-o.edge(j))*o.Period)
	if j == k/b.m { // a step of Newton's method may make a bound negative
		lo = b.lo[k]
	}
	b.s, b.w = b.density.Rule(b.s, b.w, lo, hi, b.m)
}

// bases stores in l those of the interval j, at the given delays from the point k.
func (o Orbit) bases(l, s []float64, k, j int) {
	r, since, rate := ruleOf(o.Degree), (o.phase(k)-o.edge(j))*o.Period, 1/(o.width(modulo(j, o.intervals()))*o.Period)
	for q, delay := range s {
		r.basis(l[q*(r.m+1):], (since-delay)*rate)
	}
}

// nearPeriod is the relative change of the period that a band serves, if the integral is corrected to first order.
const nearPeriod = 1e-7

// take makes the band that of another window, if that was filled for the same kernel and all but the same orbit, and reports whether it was.
// So it is between the last residual of a point and its tangent.
func (b *window) take(from *window, o Orbit) bool {
	if math.Abs(from.period/o.Period-1) > nearPeriod || !slices.Equal(from.mesh, o.Mesh) || from.density != b.density ||
		!slices.Equal(from.lo, b.lo) || !slices.Equal(from.hi, b.hi) || !slices.Equal(from.sign, b.sign) || !slices.Equal(from.first, b.first) || !slices.Equal(from.count, b.count) {
		return false
	}
	b.elements, from.elements, b.period, from.mesh = from.elements, b.elements, from.period, from.mesh[:0]
	return true
}

// fill makes the band that of the kernel: its integral against each polynomial of the basis.
// Where it is smooth over an interval, the Gauss points of that are its nodes.
func (b *window) fill(o Orbit) {
	// stretch lets such an interval be longer than a rule would, for an error of 1e-10 in place of 1e-13. That is far below the orbit's own.
	const stretch = 1.75

	r, m, n := ruleOf(o.Degree), o.Degree, o.intervals()
	b.mesh, b.period = append(b.mesh[:0], o.Mesh...), o.Period
	b.edges, b.ages, b.weights = b.edges[:0], b.ages[:0], b.weights[:0]
	for j := -b.periods * n; j < n; j++ {
		edge, width := o.edge(j)*o.Period, o.width(modulo(j, n))*o.Period
		b.edges = append(b.edges, edge)
		for g, c := range r.node {
			b.ages, b.weights = append(b.ages, -edge-c*width), append(b.weights, r.weight[g]*width)
		}
	}
	b.edges = append(b.edges, o.Period)
	near, end := b.density.Support()
	share := stretch * quadrature.Share(m)
	for i := range n {
		points, edges := i*m, b.edges[b.periods*n+b.first[i]:]
		lo, hi := slices.Max(b.lo[points:][:m]), slices.Min(b.hi[points:][:m])
		if b.faded { // an interval may reach beyond where it is cut off
			hi = end
		}
		edge, own := o.Mesh[i]*o.Period, o.width(i)*o.Period
		first, last := edge+r.node[1]*own, edge+r.node[m]*own
		smooth := func(c int) bool {
			from, to := first-edges[c+1], last-edges[c]
			return lo <= from && to <= hi && edges[c+1]-edges[c] <= share*b.density.Smooth(from, to)
		}
		for c := 0; c < b.count[i]; c++ {
			from := c
			for c < b.count[i] && smooth(c) {
				c++
			}
			for k := points; k < points+m && c > from; k++ {
				row, at := b.row(k)[from*(m+1):c*(m+1)], b.start(i)+from*(m+1)
				linalg.Elementwise(linalg.Add, row, b.ages[at:][:len(row)], []float64{edge + r.node[1+k-points]*own})
				b.density.At(row, row)
				linalg.Elementwise(linalg.Multiply, row, row, b.weights[at:][:len(row)])
			}
			if c == b.count[i] {
				break
			}
			width := edges[c+1] - edges[c]
			if b.first[i]+c == i && lo == 0 && near == 0 && width <= hi && width <= share*b.density.Smooth(0, width) {
				b.fillOwn(r, i, width)
				continue
			}
			for k := points; k < points+m; k++ {
				b.fillPiece(o, k, c)
			}
		}
		for k := points; k < points+m; k++ {
			if b.sign[k] < 0 {
				linalg.Scale(-1, b.row(k))
			}
		}
	}
}

// fillOwn fills what the points of the interval i read from that, where the kernel is smooth from the delay 0 on.
func (b *window) fillOwn(r *rule, i int, width float64) {
	m := r.m
	b.w = linalg.Resize(b.w, m*m)
	for k := range b.w {
		b.w[k] = width * r.node[1+k/m] * r.node[1+k%m]
	}
	b.density.At(b.w, b.w)
	linalg.Scale(width, b.w)
	for g := range m {
		combine(b.row(i*m + g)[(b.count[i]-1)*(m+1):], b.w[g*m:][:m], r.before[g*m*(m+1):])
	}
}

// fillPiece fills what the point k reads from the c-th of its intervals, by a rule of the kernel's own.
func (b *window) fillPiece(o Orbit, k, c int) {
	j := b.first[k/b.m] + c
	b.s, b.w = b.s[:0], b.w[:0]
	b.rule(o, k, j)
	b.l = linalg.Resize(b.l, len(b.s)*(b.m+1))
	o.bases(b.l, b.s, k, j)
	combine(b.row(k)[c*(b.m+1):][:b.m+1], b.w, b.l)
}

// combine stores in dst the sum of some vectors that follow one another in l, with the weights w.
func combine(dst, w, l []float64) {
	for j := range dst {
		var sum float64
		for q, x := range w {
			sum += x * l[q*len(dst)+j]
		}
		dst[j] = sum
	}
}
