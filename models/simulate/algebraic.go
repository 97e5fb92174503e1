package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// algebraic gives the algebraic variables their dense output. The methods step the differential ones alone, for which each evaluation
// solves the constraints. These are then solved at some points of the step, and interpolated.
// Its vectors have an element for each unknown of the constraints.
type algebraic struct {
	*constraints

	checked []bool // its error counts: it is not auxiliary, or the past of it is read, or it sets a delay
	echoed  []bool // a discrete delay reads it

	guessed []quartic // the solution over the step, before the present round
	values  [][len(probeTimes)]float64
	d, dx   []float64 // states

	// See constraints.condition: at the end of the attempt, at its start, and at the start of the run.
	after, before, usual []float64
	orientation          bool
	response             []float64 // to the signs as residuals, at the start of the run

	jumped bool          // the attempt ends on a jump that was not foreseen
	behind discontinuity // at the start of the step
}

func newAlgebraic(c *constraints) *algebraic {
	n, sys := len(c.elements), c.sys
	a := &algebraic{
		constraints: c, guessed: make([]quartic, n), values: make([][len(probeTimes)]float64, n), d: make([]float64, len(c.x)), dx: make([]float64, len(c.x)),
		after: make([]float64, n), before: make([]float64, n), behind: discontinuity{order: smooth},
	}
	own, echoed, read := sys.Signature().Inputs, map[int]bool{}, map[int]bool{}
	for _, in := range c.allInputs() {
		echoed[in.Variable] = echoed[in.Variable] || in.Delay != models.Now
	}
	for _, at := range sys.Delays().Entries() {
		read[own[at.Input].Variable] = true
	}
	for _, d := range models.MemoryOf(sys).Distributed {
		for _, q := range d.Inputs[:d.Past] {
			read[own[q].Variable] = true
		}
	}
	for k, element := range c.elements {
		v := element / c.nodes
		a.echoed, a.checked = append(a.echoed, echoed[v]), append(a.checked, echoed[v] || read[v] || !c.auxiliary[k])
	}
	return a
}

// reconcile gives the algebraic variables their values just after the present time.
func (in *Integrator) reconcile() error {
	a := in.algebraic
	err := a.search(in.k[0], in.earliest, in.x)
	if errors.Is(err, errSingular) && a.usual == nil {
		_, worst := a.length(a.step)
		return fmt.Errorf("no value of %s near its history meets the constraints; give a history that is nearer to one that does", in.eq.name(a.elements[worst]))
	} else if err != nil {
		return err
	}
	a.take(in.x, a.x)
	linalg.Axpy(in.k[0], 1, in.noise.force)
	if a.orientation = a.condition(a.before); a.usual == nil { // the history was only a guess
		a.usual, in.largest = slices.Clone(a.before), 0
		a.response = make([]float64, len(a.signs))
		a.divide(a.response, a.signs)
		for _, x := range [][]float64{in.past.first, in.lo, in.hi} {
			a.take(x, in.x)
		}
		clear(in.peak)
		in.noteScales()
	}
	return nil
}

// constrained is equations.eval, at the time t of the step, which is taken at the time at.
func (in *Integrator) constrained(dx []float64, t, at float64, x []float64) error {
	a := in.algebraic
	copy(a.x, x)
	if t > in.t {
		p := &in.past.pieces[len(in.past.pieces)-1]
		for _, v := range a.elements {
			a.x[v] = p.c[v].at((t - p.t) / p.h)
		}
	}
	return a.solve(dx, at, false)
}

// foresee makes a first piece for a step of length h. It extends the last one, unless that ends on a jump or is too short.
func (in *Integrator) foresee(count int, h float64) {
	a, c := in.algebraic, in.past.extend(count, in.t, h)
	a.jumped = false
	if count == 0 || a.behind.order <= 1 || h > 2*maxGrowth*in.past.pieces[count-1].h {
		for v, x := range in.x {
			c[v] = quartic{x, h * in.k[0][v]}
		}
		return
	}
	last := &in.past.pieces[count-1]
	for v := range c {
		var y [len(probeTimes)]float64
		for j, theta := range probeTimes[:nodesOfQuartic] {
			y[j] = last.c[v].at(1 + theta*h/last.h)
		}
		c[v] = through(&y)
	}
}

// constrainedRound takes a round of an attempt by the given method. It returns the error, and the change
// of the algebraic variables from the last round, in units of the tolerance.
func (in *Integrator) constrainedRound(method func(count int, h float64) (float64, error), count int, h float64) (excess, change float64, err error) {
	a := in.algebraic
	for k, v := range a.elements {
		a.guessed[k] = in.past.pieces[count].c[v]
	}
	if excess, err = method(count, h); err != nil {
		return 0, 0, err
	}
	own, change, err := in.interpolate(h)
	// Their iteration need not contract faster on a shorter step, so what it leaves must be within the tolerance.
	return max(excess, own), settledChange * change, err
}

// keepGuess leaves the algebraic variables as they were in the piece c, which a method has made.
func (a *algebraic) keepGuess(c []quartic) {
	for k, v := range a.elements {
		c[v] = a.guessed[k]
	}
}

// instant is the step, in units of timeResolution, in which a change that still cannot be followed is a jump.
const instant = 100

