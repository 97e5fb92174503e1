package track

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// flatness holds, for each varied parameter and each centre of its range, the distance from that centre
// within which the equations are not known to change. The steps shrink towards a centre down to that distance.
// It belongs to one branch, which learns it on the way.
type flatness struct {
	within [2][3]float64

	// singular marks a centre on which the branch is born. All changes in proportion to the
	// distance there, since the solution does, and shorter steps would never arrive.
	singular [2][3]bool

	crawled [2]bool // the steps have done so near zero
	peaks   [2]peak // the last that was met in each range
}

// peak is a further centre: a value of a parameter at which the equations change over a short distance.
type peak struct {
	at    float64
	reach float64 // the change of the parameter that is large there, or 0 if there is no peak
}

// notePeak lets the scale of the k-th parameter shrink to the given reach at x, if that is far less than it has there.
func (s Spec) notePeak(k int, x, reach float64) {
	// narrowPeak is the share of the scale above which a peak is passed well enough by shorter steps.
	const narrowPeak = 0.05

	if s.flatness != nil && reach < narrowPeak*s.reach(k, x) {
		s.flatness.peaks[k] = peak{x, max(reach, leastProbed*s.Ranges()[k].Scale(x, s.flat(k)))}
	}
}

// reach returns the change of the k-th parameter that is large at x.
func (s Spec) reach(k int, x float64) float64 {
	return min(s.Ranges()[k].Reach(x, s.flat(k)), s.peakReach(k, x))
}

func (s Spec) peakReach(k int, x float64) float64 {
	if s.flatness == nil || s.flatness.peaks[k].reach == 0 {
		return math.Inf(1)
	}
	p := s.flatness.peaks[k]
	return max(branch.ScalePerDistance*math.Abs(x-p.at), p.reach, branch.NarrowestScale*math.Abs(x))
}

const (
	// tinyShare is the share of its range below which a start or a mark shows that small values are meant.
	// Above it, the scale of the whole range still leaves them seven digits.
	tinyShare = 1e-4

	// onCentre is the distance, in its errors, within which an event may lie exactly on a centre.
	onCentre = 1000

	// The equations are tried at distances from a centre that fall by probeRatio, down to the least share of
	// the range. That leaves 1e-12 its digits in a range up to 1e12.
	probeRatio, leastShare = 4, 1e-30

	// centreRounding is the least distance from a bound, relative to it, that leaves a step three digits.
	centreRounding = 1e-12
)

// Around returns the spec for a branch that starts near the solution p, whose parameters have the given error.
func (s Spec) Around(p branch.Point, err float64) Spec {
	if s.Check(p.Parameters, max(len(p.State), len(p.Min)), true) != nil { // for the start to report
		return s
	}
	f := new(flatness)
	for k, r := range s.Ranges() {
		f.within[k] = s.flat(k)
		x := p.Parameters[r.Parameter]
		for j, centre := range r.Centres() {
			f.singular[k][j] = err > 0 && math.Abs(x-centre) <= onCentre*err
			for i, value := range append([]float64{x}, r.Marks...) {
				if d := math.Abs(value - centre); d > centreRounding*math.Abs(centre) && d < tinyShare*(r.High-r.Low) && (i > 0 || !f.singular[k][j]) {
					f.within[k][j] = min(f.within[k][j], d)
				}
			}
		}
	}
	s.flatness = f
	s.examine(p, new([2][3]bool))
	for k, r := range s.Ranges() {
		x := p.Parameters[r.Parameter]
		if centres := r.Centres(); !slices.Contains(centres[:], x) && !slices.Contains(f.singular[k][:], true) {
			s.notePeak(k, x, branch.ScalePerDistance*s.flatDistance(p, r, x))
		}
	}
	return s
}

// Resolving returns the spec whose steps shrink towards zero at least down to the given distance, for each range.
func (s Spec) Resolving(flat ...float64) Spec {
	f := new(flatness)
	for k, distance := range flat {
		f.within[k] = s.flat(k)
		f.within[k][0] = min(f.within[k][0], distance)
	}
	s.flatness = f
	return s
}

// flat returns the flatness of the k-th range. Until more is known, only a zero outside the range draws the scale down.
func (s Spec) flat(k int) [3]float64 {
	if s.flatness != nil {
		return s.flatness.within[k]
	}
	flat := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	if !s.Ranges()[k].Holds(0) {
		flat[0] = 0
	}
	return flat
}

// Scales returns those of the varied parameters at the unknowns u.
func (s Spec) Scales(u []float64) (scales []float64) {
	for k, r := range s.Ranges() {
		scales = append(scales, min(r.Scale(u[k], s.flat(k)), s.peakReach(k, u[k])))
	}
	return scales
}

// ScalesAt returns those of the varied parameters, given all.
func (s Spec) ScalesAt(parameters []float64) []float64 { return s.Scales(s.Unknowns(parameters)) }

