package branch

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/models"
)

// Two computations of one event agree to within these, relative to the sizes along the branch.
// They are wide beside the errors of a mesh, and narrow beside the distance between real events.
const (
	agreement = 2e-5 // a few hundred times the default tolerance of a mesh

	parameterAgreement = 0.01 * agreement // an event is located far better than its solution
	endAgreement       = 0.1 * agreement  // the parameter of an end, which has no estimate of its error
	solutionAgreement  = 10 * agreement   // a solution changes fast along a branch near its bifurcations
	spectrumAgreement  = 50 * agreement   // and its spectrum faster still

	errorMargin = 10 // how far an estimate of an error may fall short

	// comparedValues is the number of leading values that tell one spectrum from another.
	comparedValues = 4

	// spectrumRounding is what is left of a value that should be 0.
	spectrumRounding = 1e-12

	// stateRounding is what is left of a variable that should be 0, relative to the largest.
	// Where that too is below zeroState, the solution is the trivial one, and gives no scale.
	stateRounding = 1e-8
	zeroState     = 1e-20

	// besideErrors is the distance from an event, in its errors, at which a point is clearly on one side.
	besideErrors = 4
)

// Explored returns the known branch that is born at o, or at a symmetric copy of
// it; or nil. Only branches in the same parameter count.
func (o Origin) Explored(known []*Branch) *Branch {
	known = slices.DeleteFunc(slices.Clone(known), func(b *Branch) bool {
		return b == nil || b.Curve.Kind != "" || b.Vary.Parameter != o.Branch.Vary.Parameter
	})
	copies := []Origin{o}
	for _, b := range known {
		for k := range b.Events {
			if other := (Origin{Branch: b, Event: k}); other != o && o.isImageOf(other) {
				copies = append(copies, other)
			}
		}
	}
	for _, b := range known {
		if slices.ContainsFunc(copies, func(c Origin) bool { return b.Parent == c || b.bornAt(c) }) {
			return b
		}
	}
	return nil
}

// isImageOf reports whether two events are one, or images of each other under a symmetry.
// That is seen without knowing the symmetry: they have the same place and spectrum. But branches
// from separate starts were each asked for, so on those they must be one solution, up to the order of the nodes.
func (o Origin) isImageOf(other Origin) bool {
	a, b := EventAt(o), EventAt(other)
	if a.Kind != b.Kind || a.Unstable != b.Unstable || !o.placedAt(b.Point, b.Error, 1) || !slices.Equal(o.countsBeside(), other.countsBeside()) ||
		len(a.Spectra) == 0 || len(b.Spectra) == 0 || o.Branch.Pattern.Modes[a.Mode].Multiplicity != other.Branch.Pattern.Modes[b.Mode].Multiplicity {
		return false
	}
	if o.Branch.root() != other.Branch.root() && !o.hasSolution(b.Point, other.Branch) {
		return false
	}
	x, y := a.Spectra[0].Values, b.Spectra[0].Values
	size := cmplx.Abs(a.Critical)
	for _, z := range x[:min(len(x), comparedValues)] {
		size = max(size, cmplx.Abs(z))
	}
	for _, z := range x[:min(len(x), comparedValues)] {
		if !slices.ContainsFunc(y, func(w complex128) bool {
			return min(cmplx.Abs(z-w), cmplx.Abs(z-cmplx.Conj(w))) <= spectrumAgreement*size+spectrumRounding
		}) {
			return false
		}
	}
	return true
}

// root returns the branch from which b descends, and which has a start of its own.
func (b *Branch) root() *Branch {
	for b.Parent.Branch != nil {
		b = b.Parent.Branch
	}
	return b
}

// countsBeside tells apart the branches through one point, by the counts of unstable values
// beside it: each is signed by the side of the parameter on which it lies.
func (o Origin) countsBeside() []int {
	b, e, k := o.Branch, EventAt(o), o.Branch.Vary.Parameter
	var counts []int
	for _, step := range [2]int{-1, 1} {
		for i := e.Index + step; i >= 0 && i < len(b.Points); i += step {
			if gap := b.Points[i].Parameters[k] - e.Parameters[k]; math.Abs(gap) > besideErrors*e.Error {
				counts = append(counts, int(math.Copysign(float64(b.Points[i].Unstable+1), gap)))
				break
			}
		}
	}
	slices.Sort(counts)
	return counts
}

// placedAt reports whether p has the parameters of the event, to within the given
// error, and the given multiple of its period; at a Hopf point, of 2π/ω.
func (o Origin) placedAt(p Point, err, turns float64) bool {
	e, vary := EventAt(o), o.Branch.Vary
	for k, x := range e.Parameters {
		if k != vary.Parameter && x != p.Parameters[k] ||
			math.Abs(x-p.Parameters[k]) > errorMargin*(e.Error+err)+parameterAgreement*vary.ScaleOf(e) {
			return false
		}
	}
	period := turns * e.Period
	if e.Kind == bifurcation.Hopf && p.Period != 0 {
		period = 2 * math.Pi / e.Omega
	}
	return math.Abs(p.Period-period) <= solutionAgreement*period
}

