package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Integrator advances a Problem by an adaptive Runge-Kutta method with dense output. It steps
// onto the discontinuities and their echoes, and takes steps longer than a delay by iteration.
type Integrator struct {
	eq           *equations
	past         Trajectory
	end, maxStep float64
	tolerance    float64
	first        float64 // the first step, which is so short that it needs no check
	memory       float64 // the longest delay that a drive will give

	t, h             float64
	earliest, latest float64   // the stages keep to these times, so as to stay on one side of a jump
	x, y, z          []float64 // the state, a stage's, and scratch
	expected         []float64 // see guess
	k                [stages][]float64
	rate             float64 // an estimate of the largest eigenvalue of the Jacobian
	feedback         float64 // the share of a wrong reading from within a step that reaches its end
	trusted          int     // for how many more steps

	scales
	breaks
	algebraic *algebraic // nil without such variables
	noise     noise
	stiff     *rosenbrock // nil while the explicit method is used
	stiffness stiffness
}

// New returns an integrator from a constant history at t = 0, whose steps each keep to a
// tolerance. That is relative to each variable, down to 1e-5 of its largest size.
func New(sys models.System, parameters, history []float64, tolerance float64) (*Integrator, error) {
	p := Problem{System: sys, Parameters: parameters, End: math.Inf(1), Tolerance: tolerance}
	for _, x := range history {
		p.History = append(p.History, Constant(x))
	}
	s := models.StructureOf(sys)
	if s.Forced && s.Angles != nil {
		p.MaxStep = models.ForcingPeriod(sys, parameters) / stepsPerForcing
	}
	in, err := start(&p)
	if err == nil && p.MaxStep > 0 {
		in.first = min(in.first, firstStepOfDelay*p.MaxStep)
		in.h = in.first
	}
	if err == nil {
		in.floorSteps = math.MaxInt // it only has to come near an attractor
	}
	return in, err
}

const (
	// defaultSteps is the least number in a run, so that the steps cannot grow
	// past all that happens later.
	defaultSteps = 1000

	// stepsPerForcing is the least number in a period. Their stages then see a pulse that lasts a fiftieth of it.
	stepsPerForcing = 16

	// defaultTolerance is a compromise between digits and time: each further
	// digit takes 60% more steps.
	defaultTolerance = 1e-8

	// noisyTolerance is looser, as the spacing of the noise limits the accuracy in any case.
	noisyTolerance = 1e-5

	// firstStepOfDelay and firstStepOfSpan size the first step of an endless run, and of any other.
	// One too short costs little, as each step may be maxGrowth times the last.
	firstStepOfDelay, firstStepOfSpan = 1e-4, 1e-12

	// shortestFirstStep keeps it clear of rounding, in units of timeResolution.
	shortestFirstStep = 10
)