// examine finds how the equations change towards each centre that the solution p has come near.
// It does so once on each approach, which done records.
func (s Spec) examine(p branch.Point, done *[2][3]bool) {
	if s.flatness == nil {
		return
	}
	for k, r := range s.Ranges() { // what is left of a zero would pass for a slow rate
		if x := p.Parameters[r.Parameter]; math.Abs(x) < continuation.Tolerance*r.Scale(x, s.flat(k)) {
			p.Parameters = r.With(p.Parameters, 0)
		}
	}
	for k, r := range s.Ranges() {
		for j, centre := range r.Centres() {
			side := p.Parameters[r.Parameter] - centre
			near := branch.ScalePerDistance*math.Abs(side) < r.High-r.Low
			if near && !done[k][j] && !s.flatness.singular[k][j] && r.Holds(centre) && (j == 0 || centre != 0) {
				s.flatness.within[k][j] = min(s.flatness.within[k][j], s.flatDistance(p, r, centre))
			}
			done[k][j] = near
		}
	}
}

// followGrowth lets the scale shrink towards zero where an equilibrium, given by its points so far, grows as
// an inverse power of the distance. In the scale of the range, a peak there would be too sharp to pass.
func (s Spec) followGrowth(points []branch.Point) {
	// In so many steps a variable that doubles, while the distance falls by less than a hundred, is not just turning.
	const steps, growth, fall = 10, 2, 100

	if s.flatness == nil || len(points) <= steps || points[0].State == nil {
		return
	}
	before, now := points[len(points)-1-steps], points[len(points)-1]
	grown := !slices.EqualFunc(before.State, now.State, func(a, b float64) bool { return a == 0 || !(b/a > growth) })
	for k, r := range s.Ranges() {
		x := now.Parameters[r.Parameter]
		ratio, share := before.Parameters[r.Parameter]/x, math.Abs(x)/(r.High-r.Low)
		if grown && ratio > math.Pow(growth, 1./steps) && ratio < fall && share < 1./fall && share > leastShare && !s.flatness.singular[k][0] {
			s.flatness.within[k][0] = min(s.flatness.within[k][0], math.Abs(x))
		}
	}
}

// followCrawl lets the scale shrink towards a centre near which the steps have become short, though each
// changes the distance from it. The solution then has a feature there that is too narrow for the scale.
// A curve crawls towards its singular ends in any scale, and is left alone.
func (s Spec) followCrawl(step *continuation.Step) {
	// narrow is the share below which the step is short beside the longest, the distance beside the scale, and the move beside the distance.
	const narrow = 1e-3

	if s.flatness == nil || s.Second != nil || step.Length > narrow*min(defaultMaxStep, cmp.Or(s.Steps.Max, 1)) || models.Switches(s.Pattern.System) != nil { // at a corner they are short in any scale
		return
	}
	for k, r := range s.Ranges() {
		for j, centre := range r.Centres() {
			d := math.Abs(step.To.U[k] - centre)
			if d < narrow*s.reach(k, step.To.U[k]) && math.Abs(step.To.U[k]-step.From.U[k]) > narrow*d &&
				d > max(leastShare*(r.High-r.Low), centreRounding*math.Abs(centre)) && !s.flatness.singular[k][j] {
				if j == 0 && s.flatness.crawled[k] { // it may look the same at every scale
					d = leastShare * (r.High - r.Low)
				}
				s.flatness.within[k][j], s.flatness.crawled[k] = min(s.flatness.within[k][j], d), s.flatness.crawled[k] || j == 0
			}
		}
	}
}

// flatDistance returns the distance from a centre of r within which the coefficients of the
// linearised equations, at the solution p, are much as they are on it.
func (s Spec) flatDistance(p branch.Point, r branch.Range, centre float64) float64 {
	c, flat := newCoefficients(s.Pattern.System).coarse(), math.Inf(1)
	least := max(leastShare*(r.High-r.Low), centreRounding*math.Abs(centre))
	for _, state := range typicalStates(p) {
		inputs := inputsAt(c.sys, branch.Event{Point: branch.Point{State: state}}, 0)
		if g, _ := classifiedSwitches(c.sys); g != nil && onSwitch(c.sys, g, inputs, r.With(p.Parameters, centre), true) {
			continue // a threshold on the centre is no reason for short steps
		}
		on := c.at(r.With(p.Parameters, centre), state)
		for _, far := range [2]float64{r.Low - centre, r.High - centre} {
			if !linalg.Finite(floats.Sum(on)) && centre == 0 && (r.Low == 0 || r.High == 0) { // they change all the way to it
				return least
			}
			if far == 0 || !linalg.Finite(floats.Sum(on)) {
				continue
			}
			far = math.Copysign(min(math.Abs(far), (r.High-r.Low)/branch.ScalePerDistance), far)
			outer := c.at(r.With(p.Parameters, centre+far), state)
			sizes := c.sizes(on, outer)
			// A parameter of one sign is a rate or an amount, and counts down to the slowest rate.
			// Any other only takes a coefficient through zero, which is no reason for short steps.
			if centre != 0 || r.Low < 0 && r.High > 0 {
				for e, x := range outer {
					sizes[e] = max(sizes[e], math.Abs(x))
				}
			}
			for d := far / probeRatio; math.Abs(d) > least; d /= probeRatio {
				if differ(on, c.at(r.With(p.Parameters, centre+d), state), sizes) {
					flat = min(flat, math.Abs(d)/2)
				}
			}
		}
	}
	return flat
}

