package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Family describes the periodic orbits of a pattern as some parameters vary.
type Family struct {
	Pattern models.Pattern
	Free    []int     // the indices of the parameters
	Span    []float64 // the size of a large change in each
	Mesh    Settings

	// SpanAt, unless nil, gives Span anew from the leading unknowns of each orbit.
	SpanAt func(u []float64) []float64

	// Ties, unless nil, gives for each variable the first that a symmetry keeps equal to it.
	Ties []int
}

// Periodic is the boundary-value problem of a Family on one mesh:
//
//	x'(s) = T f(x(s), x(s - tau/T), ...; p),  x(s+1) = x(s),  ∫ (x - y)·y' ds = 0,
//
// where y is a nearby orbit that fixes the phase. Its unknowns are the free
// parameters, T, and the Values of x. With one parameter it is a continuation.Adapter.
// A problem that has adapted may have more unknowns after those, by which its mesh moves.
//
// The problems that derive from one share its workspace, so only one of them
// may be in use at a time.
type Periodic struct {
	family    Family
	reference Orbit
	scale     []float64 // half the amplitude of each variable, which it follows down only slowly
	least     []float64 // scale
	origin    []float64 // the first mean, a drift from which widens the scale too
	units     []float64 // the scales of the leading unknowns
	weights   []float64
	shift     []float64 // the unit vector along y', with zeros for the other unknowns
	speed     float64   // the length of y'
	phase     []float64 // the coefficients of the phase conditions, by the values
	fronts    fronts

	conditions             conditions
	forced                 bool
	gains, leastAmplitudes []float64 // see sizeConstraints

	strictness float64   // a factor on the tolerance, at most 1
	modal      []float64 // the need of the Floquet eigenfunctions
	work       *workspace
}

// leading returns the number of unknowns before the profile.
func (p *Periodic) leading() int { return len(p.family.Free) + 1 }

type workspace struct {
	variation               // at the last linearisation
	of            *Periodic // and its problem, or nil if it failed
	at            []float64 // and its unknowns
	trial         variation // at the last residual
	linearization models.Mode
	solver        bordered[float64]
	norms         []float64 // of the solver's rows, before they were normalised
	twin          *workspace
	df, moved     [][]float64 // the derivatives of the field and the delays by one unknown
	beside        window      // at a changed parameter
	c, dc         [][]float64 // the conditions, and their Jacobian
}

// NewPeriodic returns the problem on the mesh of the orbit y. The phase is measured
// along the derivative of shape, which is y's profile unless that is constant.
// No variable is given a scale below that in scale, whose elements must be positive.
func NewPeriodic(f Family, y Orbit, shape Profile, scale []float64) *Periodic {
	f.Mesh = f.Mesh.WithDefaults()
	p := Periodic{family: f, scale: scale, least: scale, origin: y.Mean(), strictness: 1, work: &workspace{linearization: models.Variational(f.Pattern.System)}}
	p.work.structure = structureOf(f.Pattern.System)
	p.work.trial.structure = p.work.structure
	p.forced = models.StructureOf(f.Pattern.System).Forced
	return p.around(y, shape, false, nil)
}

// scaleDecay lets a scale halve in about ten steps at the fastest. If it kept up with a shrinking
// orbit, the Hopf point at the end would never come nearer in the norm.
const scaleDecay = 0.93

// around returns the problem with the reference y. If moving, its mesh moves with the fronts of y,
// and with the given switchings.
func (p *Periodic) around(y Orbit, shape Profile, moving bool, switchings []switching) *Periodic {
	next := *p
	next.reference, next.scale, next.modal = y, slices.Clone(p.scale), nil
	mean := y.Mean()
	for v := range next.scale {
		lo, hi := y.span(v)
		next.scale[v] = max(scaleDecay*next.scale[v], (hi-lo)/2, p.least[v], math.Abs(mean[v]-p.origin[v])/2)
	}
	next.sizeConstraints(y)
	slope := shape.derivative(make([]float64, len(y.Values)))
	if next.fronts, next.phase = (fronts{}), nil; moving {
		bend := slope.derivative(make([]float64, len(y.Values)))
		if next.fronts = findFronts(bend, next.scale, switchings); next.fronts.knots != nil {
			next.phase = holding(bend, next.scale)
		}
	}
	next.weights = make([]float64, p.leading()+len(y.Values)+len(next.fronts.gap))
	for j, gap := range next.fronts.gap {
		next.gaps(next.weights)[j] = 1 / (gap * gap)
	}
	next.units = append(slices.Clip(p.family.Span), y.Period)
	for k, unit := range next.units {
		next.weights[k] = 1 / (unit * unit)
	}
	w := next.values(next.weights)
	for i := range y.intervals() {
		for v, scale := range next.scale {
			floats.ScaleTo(w.piece(i, v), y.width(i)/(scale*scale*float64(y.Dim)), ruleOf(y.Degree).weight)
		}
	}
	next.shift = make([]float64, len(next.weights))
	copy(next.shift[p.leading():], slope.Values)
	next.speed = math.Sqrt(next.dot(next.shift, next.shift))
	floats.Scale(1/next.speed, next.shift)
	next.conditions = newConditions(p.family.Pattern.System, y, next.scale)
	if next.phase == nil && p.forced {
		next.phase = holdingTime(w)
	} else if next.phase == nil {
		next.phase = floats.MulTo(make([]float64, len(y.Values)), next.values(next.weights).Values, next.values(next.shift).Values)
	}
	return &next
}