func start(p *Problem) (in *Integrator, err error) {
	if err := models.CheckMemory(p.System); err != nil {
		return nil, err
	}
	n := len(p.History)
	in = &Integrator{
		past: Trajectory{start: p.Start, history: p.History}, t: p.Start, end: p.End,
		maxStep: cmp.Or(p.MaxStep, (p.End-p.Start)/defaultSteps), tolerance: cmp.Or(p.Tolerance, defaultTolerance),
		x: make([]float64, n), y: make([]float64, n), z: make([]float64, n),
		scales: scales{peak: make([]float64, n), forced: make([]float64, n)},
		noise:  noise{until: math.Inf(1)},
	}
	if p.Noise != nil {
		in.noise = noise{sigma: p.Noise, spacing: p.MaxStep, force: make([]float64, n), random: newStream(p.Seed, noiseStream), until: p.Start}
		in.tolerance = cmp.Or(p.Tolerance, noisyTolerance)
	}
	for s := range in.k {
		in.k[s] = make([]float64, n)
	}
	jumps := p.Kick != nil
	for v, signal := range p.History {
		in.x[v] = signal.At(p.Start)
		jumps = jumps || signal.At(math.Nextafter(p.Start, math.Inf(-1))) != in.x[v]
	}
	linalg.Axpy(in.x, 1, p.Kick)
	in.past.first, in.lo, in.hi = slices.Clone(in.x), slices.Clone(in.x), slices.Clone(in.x)
	if in.eq, err = newEquations(p, &in.past, &in.scales, in.tolerance); err != nil {
		return nil, err
	}
	if in.eq.constraints != nil {
		in.algebraic = newAlgebraic(in.eq.constraints)
		jumps = jumps || slices.Contains(in.algebraic.echoed, true)
	}
	if v := slices.IndexFunc(in.x, func(x float64) bool { return !linalg.Finite(x) }); v >= 0 {
		return nil, fmt.Errorf("the history of %s is not finite at the start", in.eq.name(v))
	}
	in.noteScales()
	if err := in.restart(); err != nil {
		return nil, fmt.Errorf("at t = %.6g, %w", in.t, err)
	}
	if in.first = firstStepOfDelay * cmp.Or(in.eq.oldest, 1); !math.IsInf(p.End, 1) {
		in.first = max(firstStepOfSpan*(p.End-p.Start), shortestFirstStep*in.timeResolution())
		in.probeDrives()
	}
	in.h = in.first
	in.beginBreaks(jumps)
	return in, in.restart()
}

// probeDrives finds the longest delay that the drives will give, and how hard they push.
func (in *Integrator) probeDrives() {
	const (
		// probes see as much as the longest steps do.
		probes = defaultSteps

		// maxProbes bounds the work on a signal with many jumps.
		maxProbes = 100 * probes

		// minAdvance is the part of the spacing that takes a probe past a jump, and past little else.
		minAdvance = 1e-6
	)

	if in.eq.drives == nil {
		return
	}
	span, rows := (in.end-in.t)/probes, slices.Collect(slices.Chunk(in.z, in.eq.nodes))
	for t, k := in.t, 0; t < in.end && k < maxProbes; k++ {
		next := min(t+span, in.end)
		for _, d := range in.eq.drives {
			for _, signal := range d.Signals {
				next, _ = signal.Resolve(t+minAdvance*span, next)
			}
		}
		in.eq.drive((t + next) / 2)
		in.eq.batch(in.eq.sys.Field(), rows, in.eq.u)
		for v, f := range in.z {
			if push := math.Abs(f - in.k[0][v]); push > in.forced[v] && linalg.Finite(push) {
				in.forced[v] = push
			}
		}
		in.eq.setDelays()
		delays := in.eq.tau
		if l, ok := in.eq.coupling.(*linkwise); ok && in.eq.varies {
			l.setLags()
			delays = slices.Concat(delays, l.lags)
		}
		for _, tau := range delays {
			for _, x := range tau {
				if x > in.memory {
					in.memory = x
				}
			}
		}
		t = max(next, t+minAdvance*span)
	}
}

// restart evaluates the equations just after the present time.
func (in *Integrator) restart() error {
	in.earliest, in.latest = in.t+in.timeResolution(), math.Inf(1)
	defer in.noteReads()
	if in.algebraic != nil {
		return in.reconcile()
	}
	return in.field(in.k[0], in.t, in.x)
}

// Time returns the time reached.
func (in *Integrator) Time() float64 { return in.t }

// memoryRoom is a compromise between memory and how suddenly a delay may grow.
const memoryRoom = 2

// Memory returns the longest delay. If the delays vary, it has room for them to grow.
// A distributed delay counts without the last hundredth of a long tail.
func (in *Integrator) Memory() float64 {
	if in.eq.varies {
		return memoryRoom * max(in.eq.oldest, in.memory)
	}
	return in.eq.oldest
}

// Trajectory returns the solution so far. It grows with each Step.
func (in *Integrator) Trajectory() *Trajectory { return &in.past }

// Forget frees the solution before t, as far as the delays allow.
func (in *Integrator) Forget(t float64) { in.past.forget(min(t, in.t-in.Memory()), 0) }

