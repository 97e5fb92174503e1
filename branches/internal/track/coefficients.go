package track

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// coefficients evaluates those of a system's linearisation at rest: the entries of its Jacobian, and then its delays.
// They cost far less than a spectrum, and tell where that can change.
type coefficients struct {
	sys    models.System
	u, f   [][]float64
	a      [][]float64
	field  models.Function
	forced bool
}

// irregularTime is no simple part of a period.
const irregularTime = 0.1 * math.Phi

func newCoefficients(sys models.System) *coefficients {
	column := func(n int) [][]float64 { return linalg.Rows[float64](nil, n, 1) }
	field := models.RestField(sys)
	return &coefficients{sys: sys, field: field, forced: models.StructureOf(sys).Forced, u: column(len(sys.Signature().Inputs)), f: column(sys.Field().Outputs()), a: column(len(field.Entries()))}
}

// coarse lets c take only the first digits of its integrals, as probes by the thousand need. It returns c.
func (c *coefficients) coarse() *coefficients {
	for _, t := range quadrature.TermsOf(c.field) {
		t.Kernel.Coarse = true
	}
	return c
}

func (c *coefficients) at(parameters, state []float64) []float64 {
	if c.forced { // a forcing often jumps at a round time, where rounding would decide its side
		state = slices.Clone(state)
		state[len(state)-1] += irregularTime
	}
	for q, in := range c.sys.Signature().Inputs {
		c.u[q][0] = state[in.Variable]
	}
	c.field.Jacobian(c.f, c.a, c.u, parameters)
	values := make([]float64, len(c.a), len(c.a)+c.sys.Delays().Outputs())
	for e, a := range c.a {
		values[e] = a[0]
	}
	return append(values, models.Delays(c.sys, parameters, state...)...)
}

// inTotals returns the size of the weight of each variable in each total, at the last state.
func (c *coefficients) inTotals(parameters []float64) [][]float64 {
	totals := models.StructureOf(c.sys).Totals
	if totals == nil {
		return nil
	}
	a, weights := linalg.Rows[float64](nil, len(totals.Entries()), 1), linalg.Rows[float64](nil, totals.Outputs(), len(c.f))
	totals.Jacobian(linalg.Rows[float64](nil, totals.Outputs(), 1), a, c.u, parameters)
	for e, at := range totals.Entries() {
		weights[at.Output][c.sys.Signature().Inputs[at.Input].Variable] += math.Abs(a[e][0])
	}
	return weights
}

// sizes returns for each of the values the size against which its change counts. That is its own, unless it is
// too small to matter: an entry beside the slowest rate, or a delay beside the rates that it delays.
// The other values, from a place nearby, show the entries that vanish in the first.
func (c *coefficients) sizes(values, other []float64) []float64 {
	n, entries, inputs := len(c.f), c.field.Entries(), c.sys.Signature().Inputs
	matrix := make([]linalg.Element, len(entries))
	for e, at := range entries {
		matrix[e] = linalg.Element{Row: at.Output, Col: inputs[at.Input].Variable, Size: max(math.Abs(values[e]), math.Abs(other[e]))}
	}
	units, rates, delayed := linalg.Units(n, matrix), make([]float64, n), make([]float64, len(values)-len(entries))
	toRate := func(at models.Entry) float64 { return units[inputs[at.Input].Variable] / units[at.Output] }
	for e, at := range entries {
		rates[at.Output] += math.Abs(values[e]) * toRate(at)
		if d := inputs[at.Input].Delay; d != models.Now {
			delayed[d] = max(delayed[d], math.Abs(values[e])*toRate(at))
		}
	}
	slowest := math.Inf(1)
	for _, tau := range values[len(entries):] {
		rates = append(rates, 1/math.Abs(tau))
	}
	for _, rate := range rates {
		if rate > 0 {
			slowest = min(slowest, rate)
		}
	}
	sizes := make([]float64, len(values))
	for e, at := range entries {
		sizes[e] = max(math.Abs(values[e]), slowest/toRate(at))
	}
	for d, rate := range delayed {
		sizes[len(entries)+d] = max(math.Abs(values[len(entries)+d]), 1/rate)
	}
	return sizes
}