// bornAt reports whether b runs into the event o as the branch that is born there would.
func (b *Branch) bornAt(o Origin) bool {
	if len(b.Points) == 0 {
		return false
	}
	switch kind := EventAt(o).Kind; kind {
	case bifurcation.Hopf, bifurcation.PeriodDoubling:
		for side, p := range [2]Point{b.Points[0], b.Points[len(b.Points)-1]} {
			if string(b.Ends[side].Reason) == string(kind) && o.placedAt(p, endAgreement*b.Vary.ScaleOf(EventAt(o)), 2) && o.hasSolution(p, b) {
				return true
			}
		}
	case bifurcation.Pitchfork, bifurcation.Transcritical:
		for k, e := range b.Events {
			other := Origin{Branch: b, Event: k}
			if (e.Kind == bifurcation.Pitchfork || e.Kind == bifurcation.Transcritical) && o.placedAt(e.Point, e.Error, 1) && o.hasSolution(e.Point, b) &&
				!slices.Equal(o.countsBeside(), other.countsBeside()) {
				return true
			}
		}
	}
	return false
}

// hasSolution reports whether p, a point of b, is the solution at the event, whatever the order and the number of its cells.
func (o Origin) hasSolution(p Point, b *Branch) bool {
	s, dim := models.StructureOf(o.Branch.Pattern.System), CellDim(o.Branch.Pattern)
	if other := models.StructureOf(b.Pattern.System); other.Shared() != s.Shared() {
		return false
	}
	if Reframed(b.Pattern, EventAt(o).Point, p) {
		return true
	}
	if o.Branch.root() != b.root() { // each start was asked for, though it be a whole turn from another
		s.Angles = nil
	}
	extent := func(p Point) (lo, hi []float64) {
		if lo, hi = p.Min, p.Max; p.State != nil {
			lo, hi = p.State, p.State
		}
		return lo[:len(lo)-s.Shared()], hi[:len(hi)-s.Shared()]
	}
	if s.Frame != nil {
		frequency := func(p Point) float64 {
			all := slices.Concat(p.State, p.Max)
			return all[len(all)-s.Shared()]
		}
		var size float64
		for _, q := range o.Branch.Points {
			size = max(size, math.Abs(frequency(q)))
		}
		if math.Abs(frequency(p)-frequency(EventAt(o).Point)) > solutionAgreement*size+stateRounding {
			return false
		}
	}
	sizesOn := func(b *Branch) []float64 {
		size := make([]float64, dim)
		for _, q := range b.Points {
			lo, hi := extent(q)
			for v := range lo {
				size[v%dim] = max(size[v%dim], math.Abs(lo[v]), math.Abs(hi[v]))
			}
		}
		return size
	}
	size := sizesOn(o.Branch)
	floor := stateRounding * slices.Max(size)
	if floor < zeroState { // the error of p is relative to the sizes on its own branch
		size = sizesOn(b)
		if floor = stateRounding * slices.Max(size); floor < zeroState {
			floor = stateRounding
		}
	}
	covers := func(p, q Point) bool {
		plo, phi := extent(p)
		qlo, qhi := extent(q)
		for i := 0; i < len(plo); i += dim {
			found := false
			for j := 0; j < len(qlo) && !found; j += dim {
				found = true
				for v, size := range size {
					found = found && max(math.Abs(s.Difference(v, plo[i+v], qlo[j+v])), math.Abs(s.Difference(v, phi[i+v], qhi[j+v]))) <= solutionAgreement*size+floor
				}
			}
			if !found {
				return false
			}
		}
		return true
	}
	return covers(p, EventAt(o).Point) && covers(EventAt(o).Point, p)
}

// Reframed reports whether two modulated solutions of one period are in frames of which one gains whole turns in that time.
// At the same parameters they are then one, though their extremes differ.
func Reframed(pattern models.Pattern, p, q Point) bool {
	s := models.StructureOf(pattern.System)
	if s.Frame == nil || s.Frame.Shift != nil || p.Period == 0 || math.Abs(p.Period-q.Period) > agreement*p.Period {
		return false
	}
	turns := (p.Max[len(p.Max)-s.Shared()] - q.Max[len(q.Max)-s.Shared()]) * p.Period / (2 * math.Pi)
	return math.Round(turns) != 0 && math.Abs(turns-math.Round(turns)) <= agreement
}

// Visits reports whether b started at the solution e, or has a mark there, but for whole turns of its angles.
func (b *Branch) Visits(e Event) bool {
	same := func(mark Event) bool {
		at := Origin{Branch: &Branch{Pattern: b.Pattern, Vary: b.Vary, Points: b.Points, Events: []Event{mark}, Parent: Origin{Branch: b}}}
		return mark.Kind == Mark && slices.Equal(mark.Parameters, e.Parameters) && at.placedAt(e.Point, 0, 1) && at.hasSolution(e.Point, b) && inPhase(b.Pattern, mark, e)
	}
	return b.Parent.Exists() && same(EventAt(b.Parent)) || slices.ContainsFunc(b.Events, same)
}

// inPhase reports whether the angles that wind on two orbits have the same lead over their forcing, which their extremes do not tell.
// One orbit may be some periods of the forcing ahead of the other.
func inPhase(p models.Pattern, a, b Event) bool {
	s := models.StructureOf(p.System)
	if !s.Forced || a.Profile == nil || b.Profile == nil || a.Winding == nil {
		return true
	}
	own, periods := len(models.Variables(p.System)), a.Winding[len(a.Winding)-1]
	x, y := make([]float64, own), make([]float64, own)
	a.Profile.At(x, 0)
	for k := range periods {
		b.Profile.At(y, float64(k)/float64(periods))
		same := true
		for v, turns := range a.Winding[:own] {
			same = same && (turns == 0 || math.Abs(s.Difference(v, x[v], y[v])) <= solutionAgreement*s.Angles[v])
		}
		if same {
			return true
		}
	}
	return false
}