// interpolate completes the piece of a round, whose last evaluation was at its end.
// It returns the error and the change from the guess, in units of the tolerance.
func (in *Integrator) interpolate(h float64) (excess, change float64, err error) {
	a, c := in.algebraic, in.past.pieces[len(in.past.pieces)-1].c
	a.take(in.y, a.x)
	if a.condition(a.after) != a.orientation {
		return 0, 0, a.singular(a.weakest())
	}
	probes := probeTimes[:]
	if !slices.Contains(a.checked, true) {
		probes = probes[:nodesOfQuartic]
	}
	for j, theta := range probes {
		state := a.x
		switch theta {
		case 0:
			state = in.x
		case 1:
			state = in.y
		default:
			in.past.values(in.z, 0, in.t+theta*h)
			if err := in.field(a.dx, in.t+theta*h, in.z); err != nil {
				return 0, 0, err
			}
		}
		for k, v := range a.elements {
			a.values[k][j] = state[v]
		}
	}
	if in.eq.varies { // crossing and noteReads look at the delays at the end
		err = in.eq.readInputs(in.latest, in.y)
	}
	for k, v := range a.elements {
		c[v] = through(&a.values[k])
	}
	floored := in.floored
	change = in.measureAlgebraic(h, func(k, _ int) float64 { return a.guessed[k].misses(&a.values[k], 1) })
	excess = in.measureAlgebraic(h, func(k, v int) float64 { return c[v].misses(&a.values[k], nodesOfQuartic) })
	if a.jumped = excess > 1 && h <= instant*in.timeResolution(); !a.jumped {
		in.floored = max(in.floored, floored)
		return excess, change, err
	}
	if worst, folds := in.folding(); folds { // the solution has ended, and another has been found
		a.take(a.x, in.x)
		return 0, 0, a.singular(worst)
	}
	for _, v := range a.elements {
		c[v] = quartic{in.x[v]}
	}
	in.floored = floored
	return 0, 0, err
}

// weakest returns the unknown whose response to the residuals has grown most since the start of the run.
func (a *algebraic) weakest() (worst int) {
	a.divide(a.next, a.signs)
	var most float64
	for k, x := range a.next {
		if growth := math.Abs(x / a.response[k]); !a.auxiliary[k] && growth > most {
			worst, most = k, growth
		}
	}
	return worst
}

// folding returns the unknown that the constraints fix least well at the start of the step, and whether they have all but ceased to.
func (in *Integrator) folding() (worst int, folds bool) {
	// lost is the growth of a condition that marks a fold. An instant before one it has grown some millionfold.
	const lost = 1e4

	a, most := in.algebraic, -1.0
	for k, v := range a.elements {
		if growth := a.before[k] / max(a.usual[k], in.peak[v], underflow); !a.auxiliary[k] && growth > most {
			worst, most = k, growth
		}
	}
	return worst, most > lost
}

// measureAlgebraic is measure for the errors that miss gives, by unknown and element. It leaves out what the
// errors in the terms of the constraints and in the time cause, which no shorter step would lessen.
func (in *Integrator) measureAlgebraic(h float64, miss func(k, v int) float64) float64 {
	// quadratureError is that of a density, relative to its size.
	const quadratureError = 1e-12

	a, noise := in.algebraic, max(ownRounding*min(1, in.tolerance/tightTolerance), 16*linalg.Eps)
	if in.eq.integrals != nil {
		noise = max(noise, quadratureError)
	}
	blur := 2 * in.timeResolution() / max(h, instant*in.timeResolution()) // the ends of a step are evaluated just within it
	for k, v := range a.elements {
		if a.checked[k] {
			a.d[v] = max(0, miss(k, v)-noise*min(a.before[k], a.after[k])-blur*math.Abs(in.y[v]-in.x[v]))
		}
	}
	return in.measure(a.d, h)
}

// echoAlgebraic follows a step. A delay does not smooth a discontinuity of an algebraic variable that it reads.
// So that at the start of the step is passed on with the order that it turns out to have, until it is too small to matter.
func (in *Integrator) echoAlgebraic() {
	// visible is the jump of each Taylor coefficient, in tolerances, from which it matters. But for the
	// first, these are what the errors of two interpolants may feign.
	visible := [...]float64{0.1, 50, 500, 1500}

	a, n := in.algebraic, len(in.past.pieces)
	if a.behind.order == smooth || n < 2 || !slices.Contains(a.echoed, true) {
		return
	}
	left, right := &in.past.pieces[n-2], &in.past.pieces[n-1]
	h := min(left.h, right.h)
	for j, least := range visible {
		back, on := math.Pow(-h/left.h, float64(j)), math.Pow(h/right.h, float64(j))
		jump := in.measureAlgebraic(right.h, func(k, v int) float64 {
			if !a.echoed[k] {
				return 0
			}
			return math.Abs(on*right.c[v].taylor()[j]-back*left.c[v].reversed().taylor()[j]) / max(least, 1)
		})
		if jump > min(least, 1) {
			in.propagate(discontinuity{in.t, j})
			return
		}
	}
}

// sizes returns what the motion of each element of the state is judged against. That is its peak; but an algebraic variable
// may be the small difference of large terms, and an auxiliary one only follows the others.
func (in *Integrator) sizes(peak []float64) []float64 {
	a := in.algebraic
	if a == nil {
		return peak
	}
	sizes := slices.Clone(peak)
	for k, v := range a.elements {
		if sizes[v] = max(peak[v], min(a.usual[k], a.before[k])); a.auxiliary[k] {
			sizes[v] = math.Inf(1)
		}
	}
	return sizes
}