// Twin returns the same problem with a workspace of its own.
func (p *Periodic) Twin() *Periodic {
	twin := *p
	if p.work.twin == nil {
		p.work.twin = &workspace{linearization: p.work.linearization}
		p.work.twin.structure, p.work.twin.trial.structure = p.work.structure, p.work.structure
	}
	twin.work = p.work.twin
	return &twin
}

func (p *Periodic) dot(u, v []float64) (sum float64) {
	for k, w := range p.weights {
		sum += w * u[k] * v[k]
	}
	return sum
}

// Pack returns the unknowns for a profile on the problem's mesh, after the parameters and the period.
func Pack(x Profile, leading ...float64) []float64 { return slices.Concat(leading, x.Values) }

// Orbit returns the orbit that the unknowns u stand for. Its values are those of u, not a copy.
func (p *Periodic) Orbit(u []float64) Orbit {
	parameters := slices.Clone(p.reference.Parameters)
	for k, free := range p.family.Free {
		parameters[free] = u[k]
	}
	x := p.values(u)
	x.Mesh, x.Advance = p.fronts.displace(x.Mesh, p.gaps(u)), p.reference.Advance
	return Orbit{Profile: x, Period: u[p.leading()-1], Parameters: parameters}
}

// values returns the part of u that is a profile, on the mesh of the reference.
func (p *Periodic) values(u []float64) Profile {
	return p.reference.with(u[p.leading():][:len(p.reference.Values)])
}

// gaps returns the part of u that moves the mesh.
func (p *Periodic) gaps(u []float64) []float64 {
	return u[p.leading()+len(p.reference.Values):][:len(p.fronts.gap)]
}

// Weights implements continuation.Problem. The norm is that of L², with each variable in its own scale.
func (p *Periodic) Weights() []float64 { return p.weights }

// Residual implements continuation.Problem.
func (p *Periodic) Residual(r, u []float64) error { return p.residual(r, u, false) }

func (p *Periodic) residual(r, u []float64, jacobian bool) error {
	o, v := p.Orbit(u), &p.work.trial
	if jacobian {
		v, p.work.before = &p.work.variation, &p.work.trial.integrals
	}
	v.lost = lostTail * p.family.Mesh.Tolerance
	if p.fronts.gap != nil && !slices.IsSorted(o.Mesh) {
		return errFronts
	}
	if err := v.evaluate(p.family.Pattern.System, o, jacobian); err != nil {
		return err
	}
	rule, n, res := ruleOf(o.Degree), o.intervals(), o.with(r)
	rule.slopes(r, o.Values)
	for e, field := range v.f {
		if v.memory.IsAlgebraic(e) {
			for i := range n {
				out := res.piece(i, e)
				out[0] = dot(rule.lead, o.piece(i, e)) / rule.lead[0]
				floats.ScaleTo(out[1:], -o.width(i)*o.Period, field[i*rule.m:][:rule.m])
			}
			continue
		}
		before := o.piece(n-1, e)
		for i := range n {
			x, out, step := o.piece(i, e), res.piece(i, e), o.width(i)*o.Period
			var jump float64
			for j, l := range rule.end {
				jump += l * (x[0] - before[j])
			}
			out[0], before = jump, x
			for g, f := range field[i*rule.m:][:rule.m] {
				out[g+1] -= step * f
			}
		}
		res.piece(0, e)[0] += o.gained(e, 1)
	}
	if p.conditions.Function != nil {
		p.addConditions(r, v)
	}
	p.phases(r[len(o.Values):][:len(p.fronts.gap)+1], func(k int) float64 { return o.Values[k] - p.reference.Values[k] })
	for j, k := range p.fronts.knots {
		if k.switches {
			r[len(o.Values)+j] = p.switchResidual(o, k)
		}
	}
	return nil
}

// Symmetrise implements continuation.Symmetric.
func (p *Periodic) Symmetrise(d []float64) {
	if p.family.Ties != nil {
		for interval := range slices.Chunk(p.values(d).Values, len(p.family.Ties)*(p.reference.Degree+1)) {
			linalg.Average(interval, p.family.Ties)
		}
	}
}

// Forcing implements continuation.Forker.
func (p *Periodic) Forcing(r, d []float64) {
	clear(r)
	rate, out := p.values(d), p.reference.with(r)
	for i := range rate.intervals() {
		for v := range rate.Dim {
			floats.ScaleTo(out.piece(i, v)[1:], rate.width(i), rate.piece(i, v)[1:])
		}
	}
	weighForcing(r[:len(rate.Values)], p.gains, rate.Dim, rate.Degree, false)
}