const (
	// largeChange is that of a coefficient, in its size, which a step towards a centre should not exceed.
	// It is about what the steps make of the distance itself.
	largeChange = 0.5

	// hiddenChange is the excursion of a coefficient within a step, in its size, that calls for a shorter one.
	// It is well below largeChange, since a probe may see only the foot of a peak.
	hiddenChange = 0.03

	// smoothChange is the same for an extremum that is smooth over the step, which the spectra foresee if it is low.
	smoothChange = 0.15

	// A smooth excursion of more than vanishing sizes is that of a coefficient which is zero all along the branch,
	// as on a curve of folds. Only the chord has it, however short the step.
	vanishing = 100
)

// differ reports whether some coefficient changes by much from a to b.
func differ(a, b, sizes []float64) bool {
	for e, size := range sizes {
		if math.Abs(b[e]-a[e]) > largeChange*size {
			return true
		}
	}
	return false
}

// course holds the coefficients at 0, 1/3, 2/3 and 1 of a step.
type course struct {
	c     *coefficients
	nodes [4][]float64

	// mixed gives them where each parameter and variable has gone an irregular share of its own way.
	mixed func(seed int) []float64

	sizes, noise []float64 // against which the excursions count, once they are needed
}

func newCourse(c *coefficients, at func(t float64) []float64, mixed func(seed int) []float64) *course {
	return &course{c: c, nodes: [4][]float64{at(0), at(1. / 3), at(2. / 3), at(1)}, mixed: mixed}
}

// strays reports whether some of the values at t lies beyond those at the ends, and either far beyond or off the cubic
// through the nodes. A smooth extremum is on the cubic, and a jump lies between the ends.
func (c *course) strays(t float64, values []float64) bool {
	x := 3 * t
	basis := [4]float64{(x - 1) * (x - 2) * (x - 3) / -6, x * (x - 2) * (x - 3) / 2, x * (x - 1) * (x - 3) / -2, x * (x - 1) * (x - 2) / 6}
	for e, y := range values {
		a, b, cubic := c.nodes[0][e], c.nodes[3][e], 0.0
		for k, l := range basis {
			cubic += l * c.nodes[k][e]
		}
		beyond := max(y-max(a, b), min(a, b)-y)
		if !(beyond > hiddenChange*max(math.Abs(a), math.Abs(b))) {
			continue
		}
		if c.sizes == nil {
			c.setLimits()
		}
		size, noise := c.sizes[e], c.noise[e]
		if min(beyond, math.Abs(y-cubic)) > max(hiddenChange*size, noise) || beyond > max(smoothChange*size, noise) && beyond < vanishing*size {
			return true
		}
	}
	return false
}

const (
	// The probes close in on one whose second difference is standsOut times the median, and more than rounding. That is
	// the foot of a peak, which a rational function shows from afar. Each of the closer looks is three times as fine.
	standsOut, leastRoughness = 8, 1e-11
	closerLooks               = 10
)

// hiddenPeak returns where the coefficients, which at gives, stray: at one of so many probes, or near the roughest.
func (c *course) hiddenPeak(at func(t float64) []float64, probes int) (t float64, found bool) {
	lo, hi := 0.0, 1.0
	for range closerLooks + 1 {
		h, roughness := (hi-lo)/float64(probes), make([]float64, probes-1)
		before, here := at(lo), at(lo+h)
		for i := range roughness {
			t := lo + float64(i+1)*h
			if c.strays(t, here) {
				return t, true
			}
			after := at(t + h)
			for e, y := range here {
				if r := math.Abs(before[e]-2*y+after[e]) / max(math.Abs(y), math.Abs(c.nodes[0][e]), math.Abs(c.nodes[3][e])); r > roughness[i] {
					roughness[i] = r
				}
			}
			before, here = here, after
		}
		i := floats.MaxIdx(roughness)
		most := roughness[i]
		if slices.Sort(roughness); most < max(leastRoughness, standsOut*roughness[len(roughness)/2]) {
			break
		}
		lo, hi, probes = max(0, lo+float64(i-1)*h), min(1, lo+float64(i+3)*h), probesPerStep
	}
	return 0, false
}

