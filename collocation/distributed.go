package collocation

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// A distributed delay is integrated over each interval of the past by itself. So it has the accuracy of the mesh, whatever the
// orbit, and is a compact operator as it should be. A rule of discrete delays would give it multipliers of its own.

const (
	// lostTail is the share of a kernel that is left out on an orbit: the tolerance of Newton's method.
	lostTail = 1e-11
	// keptPeriods are those of a heavy tail that are taken as they are. The rest is wrapped round one more.
	keptPeriods = 24
	// maxBand bounds the elements of a band, to 400 MB.
	maxBand = 50e6
)

// band is a matrix from the nodes of a function to the collocation points.
// Its intervals are counted on from the first of this period, so those of earlier ones are negative.
type band struct {
	m            int
	first, count []int // the intervals that the points of each one read
	offset       []int // of its rows
	elements     []float64
	periods      int // of the past
}

// row returns that of the collocation point k.
func (b *band) row(k int) []float64 {
	i := k / b.m
	length := b.count[i] * (b.m + 1)
	return b.elements[b.offset[i]+k%b.m*length:][:length]
}

// start returns where the rows of the interval i begin in a function that is unrolled over the periods and this one.
func (b *band) start(i int) int { return (b.periods*len(b.first) + b.first[i]) * (b.m + 1) }

// apply stores in dst the product with an unrolled function.
func (b *band) apply(dst, unrolled []float64) {
	for k := range dst {
		row := b.row(k)
		dst[k] = linalg.Dot(row, unrolled[b.start(k/b.m):][:len(row)])
	}
}

// unroll repeats the values of one period in dst, as often as b needs them.
func (b *band) unroll(dst, values []float64) []float64 {
	dst = dst[:0]
	for range b.periods + 1 {
		dst = append(dst, values...)
	}
	return dst
}

// shapeAs gives b the layout of c, without its elements.
func (b *band) shapeAs(c *band) {
	b.m, b.periods, b.elements = c.m, c.periods, b.elements[:0]
	b.first, b.count, b.offset = append(b.first[:0], c.first...), append(b.count[:0], c.count...), append(b.offset[:0], c.offset...)
}

// window holds a kernel along an orbit. The integrals that have the same kernel and bounds share one.
type window struct {
	band
	density *quadrature.Density
	lo, hi  []float64 // the bounds at each point, in order and within the density
	sign    []float64 // -1 where they were reversed
	lumped  float64   // the share of a heavy tail that is wrapped

	s, w []float64
}

// edge returns the phase at which an interval begins, in whatever period.
func (p Profile) edge(j int) float64 {
	i := modulo(j, p.intervals())
	return p.Mesh[i] + float64((j-i)/p.intervals())
}

// unrolledInterval returns the interval that holds a phase, in whatever period.
func (p Profile) unrolledInterval(s float64) int {
	return int(math.Floor(s))*p.intervals() + p.interval(fraction(s))
}

