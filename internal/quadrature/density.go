// Package quadrature integrates the distributed delays of a system: over the
// delay at rest, against exponentials, and against piecewise polynomials.
package quadrature

import (
	"math"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// order is the number of Gauss points of a panel. It takes an octave of a power to rounding.
const order = 16

// Density is a function k(s) of the delay, as Legendre series on panels. It does not change, and is safe for concurrent use.
type Density struct {
	// Mass is ∫ k, Size is ∫ |k|, and Error estimates ∫ |k - the series|.
	Mass, Size, Error float64

	// Decay is the α at which ∫ k exp(α s) stops converging. It is infinite over a finite interval.
	Decay float64

	panels []panel // in a row, without negligible ones at either end
	guide  bool    // they also resolve a factor that multiplies k
	tilt   func(sigma float64) (*Density, error)

	once   sync.Once
	tables tables

	differentiated sync.Once
	slopes         []slopes
}

// panel is Σ c[n] P_n(x), where x runs from -1 at lo to 1 at hi.
type panel struct {
	lo, hi float64
	c      [order]float64

	size, variation float64 // ∫ |k| and ∫ |k'|
	first, last     float64 // the values at the ends
}

func (p *panel) width() float64 { return p.hi - p.lo }

// at returns the value at x.
func (p *panel) at(x float64) float64 {
	var b, before float64
	for n := order - 1; n >= 0; n-- { // Clenshaw
		b, before = p.c[n]+legendreStep[n][0]*x*b-legendreStep[n][1]*before, b
	}
	return b
}

// legendreStep holds the a of P_(n+1) = a x P_n - b P_(n-1), and the b of the next n.
var legendreStep = func() (steps [order][2]float64) {
	for n := range steps {
		x := float64(n)
		steps[n] = [2]float64{(2*x + 1) / (x + 1), (x + 1) / (x + 2)}
	}
	return steps
}()

// gaussRule has its nodes on [-1, 1] in ascending order.
type gaussRule struct{ x, w []float64 }

// gauss holds the rule of each number of points.
var gauss = sync.OnceValue(func() *[order + 1]gaussRule {
	rules := new([order + 1]gaussRule)
	for n := 1; n <= order; n++ {
		r := gaussRule{make([]float64, n), make([]float64, n)}
		quad.Legendre{}.FixedLocations(r.x, r.w, -1, 1)
		slices.Sort(r.x) // the weights are symmetric
		rules[n] = r
	}
	return rules
})

// analysis takes the values at the Gauss points to the coefficients.
var analysis = sync.OnceValue(func() *[order][order]float64 {
	rows := new([order][order]float64)
	r := gauss()[order]
	for n := range rows {
		var p panel
		p.c[n] = float64(n) + 0.5
		for j, x := range r.x {
			rows[n][j] = r.w[j] * p.at(x)
		}
	}
	return rows
})

// fit returns the panel through the values at its Gauss points.
func fit(lo, hi float64, values []float64) panel {
	p, rows, r := panel{lo: lo, hi: hi}, analysis(), gauss()[order]
	for n := range p.c {
		p.c[n] = floats.Dot(rows[n][:], values)
		p.first, p.last = p.first+float64(1-2*(n%2))*p.c[n], p.last+p.c[n]
	}
	before := p.first
	for j, k := range values {
		p.size, p.variation, before = p.size+r.w[j]*math.Abs(k)*p.width()/2, p.variation+math.Abs(k-before), k
	}
	p.variation += math.Abs(p.last - before)
	return p
}

// level returns the panel that has the same value all over.
func level(lo, hi, k float64) panel {
	return panel{lo: lo, hi: hi, c: [order]float64{k}, size: math.Abs(k) * (hi - lo), first: k, last: k}
}

// Uniform returns the density 1 from a to b.
func Uniform(a, b float64) *Density {
	d := &Density{Mass: b - a, Size: b - a, Decay: math.Inf(1)}
	if b > a {
		d.panels = []panel{level(a, b, 1)}
	}
	return d
}

// Support returns the interval outside which d is negligible. It is empty if d is zero.
func (d *Density) Support() (lo, hi float64) {
	if len(d.panels) == 0 {
		return 0, 0
	}
	return d.panels[0].lo, d.panels[len(d.panels)-1].hi
}

// find returns the panel that holds s, or the nearest.
func (d *Density) find(s float64) int {
	return sort.Search(len(d.panels)-1, func(i int) bool { return s < d.panels[i].hi })
}

// Horizon returns the delay beyond which lies about the given share of the Size.
func (d *Density) Horizon(share float64) float64 {
	left, r := share*d.Size, gauss()[order]
	for i := len(d.panels) - 1; i >= 0; i-- {
		p := &d.panels[i]
		if p.size <= left {
			left -= p.size
			continue
		}
		end := p.hi
		for j := order - 1; j >= 0; j-- {
			width := r.w[j] * p.width() / 2
			mass := width * math.Abs(p.at(r.x[j]))
			if mass > left {
				return end - width*left/mass
			}
			left, end = left-mass, end-width
		}
		return end
	}
	lo, _ := d.Support()
	return lo
}

// Tilted returns the density k(s) exp(sigma s), which is resolved anew, since that may bring out what was negligible.
func (d *Density) Tilted(sigma float64) (*Density, error) {
	if d.tilt != nil {
		return d.tilt(sigma)
	}
	lo, hi := d.Support()
	return tilted(func(y [][]float64, s []float64) { d.At(y[0], s) }, 1, 0, lo, hi, nil, sigma)
}

// Wrapped returns d up to the delay cut, and then for one period the sum of all the rest, by Euler and Maclaurin's formula.
// That has the same integral against a periodic function, if the tail is smooth over a period. It also returns the share of that tail.
func (d *Density) Wrapped(cut, period float64) (wrapped *Density, share float64) {
	i := d.find(cut)
	p, values := &d.panels[i], make([]float64, order)
	for j, x := range gauss()[order].x {
		values[j] = p.at((1+x)*(cut-p.lo)/p.width() - 1)
	}
	next := &Density{Mass: d.Mass, Size: d.Size, Decay: d.Decay, panels: append(slices.Clone(d.panels[:i]), fit(p.lo, cut, values))}
	tail := d.Mass
	for _, p := range next.panels {
		tail -= p.c[0] * p.width()
	}
	k := next.panels[i].last
	slope := (k - p.at(2*(cut-p.lo)/p.width()-1-slopeStep)) / (slopeStep * p.width() / 2)
	for j, x := range gauss()[order].x {
		values[j] = tail/period - k*x/2 - slope*period*(3*x*x-1)/24
	}
	next.panels = append(next.panels, fit(cut, cut+period, values))
	next.Error = d.Error + math.Abs(slope)*period*period/12
	return next, math.Abs(tail) / d.Size
}

// slopeStep is a difference within a panel, near the root of rounding.
const slopeStep = 1e-7