// field stores in dx the derivative at the time t and the present state x.
func (in *Integrator) field(dx []float64, t float64, x []float64) (err error) {
	if at := min(max(t, in.earliest), in.latest); in.algebraic == nil {
		err = in.eq.eval(dx, at, x)
	} else {
		err = in.constrained(dx, t, at, x)
	}
	linalg.Axpy(dx, 1, in.noise.force)
	return err
}

const (
	// stepSafety aims at about 60% of the tolerance, so that few steps are rejected.
	stepSafety = 0.9

	// maxGrowth and maxShrink bound the change of a step, as the estimate of the error holds only near
	// its own length. They are the usual ones of Runge-Kutta codes.
	maxGrowth, maxShrink = 5.0, 5.0

	// clearGrowth is the factor from which a step was too short to say anything against a longer one.
	clearGrowth = 2

	// maxCuts bounds how often a step is cut back to a discontinuity. Each cut places it better, and
	// the error control takes what is left.
	maxCuts = 5

	// stepRounding and minStep are the steps that have shrunk to nothing: relative to the time, and
	// near t = 0, well before their reciprocals overflow.
	stepRounding, minStep = 4 * linalg.Eps, 1e-200
)

// Step takes one step.
func (in *Integrator) Step() error {
	if in.t >= in.noise.until {
		in.renewNoise()
	}
	count, power := len(in.past.pieces), -1.0/order
	if in.stiff != nil {
		power = -1.0 / 4
	}
	end := in.target()
	for growth, cuts := maxGrowth, 0; ; {
		h := end.t - in.t
		if in.latest = end.t; end.order <= 1 || end.order < smooth && in.algebraic != nil { // whose order is known only later
			in.latest = max(end.t-in.timeResolution(), in.t+h/2)
		}
		excess, err := in.attempt(count, h)
		if err == nil && linalg.Finite(excess) && in.behind != nil && cuts < maxCuts {
			if d, found := in.crossing(end.t); found {
				in.past.truncate(count)
				end, cuts = d, cuts+1
				continue
			}
		}
		if in.noteAttempt(excess); err == nil && excess <= 1 {
			factor := min(growth, stepSafety*math.Pow(excess, power))
			if factor < clearGrowth || h*factor > in.h {
				in.h = max(h*factor, in.h/maxShrink)
			}
			return in.accept(end)
		}
		in.past.truncate(count)
		if in.h = h / maxShrink; err == nil && linalg.Finite(excess) {
			in.h = h * max(1/maxShrink, stepSafety*math.Pow(excess, power))
		}
		if in.h <= stepRounding*math.Abs(in.t) || in.h < minStep {
			if in.floorSteps > 0 {
				return in.failure(err)
			}
			in.useFloor()
			in.h = max(in.first, in.timeResolution())
		}
		end, growth = discontinuity{in.t + in.h, smooth}, 1
	}
}

const (
	// maxRounds bounds the iteration. Beyond it, a shorter step is cheaper, and contracts faster.
	maxRounds = 6

	// settledChange is the change, in tolerances, that ends it. The error that is left
	// is smaller by the rate of contraction.
	settledChange = 3

	// predictedChange ends it after one round. It is a tenth of settledChange,
	// since the rate is an old one.
	predictedChange = 0.3

	// trustedSteps is how long a rate is used. Measuring it costs a second
	// round, so a tenth more work.
	trustedSteps = 10

	// hopelessExcess is an error, in tolerances, that further rounds are not
	// expected to bring below 1.
	hopelessExcess = 3
)