// phase returns that of the collocation point k.
func (p Profile) phase(k int) float64 {
	return p.Mesh[k/p.Degree] + ruleOf(p.Degree).node[1+k%p.Degree]*p.width(k/p.Degree)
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
	b.m, b.periods, b.first, b.count, b.offset = m, 0, linalg.Resize(b.first, n), linalg.Resize(b.count, n), linalg.Resize(b.offset, n)
	size := 0
	for i := range n {
		oldest, newest := v.Mesh[i], math.Inf(-1)
		for k := i * m; k < (i+1)*m; k++ {
			b.lo[k], b.hi[k] = min(max(b.lo[k], near), far), max(min(b.hi[k], far), near)
			oldest, newest = min(oldest, v.phase(k)-b.hi[k]/v.Period), max(newest, v.phase(k)-b.lo[k]/v.Period)
		}
		b.first[i] = v.unrolledInterval(oldest)
		b.count[i], b.offset[i] = max(1, min(v.unrolledInterval(newest), i)-b.first[i]+1), size
		b.periods, size = max(b.periods, (n-1-b.first[i])/n), size+m*b.count[i]*(m+1)
	}
	if size > maxBand {
		return fmt.Errorf("it reaches over %d periods of %d intervals, which takes too much memory; give it a finite upper bound, or loosen mesh.tolerance", b.periods, n)
	}
	b.elements = linalg.Resize(b.elements, size)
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

// spread is how an entry of the linearisation is distributed: a band, whose columns are multiplied by a periodic gain unless that is nil.
type spread struct {
	*band
	gain     []float64
	variable int
}

// integrals holds those of a system along an orbit.
type integrals struct {
	windows []window // by term, but only the first of those that share one
	spreads []spread // by entry of the linearisation
	own     []band   // by entry, where the integrand does not depend on the past alone

	nodes, g       [][]float64
	integral, long []float64
}

// copyFrom makes the windows and the spreads those of from.
func (n *integrals) copyFrom(from *integrals, s *structure) {
	n.windows, n.spreads, n.own = linalg.Resize(n.windows, len(from.windows)), linalg.Resize(n.spreads, len(from.spreads)), linalg.Resize(n.own, len(from.own))
	for k, t := range s.terms {
		if b, c := &n.windows[k], &from.windows[k]; s.shares[k] == k {
			b.shapeAs(&c.band)
			b.elements, b.density, b.lumped, b.hi = append(b.elements, c.elements...), c.density, c.lumped, append(b.hi[:0], c.hi...)
		}
		for e := t.First; e < t.First+len(t.Entries); e++ {
			switch old := from.spreads[e]; {
			case t.Entries[e-t.First].Through != quadrature.Past:
			case t.Convolution():
				n.spreads[e] = spread{&n.windows[s.shares[k]].band, append(n.spreads[e].gain[:0], old.gain...), old.variable}
			default:
				n.own[e].shapeAs(old.band)
				n.own[e].elements, n.spreads[e] = append(n.own[e].elements, old.elements...), spread{band: &n.own[e], variable: old.variable}
			}
		}
	}
}

// sharedWindows returns for each term the first that has the same window.
func sharedWindows(terms []*quadrature.Term) []int {
	type key struct {
		kernel   *quadrature.Kernel
		from, to int
	}
	first, seen := make([]int, len(terms)), map[key]int{}
	for k, t := range terms {
		if first[k] = k; t.Convolution() {
			at := key{t.Kernel, t.From, t.To}
			if _, ok := seen[at]; !ok {
				seen[at] = k
			}
			first[k] = seen[at]
		}
	}
	return first
}

// addIntegrals adds the distributed delays to the field, and if asked computes their entries.
func (v *variation) addIntegrals(sys models.System, jacobian bool) error {
	if v.terms == nil {
		return nil
	}
	v.windows = linalg.Resize(v.windows, len(v.terms))
	if jacobian {
		v.spreads, v.own = linalg.Resize(v.spreads, len(v.entries)), linalg.Resize(v.own, len(v.entries))
	}
	if jacobian && len(v.levels) > 1 {
		v.dtau = linalg.Rows(v.dtau, len(sys.Delays().Entries()), v.delayPoints())
		sys.Delays().Jacobian(v.tau, v.dtau, v.u, v.Parameters)
	}
	for k, t := range v.terms {
		if err := v.integrate(sys, t, &v.windows[v.shares[k]], v.shares[k] == k, v.Parameters, v.tau, jacobian); err != nil {
			return err
		}
		linalg.Axpy(v.f[t.Equation], 1, v.integral)
	}
	return nil
}

// integrate stores t at each point in v.integral. If fresh, it first makes the window, for the given parameters and delays.
func (v *variation) integrate(sys models.System, t *quadrature.Term, b *window, fresh bool, p []float64, tau [][]float64, jacobian bool) error {
	if fresh {
		if err := b.place(v, t, p, tau); err != nil {
			return fmt.Errorf("the integral for %s cannot be taken along the orbit: %w", sys.Signature().Variables[t.Equation], err)
		}
	}
	v.integral = linalg.Resize(v.integral, v.intervals()*v.Degree)
	for e := 0; e < len(t.Entries) && jacobian; e++ {
		clear(v.a[t.First+e])
	}
	if !t.Convolution() {
		v.integrateByPoints(sys, t, b, p, jacobian)
	} else {
		if fresh {
			b.fill(v.Orbit)
		}
		v.convolve(sys, t, b, p, jacobian)
	}
	if jacobian && len(v.levels) > 1 {
		v.moveBounds(sys, t)
	}
	return nil
}

// readNodes stores the inputs of a convolution at every node of the mesh in v.nodes.
func (v *variation) readNodes(sys models.System, t *quadrature.Term) {
	m, inputs := v.Degree, sys.Signature().Inputs
	v.nodes = linalg.Rows(v.nodes, len(t.Inputs)+1, v.intervals()*(m+1))
	for r, q := range t.Inputs {
		for i := range v.intervals() {
			copy(v.nodes[r][i*(m+1):], v.piece(i, inputs[q].Variable))
		}
	}
	clear(v.nodes[len(t.Inputs)])
}

// convolve integrates a function of the past alone, which it interpolates between the nodes.
func (v *variation) convolve(sys models.System, t *quadrature.Term, b *window, p []float64, jacobian bool) {
	v.readNodes(sys, t)
	if v.g = linalg.Rows(v.g, 1+len(t.By), len(v.nodes[0])); jacobian {
		t.Integrand.Jacobian(v.g[:1], v.g[1:], v.nodes, p)
	} else {
		t.Integrand.Eval(v.g[:1], v.nodes, p)
	}
	v.long = b.unroll(v.long, v.g[0])
	b.apply(v.integral, v.long)
	for e, at := range t.Entries {
		if jacobian && at.Through == quadrature.Past {
			s := &v.spreads[t.First+e]
			*s = spread{&b.band, append(s.gain[:0], v.g[1+at.Of]...), sys.Signature().Inputs[at.Input].Variable}
		}
	}
}

// integrateByPoints integrates any other function, which it evaluates anew for each point.
func (v *variation) integrateByPoints(sys models.System, t *quadrature.Term, b *window, p []float64, jacobian bool) {
	m, inputs := v.Degree, sys.Signature().Inputs
	for e, at := range t.Entries {
		if jacobian && at.Through == quadrature.Past {
			own := &v.own[t.First+e]
			own.shapeAs(&b.band)
			own.elements = linalg.Zeros(own.elements, len(b.elements))
			v.spreads[t.First+e] = spread{band: own, variable: inputs[at.Input].Variable}
		}
	}
	var (
		l    []float64
		ends []int // of the nodes of each interval
	)
	for k := range v.integral {
		first := b.first[k/m]
		b.s, b.w, ends = b.s[:0], b.w[:0], append(ends[:0], 0)
		for c := range b.count[k/m] {
			b.rule(v.Orbit, k, first+c)
			ends = append(ends, len(b.s))
		}
		if v.integral[k] = 0; len(b.s) == 0 {
			continue
		}
		l, v.nodes = linalg.Resize(l, len(b.s)*(m+1)), linalg.Rows(v.nodes, len(t.Inputs)+1, len(b.s))
		for c, end := range ends[1:] {
			if end > ends[c] {
				v.bases(l[ends[c]*(m+1):], b.s[ends[c]:end], k, first+c)
			}
			for r, q := range t.Inputs {
				x, gained := v.piece(modulo(first+c, v.intervals()), inputs[q].Variable), v.gained(inputs[q].Variable, math.Floor(float64(first+c)/float64(v.intervals())))
				for j := ends[c]; j < end; j++ {
					if v.nodes[r][j] = v.u[q][k]; r < t.Past {
						v.nodes[r][j] = dot(x, l[j*(m+1):]) + gained
					}
				}
			}
		}
		copy(v.nodes[len(t.Inputs)], b.s)
		if v.g = linalg.Rows(v.g, 1+len(t.By), len(b.s)); jacobian {
			t.Integrand.Jacobian(v.g[:1], v.g[1:], v.nodes, p)
		} else {
			t.Integrand.Eval(v.g[:1], v.nodes, p)
		}
		v.integral[k] = linalg.Dot(b.w, v.g[0])
		for e, at := range t.Entries {
			if jacobian && at.Through == quadrature.Present {
				v.a[t.First+e][k] = linalg.Dot(b.w, v.g[1+at.Of])
			} else if jacobian && at.Through == quadrature.Past {
				row := v.own[t.First+e].row(k)
				for c, end := range ends[1:] {
					for j := ends[c]; j < end; j++ {
						linalg.Axpy(row[c*(m+1):][:m+1], b.w[j]*v.g[1+at.Of][j], l[j*(m+1):][:m+1])
					}
				}
			}
		}
	}
}

// moveBounds computes the entries by which the state acts on t through its bounds.
func (v *variation) moveBounds(sys models.System, t *quadrature.Term) {
	var l [MaxDegree + 1]float64
	u, inputs := make([]float64, len(t.Inputs)), sys.Signature().Inputs
	for e, at := range t.Entries {
		for k := 0; k < len(v.integral) && at.Through >= quadrature.Lower; k++ {
			s, upper := t.Bounds(v.tau, k)
			if at.Through == quadrature.Upper {
				s = upper
			}
			for r, q := range t.Inputs {
				if u[r] = v.u[q][k]; r < t.Past {
					u[r] = v.value(inputs[q].Variable, v.phase(k)-s/v.Period, l[:])
				}
			}
			v.a[t.First+e][k] = at.Through.Sign() * t.At(u, v.Parameters, s) * v.dtau[at.Of][k]
		}
	}
}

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
			if v.integrate(sys, t, &w.beside, true, p, tau, false) == nil {
				linalg.Axpy(df, 1/h, v.integral)
				_ = v.integrate(sys, t, b, false, v.Parameters, v.tau, false) // which makes no window, and so has no error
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

// addSlide adds to df the change of the integrals if each phase moves by the given function, which gains so much in a period.
// The slopes of v must have been read.
func (v *variation) addSlide(df [][]float64, motion Profile, gain float64) {
	m, slope := v.Degree, v.with(v.slope)
	rates, here := make([]float64, len(motion.Values)), make([]float64, len(v.integral))
	v.read(here, motion, models.Input{Delay: models.Now})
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
			v.long = s.unroll(v.long, rates)
			s.apply(v.integral, v.long)
			for k, x := range v.integral {
				df[t.Equation][k] += here[k] * x
			}
			for j := range v.long {
				v.long[j] *= motion.Values[j%len(rates)] + gain*float64(j/len(rates)-s.periods)
			}
			s.apply(v.integral, v.long)
			linalg.Axpy(df[t.Equation], -1, v.integral)
		}
	}
}