// setLimits allows for the probes being on the chord, and not on the branch. A coefficient may be small there
// only because its terms cancel, which moving them out of step shows. Of two such trials, one may hit a peak.
func (c *course) setLimits() {
	// chordError is the most that a chord misses its arc by, as a share of its length, with a margin of 5.
	const chordError = 0.25

	c.sizes = c.c.sizes(c.nodes[0], c.nodes[3])
	first, second := c.mixed(0), c.mixed(1)
	for e, a := range c.nodes[0] {
		c.noise = append(c.noise, chordError*min(math.Abs(first[e]-a), math.Abs(second[e]-a)))
	}
}

// WithoutRounding returns the sizes of the variables on a solution near a state, with 0 for those that are zero
// but for rounding, which leaves at most the given share of the largest.
func WithoutRounding(sys models.System, parameters, state, sizes []float64, share float64) []float64 {
	return linalg.WithoutRounding(sizes, share, func(kept []float64) iter.Seq[linalg.Element] {
		x := slices.Clone(state)
		for v := range x {
			if kept[v] == 0 {
				x[v] = 0
			}
		}
		c := newCoefficients(sys)
		values, inputs := c.at(parameters, x), sys.Signature().Inputs
		weights := c.inTotals(parameters)
		return func(yield func(linalg.Element) bool) {
			for row, f := range c.f {
				if !yield(linalg.Element{Row: row, Col: -1, Size: math.Abs(f[0])}) {
					return
				}
			}
			for e, at := range c.field.Entries() {
				if !yield(linalg.Element{Row: at.Output, Col: inputs[at.Input].Variable, Size: math.Abs(values[e])}) {
					return
				}
			}
			// A variable that only a total holds may have no term that is not rounding. In its equation
			// the others count as they do beside it in that total.
			for _, w := range weights {
				for e, at := range c.field.Entries() {
					var size float64
					if other := w[inputs[at.Input].Variable]; other != 0 {
						size = math.Abs(values[e]) * w[at.Output] / other
					}
					if !yield(linalg.Element{Row: at.Output, Col: at.Output, Size: size}) {
						return
					}
				}
			}
		}
	})
}

// LinearRange returns the multiple of a direction by which a state may move before the coefficients change by much; or 1 if they never do.
func LinearRange(sys models.System, parameters, state, direction []float64) float64 {
	// The multiples cover all sizes that a model may have.
	const least, most = 1e-30, 1e30
	c, inputs, own := newCoefficients(sys), sys.Signature().Inputs, len(models.Variables(sys))
	here := c.at(parameters, state)
	sizes := c.sizes(here, here)
	for e, at := range c.field.Entries() {
		if inputs[at.Input].Variable >= own || here[e] == 0 && direction[at.Output] == 0 || direction[inputs[at.Input].Variable] == 0 && here[e] == 0 {
			sizes[e] = math.Inf(1) // it has no part in the feedback on that motion
		}
	}
	for multiple := least; multiple < most; multiple *= 2 {
		if differ(here, c.at(parameters, floats.AddScaledTo(make([]float64, len(state)), state, multiple, direction)), sizes) {
			return multiple
		}
	}
	return 1
}

// Units returns sizes of the variables in which the coefficients at a state are balanced. Only their ratios mean anything.
func Units(sys models.System, parameters, state []float64) []float64 {
	c := newCoefficients(sys)
	n, inputs, values := len(state), sys.Signature().Inputs, c.at(parameters, state)
	matrix := make([]linalg.Element, len(c.field.Entries()))
	for e, at := range c.field.Entries() {
		matrix[e] = linalg.Element{Row: at.Output, Col: inputs[at.Input].Variable, Size: math.Abs(values[e])}
	}
	return linalg.Units(n, matrix)
}
