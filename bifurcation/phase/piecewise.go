package phase

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"github.com/contin-dde/contin/internal/parallel"
)

// piecewise is a function on [0, 1] as a Chebyshev series on each of some panels, in
// ascending order. A relaxation oscillator's H has thousands of harmonics, but needs few panels.
type piecewise []piece

type piece struct {
	from, to float64
	c        [order + 1]float64
}

// approximate interpolates f, which must be safe for concurrent use. A panel is
// halved until its last coefficients add less than tol to the integral of the error.
func approximate(ctx context.Context, f func(float64) (float64, error), tol float64) (done piecewise, err error) {
	// The first panels resolve some 20 harmonics. The most allow for dozens of kinks, each closed in on by halving.
	const first, most = 8, 2000
	var open piecewise
	for i := range first {
		open = append(open, piece{from: float64(i) / first, to: float64(i+1) / first})
	}
	node := quadrature().node
	for len(open) > 0 {
		if len(done)+len(open) > most {
			return nil, errRough
		}
		values, errs := make([]float64, len(open)*len(node)), make([]error, len(open)*len(node))
		parallel.For(len(values), func(k int) {
			if errs[k] = ctx.Err(); errs[k] == nil {
				p := open[k/len(node)]
				values[k], errs[k] = f(p.from + node[k%len(node)]*(p.to-p.from))
			}
		})
		if err := cmp.Or(errs...); err != nil {
			return nil, err
		}
		var halves piecewise
		for i, p := range open {
			p.fit(values[i*len(node):][:len(node)])
			if mid := (p.from + p.to) / 2; (p.to-p.from)*(math.Abs(p.c[order])+math.Abs(p.c[order-1])) > tol {
				halves = append(halves, piece{from: p.from, to: mid}, piece{from: mid, to: p.to})
			} else {
				done = append(done, p)
			}
		}
		open = halves
	}
	slices.SortFunc(done, func(p, q piece) int { return cmp.Compare(p.from, q.from) })
	return done, nil
}

// fit sets the coefficients from the values at the nodes. In the angle whose cosine
// runs over the panel, they are the Fourier coefficients of an even function.
func (p *piece) fit(values []float64) {
	halved := func(j int) float64 { return float64(min(2, j+1, order-j+1)) / 2 }
	for k := range p.c {
		for j, y := range values {
			p.c[k] += 2 * halved(k) * halved(j) * y * math.Cos(math.Pi*float64(j*k)/order) / order
		}
	}
}

// at sums a panel's series by Clenshaw's recurrence.
func (f piecewise) at(s float64) float64 {
	p := &f[sort.Search(len(f)-1, func(i int) bool { return s < f[i].to })]
	x := 1 - 2*(s-p.from)/(p.to-p.from)
	var b, before float64
	for k := order; k > 0; k-- {
		b, before = p.c[k]+2*x*b-before, b
	}
	return p.c[0] + x*b - before
}

// transform returns the Fourier coefficients of f, down to floor. Its samples are doubled until
// the last quarter of the coefficients, the tail, is below that, or there are too many.
func (f piecewise) transform(floor float64) (c []complex128, tail float64) {
	const (
		// fewestHarmonics are kept however small, so that a simple H is seen to have no more.
		fewestHarmonics = 20

		// fewestSamples and mostSamples are twice the nodes of the first panels, and a bound on the
		// cost of every later evaluation of the series.
		fewestSamples, mostSamples = 256, 1 << 14
	)

	for n := fewestSamples; n <= mostSamples && (c == nil || tail > floor); n *= 2 {
		values := make([]float64, n)
		for j := range values {
			values[j] = f.at(float64(j) / float64(n))
		}
		c, tail = interpolate(values), 0
		for _, x := range c[3*n/8:] {
			tail = max(tail, cmplx.Abs(x))
		}
	}
	for k, x := range c {
		if cmplx.Abs(x) <= negligible*floor {
			c[k] = 0
		}
	}
	for len(c) > fewestHarmonics+1 && cmplx.Abs(c[len(c)-1]) <= floor {
		c = c[:len(c)-1]
	}
	return c, tail
}

// smooth returns the coefficients of the function convolved with the narrowest Gaussian that they
// resolve, and its width in periods. A series that is cut short rings, and its slope changes sign where the function's does not.
func smooth(c []complex128) (smoothed []complex128, width float64) {
	// deviations of the Gaussian's transform fit in the series, which damps
	// the last coefficient by 2e-11.
	const deviations = 7

	sigma := deviations / float64(len(c))
	for k, x := range c {
		smoothed = append(smoothed, x*complex(math.Exp(-sigma*sigma*float64(k*k)/2), 0))
	}
	return smoothed, sigma / math.Pi
}
