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
}

// renewNoise draws the next force. How long it lasts depends only on the past, so it is not biased.
func (in *Integrator) renewNoise() {
	n := &in.noise
	span := n.spacing
	if n.rate = max(in.rate, 0.9*n.rate); span == 0 {
		span = min(in.h, in.maxStep, 0.15/n.rate)
		if in.eq.oldest > 0 {
			span = min(span, max(in.eq.oldest/10, span/10))
		}
	}
	left := min(n.sample, in.end) - in.t
	if n.until = min(n.sample, in.end); left > span*(1+1e-9) {
		n.until = in.t + left/math.Ceil(left/span-1e-9)
	}
	linalg.Axpy(in.k[0], -1, n.force)
	for v, sigma := range n.sigma {
		if sigma != 0 {
			n.force[v] = sigma * n.random.normal() / math.Sqrt(n.until-in.t)
		}
	}
	linalg.Axpy(in.k[0], 1, n.force)
}