// attempt makes the piece after the first count, for a step of length h, and returns its error
// in units of the tolerance. A delay shorter than h reads from the step itself: first from
// the previous one's extension, then from the last attempt.
func (in *Integrator) attempt(count int, h float64) (excess float64, err error) {
	method := in.explicit
	if in.stiff != nil {
		method = in.implicit
	}
	if in.algebraic != nil {
		in.foresee(count, h)
	}
	var before float64
	for round := range maxRounds {
		in.eq.latest = math.Inf(-1)
		guess := in.guess(h)
		var change float64
		if in.algebraic == nil {
			excess, err = method(count, h)
		} else {
			excess, change, err = in.constrainedRound(method, count, h)
		}
		if err != nil || in.eq.latest <= in.t+2*in.timeResolution() {
			return excess, err
		}
		if linalg.Axpy(guess, -1, in.y); in.algebraic != nil {
			in.algebraic.drop(guess)
		}
		floored := in.floored
		change = max(change, in.measure(guess, h))
		in.floored = floored
		if round == 1 {
			in.feedback, in.trusted = change/before/h, trustedSteps
		}
		if in.trusted--; change <= settledChange || round == 0 && in.trusted > 0 && change*in.feedback*h < predictedChange || excess > hopelessExcess && round > 0 {
			return excess, nil
		}
		before = change
	}
	return math.Inf(1), nil
}

// guess returns what the past now says of the end of a step of length h.
func (in *Integrator) guess(h float64) []float64 {
	if in.eq.tau == nil && in.eq.integrals == nil {
		return nil
	}
	in.expected = linalg.Resize(in.expected, len(in.x))
	in.past.values(in.expected, 0, in.t+h)
	return in.expected
}

// maxSize is the size at which a solution has blown up: its square is about to overflow.
const maxSize = 1e150

func (in *Integrator) accept(end discontinuity) error {
	if a := in.algebraic; a != nil {
		in.echoAlgebraic()
		if a.before, a.after = a.after, a.before; a.jumped {
			end.order = min(end.order, 1)
		}
	}
	for _, g := range in.eq.integrals {
		g.extend(end.t)
	}
	in.t, in.earliest = end.t, end.t
	in.x, in.y = in.y, in.x
	in.k[0], in.k[stages-1] = in.k[stages-1], in.k[0]
	if in.noteScales(); in.largest > maxSize {
		return in.blowUp(slices.Index(in.peak, in.largest))
	}
	vanished := false
	for v, x := range in.x {
		if x != 0 && math.Abs(x) < min(underflow, math.Abs(in.y[v])) {
			in.x[v], vanished = 0, true
		}
	}
	for len(in.ahead) > 0 && in.ahead[0].t <= in.t+in.timeResolution() {
		end.order, in.ahead = min(end.order, in.ahead[0].order), in.ahead[1:]
	}
	if in.algebraic != nil {
		in.algebraic.behind = end
	}
	if in.propagate(end); end.order > 1 && !vanished || in.t == in.end {
		in.noteReads()
	} else if err := in.restart(); err != nil {
		return fmt.Errorf("at t = %.6g, %w", in.t, err)
	}
	return nil
}

var errShrinks = errors.New("the steps shrink to nothing; the equations may be discontinuous or singular there")

// failure says why the steps have shrunk to nothing: the last one's error, if it had
// one, unless the variable that changes fastest for its size has run away.
func (in *Integrator) failure(last error) error {
	// runaway is the relative rate, times the length of the run, that marks a pole. It is halfway in
	// digits between a regular solution and what the time can resolve.
	const runaway = 1e8

	worst := 0
	for v, dx := range in.k[0] {
		if math.Abs(dx)*in.peak[worst] > math.Abs(in.k[0][worst])*in.peak[v] || in.peak[worst] == 0 {
			worst = v
		}
	}
	if math.Abs(in.k[0][worst])*(in.t-in.past.start) > runaway*in.peak[worst] && math.Abs(in.x[worst]) == in.peak[worst] {
		return in.blowUp(worst)
	}
	return fmt.Errorf("at t = %.6g, %w", in.t, cmp.Or(last, errShrinks))
}

func (in *Integrator) blowUp(v int) error {
	return fmt.Errorf("at t = %.6g, the solution blows up, with %s = %.6g", in.t, in.eq.name(v), in.x[v])
}
