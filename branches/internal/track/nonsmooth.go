package track

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// A solution of equations with jumps or corners may have no linearisation, or none that its modes hold.
// Its spectrum can be computed all the same, and says nothing of its stability.

const (
	onThreshold = "the solution stays on a threshold of sign, heaviside, abs, min or max, where the equations have no derivative, " +
		"so its stability is not computed; smooth the threshold, as with tanh, or use a simulation"
	orderedJumps = "nodes of one synchronous group pass a jump of sign or heaviside together, and the effect may depend on which is first, " +
		"so the stability is not computed; smooth the jump, as with tanh, or use a simulation"
	jumpsOfWave = "the modes of a wave lack the terms for the jumps of sign and heaviside, so its stability is not computed; " +
		`use pattern = "full", or smooth the jump, as with tanh`
)

// lacksLinearisation reports whether the solutions of a step do, and warns of it. One that only passes a threshold does not.
func (d *direction) lacksLinearisation(step *continuation.Step) bool {
	why := d.nonsmooth(step.To)
	if why == "" || why == onThreshold && d.nonsmooth(step.From) == "" {
		return false
	}
	if !slices.Contains(d.warnings, why) {
		d.warnings = append(d.warnings, why)
	}
	if len(d.points) == 1 {
		d.points[0].Doubtful = true
		for k := range d.events {
			d.events[k].Spectra = nil
		}
	}
	return true
}

// classifiedSwitches returns the switching functions of sys, or nil; and their kinds if it is a network's.
func classifiedSwitches(sys models.System) (models.Function, []relay.Kind) {
	if s, ok := sys.(interface {
		ClassifiedSwitches() (models.Function, []relay.Kind)
	}); ok {
		return s.ClassifiedSwitches()
	}
	return models.Switches(sys), nil
}

// nonsmooth says why the spectrum of pt does not tell its stability, or nothing.
func (d *direction) nonsmooth(pt continuation.Point) string {
	pattern := d.spec.Pattern
	sys := pattern.System
	g, kinds := classifiedSwitches(sys)
	if g == nil {
		return ""
	}
	e := branch.Event{Point: d.family.Describe(pt), Kind: branch.Mark}
	if e.State == nil {
		if d.family.Annotate(&e, pt); e.Profile == nil || models.StateDependent(sys) {
			return ""
		}
	}
	// An orbit that is on a threshold at irregular phases stays there.
	if !slices.ContainsFunc([]float64{1 / math.Pi, 1 / math.Phi, math.Ln2}, func(s float64) bool { return !onSwitch(sys, g, inputsAt(sys, e, s), e.Parameters, e.State != nil) }) {
		return onThreshold
	}
	why, least := orderedJumps, relay.OrderedJump
	if pattern.Unfolded != nil {
		why, least = jumpsOfWave, relay.OwnJump
	} else if len(pattern.Modes) == 1 {
		return ""
	}
	if e.Profile == nil || kinds == nil || slices.Max(kinds) < least {
		return ""
	}
	mesh, first := e.Profile.Mesh, values(g, inputsAt(sys, e, e.Profile.Mesh[1]/2), e.Parameters)
	for i := range len(mesh) - 1 {
		for j := range e.Profile.Degree {
			s := mesh[i] + (mesh[i+1]-mesh[i])*(float64(j)+0.5)/float64(e.Profile.Degree)
			for k, y := range values(g, inputsAt(sys, e, s), e.Parameters) {
				if kinds[k] >= least && (y < 0) != (first[k] < 0) {
					return why
				}
			}
		}
	}
	return ""
}

// inputsAt returns those of sys on an equilibrium, or at a phase of an orbit with constant delays.
func inputsAt(sys models.System, e branch.Event, phase float64) []float64 {
	inputs := sys.Signature().Inputs
	u := make([]float64, len(inputs))
	if e.State != nil {
		for q, in := range inputs {
			u[q] = e.State[in.Variable]
		}
		return u
	}
	tau, states := models.Delays(sys, e.Parameters), map[float64][]float64{}
	for q, in := range inputs {
		s := phase + in.Shift
		if in.Delay != models.Now {
			s -= tau[in.Delay] / e.Period
		}
		if states[s] == nil {
			states[s] = make([]float64, e.Profile.Dim)
			e.Profile.At(states[s], s-math.Floor(s))
		}
		u[q] = states[s][in.Variable]
	}
	return u
}