// typicalStates returns some states that a solution has, or passes near.
func typicalStates(p branch.Point) [][]float64 {
	if p.State != nil {
		return [][]float64{p.State}
	}
	return [][]float64{between(p.Min, p.Max, 0.5), p.Max}
}

// between returns a + t (b - a).
func between(a, b []float64, t float64) []float64 {
	x := floats.SubTo(make([]float64, len(a)), b, a)
	return floats.AddScaledTo(x, a, t, x)
}

var errOverstepped = errors.New("the equations change within a step in a way that its ends do not show")

const (
	// probesPerStep is the least number. They cost less than one spectrum.
	probesPerStep = 12

	// probesAcross is the number over a whole range, which costs about as much as the spectra of a small model.
	// A model of more than fewEntries coefficients gets fewer in proportion.
	probesAcross, fewEntries = 2400, 12

	// orbitThinning divides that number for each of the states of an orbit. All would add an eighth to its cost.
	orbitThinning = 4

	// entriesPerIntegral cost as much as a distributed delay does.
	entriesPerIntegral = 100

	// leastProbed is the length of a step that is taken as it is, so that a corner of the equations is passed.
	leastProbed = 1e-6

	// innermostProbe is the share of a step down to which it is probed round a centre. Nearer than
	// that, the state on the chord is rounding.
	innermostProbe = 1e-14
)

// checkStep returns errOverstepped if a coefficient of the linearised equations leaves, within the step from a to b,
// the values that it has at the ends. The spectrum may then do so too, and leave no trace.
func (s Spec) checkStep(c *coefficients, a, b branch.Point, length float64) error {
	if length < leastProbed {
		return nil
	}
	if a.State != nil {
		return s.checkChord(c, a, b, a.State, b.State)
	}
	for _, state := range typicalStates(a) { // these need not be on an orbit, so only the parameters move
		if err := s.checkChord(c, a, b, state, state); err != nil {
			return err
		}
	}
	return nil
}

// checkChord is checkStep along the line between two states.
func (s Spec) checkChord(c *coefficients, a, b branch.Point, from, to []float64) error {
	parameters, state := slices.Clone(a.Parameters), slices.Clone(from)
	shift, move := floats.SubTo(slices.Clone(parameters), b.Parameters, a.Parameters), floats.SubTo(slices.Clone(from), to, from)
	at := func(t float64) []float64 {
		return c.at(floats.AddScaledTo(parameters, a.Parameters, t, shift), floats.AddScaledTo(state, from, t, move))
	}
	course := newCourse(c, at, func(seed int) []float64 {
		u, v := slices.Concat(a.Parameters, from), slices.Concat(b.Parameters, to)
		shares := make([]float64, len(u))
		linalg.Scatter(shares, seed)
		for i, t := range shares {
			u[i] += math.Abs(t) * (v[i] - u[i])
		}
		return c.at(u[:len(a.Parameters)], u[len(a.Parameters):])
	})
	probes := probesPerStep
	for k, r := range s.Ranges() {
		x, change := a.Parameters[r.Parameter], b.Parameters[r.Parameter]-a.Parameters[r.Parameter]
		probes = max(probes, int(probesAcross*math.Abs(change)/(r.High-r.Low))*fewEntries/max(fewEntries, len(c.a)+entriesPerIntegral*len(quadrature.TermsOf(c.field))))
		for j, centre := range r.Centres() {
			t, found := (centre-x)/change, false
			for d := 1.0 / probesPerStep; t >= 0 && t <= 1 && d > innermostProbe && s.flatness != nil && !s.flatness.singular[k][j]; d /= probeRatio {
				if slices.ContainsFunc([]float64{t - d, t + d}, func(t float64) bool { return t > 0 && t < 1 && course.strays(t, at(t)) }) {
					s.flatness.within[k][j], found = min(s.flatness.within[k][j], d*math.Abs(change)/2), true
				}
			}
			if found {
				return errOverstepped
			}
		}
	}
	if a.State == nil {
		probes = max(probesPerStep, probes/orbitThinning)
	}
	t, found := course.hiddenPeak(at, probes)
	if !found {
		return nil
	}
	for k, r := range s.Ranges() { // the peak is that of a parameter if it alone takes a coefficient there
		x, change := a.Parameters[r.Parameter], shift[r.Parameter]
		alone := func(t float64) []float64 { return c.at(r.With(a.Parameters, x+t*change), from) }
		if newCourse(c, alone, func(int) []float64 { return alone(0) }).strays(t, alone(t)) {
			s.notePeak(k, x+t*change, math.Abs(change))
		}
	}
	return errOverstepped
}
