package collocation

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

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

	before *integrals // unless nil, those whose windows may be taken over

	nodes, g                     [][]float64
	integral, long, here, change []float64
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
				n.spreads[e] = spread{&n.windows[s.shares[k]].band, slices.Clone(old.gain), old.variable}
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
		var last *window
		if v.before != nil && k < len(v.before.windows) {
			last = &v.before.windows[k]
		}
		if err := v.integrate(sys, t, &v.windows[v.shares[k]], last, v.shares[k] == k, v.Parameters, v.tau, jacobian); err != nil {
			return err
		}
		linalg.Axpy(v.f[t.Equation], 1, v.integral)
	}
	return nil
}

// integrate stores t at each point in v.integral. If fresh, it first makes the window, for the given parameters and delays;
// perhaps from the last, which may be nil.
func (v *variation) integrate(sys models.System, t *quadrature.Term, b, last *window, fresh bool, p []float64, tau [][]float64, jacobian bool) error {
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
		if fresh && (last == nil || !b.take(last, v.Orbit)) {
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
	if b.period != v.Period {
		g := Profile{Mesh: v.Mesh, Degree: v.Degree, Dim: 1, Values: v.g[0]}
		v.slide(v.integral, &b.band, g.derivative(make([]float64, len(g.Values))).Values, v.stretch(v.Period/b.period-1), v.Period/b.period-1)
	}
	for e, at := range t.Entries {
		if jacobian && at.Through == quadrature.Past {
			s := &v.spreads[t.First+e]
			gain := s.gain[:0]
			if *s = (spread{band: &b.band, variable: sys.Signature().Inputs[at.Input].Variable}); slices.ContainsFunc(v.g[1+at.Of], func(x float64) bool { return x != 1 }) {
				gain = append(gain, v.g[1+at.Of]...)
				s.gain = gain
			}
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
		linalg.Scale(b.sign[k], b.w)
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
