package branches

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"gonum.org/v1/gonum/floats"
)

// Steps and tolerances measure each variable in a scale of its own, so that units do
// not matter. The difficulty is a variable that is zero, or zero but for rounding.

// sizes returns the size of each variable at an equilibrium. One that vanishes there
// takes the size of its guess, or of its change along the branch, or else zero.
func sizes(pt continuation.Point, guess []float64) []float64 {
	x, span := pt.U[1:], 1/math.Sqrt(pt.Problem.Weights()[0])
	largest := max(floats.Norm(x, math.Inf(1)), floats.Norm(guess, math.Inf(1)))
	size := make([]float64, len(x))
	for v := range x {
		var change float64
		if math.Abs(pt.Tangent[0]) > 1e-6*span {
			change = math.Abs(pt.Tangent[1+v]/pt.Tangent[0]) * span
		}
		switch own := math.Abs(x[v]); {
		case own > 1e-10*math.Abs(guess[v]) && (guess[v] != 0 || own > 1e-12*largest):
			size[v] = max(own, min(0.1*change, 100*own))
		case guess[v] != 0:
			size[v] = guess[v]
		case change > 1e-12*largest:
			size[v] = 0.1 * change
		}
	}
	return size
}

// sizesAt returns those of the variables at an equilibrium of parent. One may vanish
// just there, or all along parent but for rounding, and yet not along the new branch.
func sizesAt(spec Spec, e Event, parent *Branch) []float64 {
	size, dim := denoised(e.State), nodeDim(spec.Pattern)
	for _, p := range parent.Points {
		for k, x := range denoised(p.State) {
			for v := k % dim; v < len(size); v += dim { // the event may be in another pattern
				size[v] = max(math.Abs(size[v]), 0.2*math.Abs(x))
			}
		}
	}
	// The second round is not misled by the rounding that the first takes away.
	p, u := newSteady(spec, e.Parameters, size), spec.unknowns(e.Parameters, e.State...)
	for round := range 2 {
		for v, response := range p.responses(u) {
			if math.Abs(size[v]) < 1e-6*response {
				u[p.free+v], size[v] = 0, float64(round)*response
			}
		}
	}
	return size
}

// responses returns for each variable the change that disturbs some equation as much
// as a tenth of a parameter's range does, or zero if none does.
func (p *steady) responses(u []float64) []float64 {
	n := len(p.f)
	rest, r, drive, responses := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	if p.Residual(rest, u) != nil {
		return responses
	}
	for k, vary := range p.spec.ranges() {
		p.sys.Field().Sensitivity(p.df, p.u, p.load(u), vary.Parameter)
		for i, df := range p.df {
			drive[i] = max(drive[i], 0.1*math.Abs(df[0])*p.scale[k])
		}
	}
	for v := range responses {
		moved := slices.Clone(u)
		for change := 1e-30; change < 1e30 && responses[v] == 0 && slices.Max(drive) > 0; change *= 4 {
			if moved[p.free+v] = u[p.free+v] + change; p.Residual(r, moved) != nil {
				break
			}
			for i, d := range drive {
				if d > 0 && math.Abs(r[i]-rest[i]) > d {
					responses[v] = change / 2
				}
			}
		}
	}
	return responses
}

// denoised returns x without the elements that are zero but for rounding.
func denoised(x []float64) []float64 {
	x = slices.Clone(x)
	floor := max(1e-14*floats.Norm(x, math.Inf(1)), 1e-100)
	for v := range x {
		if math.Abs(x[v]) < floor {
			x[v] = 0
		}
	}
	return x
}

// leastScale returns scales for the variables that hardly move along x.
func leastScale(x collocation.Profile) []float64 {
	lo, hi := x.Extremes()
	scale, largest := make([]float64, x.Dim), floats.Distance(lo, hi, math.Inf(1))
	for v := range scale {
		size := max(-lo[v], hi[v])
		switch scale[v] = 1e-4 * size; {
		case size < 1e-12*largest:
			scale[v] = largest
		case hi[v]-lo[v] < 1e-6*size:
			scale[v] = 0.1 * size
		}
	}
	return scale
}