// integrandSlack loosens the tolerance of an integrand. Its integral over an interval has the order 2m and not m+1.
const integrandSlack = 30

// addIntegrandNeed raises the need of the orbit o to that of its integrands. One that is far steeper than the
// variables would not show in those, since the integral smooths it. It leaves out those that hold the delay itself.
func (p *Periodic) addIntegrandNeed(need []float64, o Orbit) {
	sys, v := p.family.Pattern.System, variation{Orbit: o}
	for _, t := range quadrature.TermsOf(models.RestField(sys)) {
		if t.Aged() {
			continue
		}
		v.readNodes(sys, t)
		g := Profile{Mesh: o.Mesh, Degree: o.Degree, Dim: 1, Values: make([]float64, len(v.nodes[0]))}
		for r, q := range t.Inputs[t.Past:] {
			floats.Scale(0, v.nodes[t.Past+r])
			floats.AddConst(o.piece(0, sys.Signature().Inputs[q].Variable)[1], v.nodes[t.Past+r])
		}
		t.Integrand.Eval([][]float64{g.Values}, v.nodes, o.Parameters)
		lo, hi := g.span(0)
		tol := integrandSlack * p.family.Mesh.Tolerance * p.strictness * max(hi-lo, minAmplitude*max(-lo, hi))
		for i, x := range g.need([]float64{tol}, p.fronts.breaks(), differential) {
			if linalg.Finite(x) {
				need[i] = max(need[i], x)
			}
		}
	}
}
