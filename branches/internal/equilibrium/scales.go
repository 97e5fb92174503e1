package equilibrium

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Steps and tolerances measure each variable in a scale of its own, so that units do
// not matter. The difficulty is a variable that is zero, or zero but for rounding.

const (
	// A variable has vanished if it is below what Newton's method leaves of its guess, or
	// with no guess, below what rounding leaves of the largest.
	belowGuess, belowLargest = 1e-10, 1e-12

	// differenced is the error of a change that comes from the difference of two integrals.
	differenced = 1e-7

	// vertical is the share of the tangent in the parameter below which it tells no rate of change.
	vertical = 1e-6

	// A variable's scale is at least its change over this share of the range. That may
	// exceed the variable itself only so far, since near a fold it has no bound.
	rangeShare, maxOverOwn = 0.1, 100

	// parentShare is how much of a variable's greatest size on the parent counts on a new branch.
	parentShare = 0.2

	// belowResponse is the share of its response below which a variable is the error of a located point.
	belowResponse = 1e-6

	// A response is looked for over all sizes that a model may have, to within a factor.
	leastResponse, greatestResponse, responseFactor = 1e-30, 1e30, 4

	// An element is rounding if it is a few units in the last place of the largest, or about to underflow when squared.
	rounding, underflow = 1e-14, 1e-100
)

// sizes returns the size of each variable at an equilibrium. One that vanishes there
// takes the size of its guess, or of its change along the branch, or else zero.
func sizes(pt continuation.Point, guess []float64) []float64 {
	x, span := pt.U[1:], 1/math.Sqrt(pt.Problem.Weights()[0])
	largest := max(floats.Norm(x, math.Inf(1)), floats.Norm(guess, math.Inf(1)))
	size, noise := make([]float64, len(x)), belowLargest
	if models.MemoryOf(pt.Problem.(*Problem).spec.Pattern.System).Distributed != nil {
		noise = differenced
	}
	for v := range x {
		var change float64
		if math.Abs(pt.Tangent[0]) > vertical*span {
			change = math.Abs(pt.Tangent[1+v]/pt.Tangent[0]) * span
		}
		switch own := math.Abs(x[v]); {
		case own > belowGuess*math.Abs(guess[v]) && (guess[v] != 0 || own > belowLargest*largest):
			size[v] = max(own, min(rangeShare*change, maxOverOwn*own))
		case guess[v] != 0:
			size[v] = guess[v]
		case change > noise*largest:
			size[v] = rangeShare * change
		}
	}
	return size
}

// toThreshold returns the least change of one input that would take the origin to a threshold, or zero if there is none.
func toThreshold(sys models.System, parameters []float64) (least float64) {
	g := models.Switches(sys)
	if g == nil {
		return 0
	}
	y, a := linalg.Rows[float64](nil, g.Outputs(), 1), linalg.Rows[float64](nil, len(g.Entries()), 1)
	g.Jacobian(y, a, linalg.Rows[float64](nil, len(sys.Signature().Inputs), 1), parameters)
	for e, at := range g.Entries() {
		if d := math.Abs(y[at.Output][0] / a[e][0]); linalg.Finite(d) && d > 0 {
			least = min(cmp.Or(least, d), d)
		}
	}
	return least
}

// SizesAt returns those of the variables at an equilibrium of parent. One may vanish
// just there, or all along parent but for rounding, and yet not along the new branch.
func SizesAt(spec track.Spec, e branch.Event, parent *branch.Branch) []float64 {
	size, dim := Denoised(spec.Pattern.System, e.Point), branch.CellDim(spec.Pattern)
	own := slices.Clone(size) // of those that keep their sign, however many decades they span
	for _, p := range parent.Points {
		for k, x := range Denoised(parent.Pattern.System, p) {
			from, to := k%dim, len(models.Variables(spec.Pattern.System))
			if k >= len(models.Variables(parent.Pattern.System)) { // the frequency
				from, to = to, len(size)
			}
			for v := from; v < to; v += dim { // the event may be in another pattern
				if size[v] = max(math.Abs(size[v]), parentShare*math.Abs(x)); !(x/own[v] > 0) {
					own[v] = 0
				}
			}
		}
	}
	for v, x := range own {
		if x != 0 {
			size[v] = min(size[v], maxOverOwn*math.Abs(x))
		}
	}
	// The second round is not misled by the rounding that the first takes away.
	p, u := NewProblem(spec, e.Parameters, size), spec.Unknowns(e.Parameters, e.State...)
	for round := range 2 {
		for v, response := range p.responses(u) {
			if math.Abs(size[v]) < belowResponse*response {
				u[p.free+v], size[v] = 0, float64(round)*response
			}
		}
	}
	return track.SizeAbsent(spec.Pattern.System, e.Parameters, u[p.free:], size)
}

// responses returns for each variable the change that disturbs some equation as much
// as a tenth of a parameter's range does, or zero if none does.
func (p *Problem) responses(u []float64) []float64 {
	n := len(p.f)
	rest, r, drive, responses := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	if p.Residual(rest, u) != nil {
		return responses
	}
	for k, vary := range p.spec.Ranges() {
		p.sys.Field().Sensitivity(p.df, p.u, p.load(u), vary.Parameter)
		for i, df := range p.df {
			drive[i] = max(drive[i], rangeShare*math.Abs(df[0])*p.scale[k])
		}
	}
	disturbed := func(i int) bool { return drive[i] > 0 && math.Abs(r[i]-rest[i]) > drive[i] }
	for _, members := range p.groups().members {
		moved, open := slices.Clone(u), slices.Clone(members)
		for change := float64(leastResponse); change < greatestResponse && len(open) > 0 && slices.Max(drive) > 0; change *= responseFactor {
			for _, v := range open {
				moved[p.free+v] = u[p.free+v] + change
			}
			if p.Residual(r, moved) != nil {
				break
			}
			open = slices.DeleteFunc(open, func(v int) bool {
				if slices.ContainsFunc(p.groups().equations[v], disturbed) {
					responses[v], moved[p.free+v] = change/2, u[p.free+v]
				}
				return responses[v] != 0
			})
		}
	}
	return responses
}

// Denoised returns the state of an equilibrium of sys without the elements that are zero but for rounding.
func Denoised(sys models.System, p branch.Point) []float64 {
	if p.State == nil {
		return nil
	}
	x := track.WithoutRounding(sys, p.Parameters, p.State, p.State, rounding)
	for v := range x {
		if math.Abs(x[v]) < underflow {
			x[v] = 0
		}
	}
	return x
}
