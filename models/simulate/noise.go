package simulate

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// noise draws each Wiener process at some times, and joins the values by straight lines.
// Additive noise is then a forcing that is constant between those times, and the solution's
// statistics there are right to second order in their spacing.
type noise struct {
	sigma, force []float64
	random       stream
	until        float64 // the end of the present force; infinite without noise
	sample       float64 // the next time at which the solution is wanted
	spacing      float64 // of the forces, if it is given
	rate         float64 // the fastest of late
	step         float64 // that bounds the spacing
}

const (
	// rateDecay remembers a rate for some ten forces, as the estimate of one step is erratic.
	rateDecay = 0.9

	// noiseSpacing is in units of the fastest time scale. The statistics err as
	// its square, so by the order of 1%.
	noiseSpacing = 0.15

	// forcesPerDelay and maxRefinement resolve the longest delay about as well, unless it is so short
	// that this would multiply the work by more.
	forcesPerDelay, maxRefinement = 10, 10

	// countRounding keeps rounding from adding a force to a time that holds a whole number of them.
	countRounding = 1e-9
)

// renewNoise draws the next force. How long it lasts depends only on the past, so it is not biased.
func (in *Integrator) renewNoise() {
	n := &in.noise
	span := n.spacing
	if n.rate = max(in.rate, rateDecay*n.rate); span == 0 {
		// The steps must follow each kink of the noise that a delay brings to an algebraic variable. Were
		// the noise to follow them in turn, both would shrink without end.
		if n.step = max(n.step, in.h); in.algebraic == nil {
			n.step = in.h
		}
		span = min(n.step, in.maxStep, noiseSpacing/n.rate)
		if in.eq.oldest > 0 {
			span = min(span, max(in.eq.oldest/forcesPerDelay, span/maxRefinement))
		}
	}
	left := min(n.sample, in.end) - in.t
	if n.until = min(n.sample, in.end); left > span*(1+countRounding) {
		n.until = in.t + left/math.Ceil(left/span-countRounding)
	}
	linalg.Axpy(in.k[0], -1, n.force)
	for v, sigma := range n.sigma {
		if sigma != 0 {
			n.force[v] = sigma * n.random.normal() / math.Sqrt(n.until-in.t)
		}
	}
	linalg.Axpy(in.k[0], 1, n.force)
}