// values returns f at one point.
func values(f models.Function, u, parameters []float64) []float64 {
	y := make([]float64, f.Outputs())
	f.Eval(linalg.Column(y), linalg.Column(u), parameters)
	return y
}

const (
	// besideSwitch is the relative change of the inputs that takes them off a threshold: well above rounding.
	besideSwitch = 1e-12

	// An input that is zero has no size. It moves by leastMove, and then by moveRatio as much until a threshold feels it.
	leastMove, moveRatio = 1e-40, 1e3

	// leastCorner is the change of a derivative, beside the largest in its equation, that counts as a corner.
	// The smooth change is about besideSwitch.
	leastCorner = 1e-6
)

// onSwitch reports whether the inputs u are at a zero of a switching function g, across which the field jumps or turns a corner.
func onSwitch(sys models.System, g models.Function, u, parameters []float64, atRest bool) bool {
	direction, here := make([]float64, len(u)), values(g, u, parameters)
	linalg.Scatter(direction, 0)
	for move := leastMove; move < 1; move *= moveRatio {
		above, below := slices.Clone(u), slices.Clone(u)
		for q, x := range u {
			change := besideSwitch * math.Abs(x)
			if x == 0 {
				change = move
			}
			above[q], below[q] = x+change*direction[q], x-change*direction[q]
		}
		if !slices.EqualFunc(values(g, above, parameters), values(g, below, parameters), func(a, b float64) bool { return (a < 0) == (b < 0) }) {
			return breaksBetween(sys, above, below, parameters, atRest)
		}
		if !slices.Contains(here, 0) {
			break
		}
	}
	return false
}

// breaksBetween reports whether the field or its Jacobian changes by more between two close points than a smooth function could.
// A corner in a term that is on no loop of feedback does not count, since the stability is the same whatever its slope.
func breaksBetween(sys models.System, u, v, parameters []float64, atRest bool) bool {
	f, inputs := sys.Field(), sys.Signature().Inputs
	var y, a [2][]float64
	for side, x := range [2][]float64{u, v} {
		y[side], a[side] = make([]float64, f.Outputs()), make([]float64, len(f.Entries()))
		f.Jacobian(linalg.Column(y[side]), linalg.Column(a[side]), linalg.Column(x), parameters)
	}
	largest, smooth := make([]float64, f.Outputs()), make([]float64, f.Outputs())
	drives := make([][]int, f.Outputs())
	for e, at := range f.Entries() {
		slope := max(math.Abs(a[0][e]), math.Abs(a[1][e]))
		if from := inputs[at.Input].Variable; slope > 0 || !atRest {
			drives[from] = append(drives[from], at.Output)
		}
		largest[at.Output] = max(largest[at.Output], slope)
		smooth[at.Output] += slope * (math.Abs(u[at.Input]-v[at.Input]) + besideSwitch*math.Abs(u[at.Input]))
	}
	for e, at := range f.Entries() {
		if math.Abs(a[0][e]-a[1][e]) > leastCorner*largest[at.Output] && reaches(drives, at.Output, inputs[at.Input].Variable) {
			return true
		}
	}
	for i, change := range smooth {
		if math.Abs(y[0][i]-y[1][i]) > 2*change+besideSwitch*math.Abs(y[0][i]) {
			return true
		}
	}
	return false
}

// reaches reports whether a path leads from one variable to another, given those that each drives.
func reaches(drives [][]int, from, to int) bool {
	seen := make([]bool, len(drives))
	seen[from] = true
	for queue := []int{from}; len(queue) > 0 && !seen[to]; queue = queue[1:] {
		for _, v := range drives[queue[0]] {
			if !seen[v] {
				seen[v], queue = true, append(queue, v)
			}
		}
	}
	return seen[to]
}
