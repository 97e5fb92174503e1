// Package simulate integrates delay differential equations in time.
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

// The Dormand-Prince pair of orders 5 and 4. The last stage is at the new state.
var (
	stageTime = [stages]float64{0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1}
	tableau   = [stages][]float64{
		{},
		{1. / 5},
		{3. / 40, 9. / 40},
		{44. / 45, -56. / 15, 32. / 9},
		{19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
		{9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
		{35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84},
	}
	errorWeight = [stages]float64{71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40}
	denseWeight = [stages]float64{
		-12715105075. / 11282082432, 0, 87487479700. / 32700410799, -10690763975. / 1880347072,
		701980252875. / 199316789632, -1453857185. / 822651844, 69997945. / 29380423,
	}
)

const (
	stages = 7
	order  = 5

	// maxBreaks bounds the pending discontinuities. Further ones, which are of
	// high order, are left to the error control.
	maxBreaks = 200
)

// Integrator advances a system from a constant history, from t = 0, by an
// adaptive Runge-Kutta method with dense output. It steps onto the times to which
// the delays carry the kink at 0, and takes steps longer than a delay by iteration.
type Integrator struct {
	sys       models.System
	p, tau    []float64
	tolerance float64
	stiff     *rosenbrock // nil until Stiffen

	past    Trajectory
	t, h    float64
	x, y    []float64 // the state, and a stage's
	largest float64   // of the peaks
	peak    []float64 // the largest size of each variable so far
	k       [stages][]float64
	breaks  []discontinuity // in order of time
	u, f    [][]float64
}

// discontinuity is a time at which the derivative of the given order jumps.
type discontinuity struct {
	t     float64
	order int
}

// New returns an integrator whose steps each keep to the given relative tolerance.
func New(sys models.System, parameters, history []float64, tolerance float64) (*Integrator, error) {
	n := len(history)
	in := &Integrator{
		sys: sys, p: parameters, tau: models.Delays(sys, parameters), tolerance: tolerance,
		past: Trajectory{history: slices.Clone(history)},
		x:    slices.Clone(history), y: make([]float64, n), peak: make([]float64, n),
		u: linalg.Rows[float64](nil, len(sys.Signature().Inputs), 1), f: make([][]float64, n),
	}
	if slices.ContainsFunc(in.tau, func(tau float64) bool { return !(tau >= 0) }) {
		return nil, errors.New("a delay is negative")
	}
	for s := range in.k {
		in.k[s] = make([]float64, n)
	}
	for v, x := range history {
		in.peak[v], in.largest = math.Abs(x), max(in.largest, math.Abs(x))
	}
	in.h = 1e-4 * cmp.Or(in.Memory(), 1)
	in.propagate(discontinuity{0, 1})
	return in, in.field(in.k[0], 0, in.x)
}

// Time returns the time reached.
func (in *Integrator) Time() float64 { return in.t }

// Memory returns the longest delay.
func (in *Integrator) Memory() float64 { return slices.Max(append([]float64{0}, in.tau...)) }

// Trajectory returns the solution so far. It grows with each Step.
func (in *Integrator) Trajectory() *Trajectory { return &in.past }

// Forget frees the solution before t, as far as the delays allow.
func (in *Integrator) Forget(t float64) { in.past.forget(min(t, in.t-in.Memory())) }

// propagate schedules the echoes of d, each one order smoother.
func (in *Integrator) propagate(d discontinuity) {
	for _, tau := range in.tau {
		next := discontinuity{d.t + tau, d.order + 1}
		if tau == 0 || next.order > order || len(in.breaks) >= maxBreaks {
			continue
		}
		i, found := slices.BinarySearchFunc(in.breaks, next.t, func(b discontinuity, t float64) int {
			if math.Abs(b.t-t) <= 1e-12*t {
				return 0
			}
			return cmp.Compare(b.t, t)
		})
		if found {
			in.breaks[i].order = min(in.breaks[i].order, next.order)
		} else {
			in.breaks = slices.Insert(in.breaks, i, next)
		}
	}
}

// field stores in dx the derivative at the time t and the present state x.
func (in *Integrator) field(dx []float64, t float64, x []float64) error {
	for q, input := range in.sys.Signature().Inputs {
		if input.Delay == models.Now || in.tau[input.Delay] == 0 {
			in.u[q][0] = x[input.Variable]
		} else {
			in.u[q][0] = in.past.Value(input.Variable, t-in.tau[input.Delay])
		}
	}
	for v := range in.f {
		in.f[v] = dx[v : v+1]
	}
	in.sys.Field().Eval(in.f, in.u, in.p)
	return models.CheckFinite(in.sys, in.f, nil, in.u)
}

// Step takes one step.
func (in *Integrator) Step() error {
	attempt, power := in.attempt, -1.0/order
	if in.stiff != nil {
		attempt, power = in.attemptStiff, -1.0/3
		for _, tau := range in.tau {
			in.h = min(in.h, cmp.Or(tau, in.h))
		}
	}
	for growth := 5.0; ; growth = 1 {
		h, end := in.h, in.t+in.h
		lands := len(in.breaks) > 0 && in.breaks[0].t <= in.t+1.1*h
		if lands {
			end = in.breaks[0].t
			h = end - in.t
		}
		count := len(in.past.pieces)
		excess, err := attempt(h)
		if err == nil && excess <= 1 {
			in.accept(end, lands)
			in.h = max(h*min(growth, 0.9*math.Pow(excess, power)), in.h/5)
			return nil
		}
		in.past.pieces = in.past.pieces[:count]
		if in.h = h / 5; err == nil && linalg.Finite(excess) {
			in.h = h * max(0.2, 0.9*math.Pow(excess, power))
		}
		if in.h <= 4*linalg.Eps*in.t || in.h < 1e-200 {
			return fmt.Errorf("at t = %.6g, %w", in.t, in.failure(err))
		}
	}
}

func (in *Integrator) accept(end float64, onBreak bool) {
	in.t = end
	in.x, in.y = in.y, in.x
	in.k[0], in.k[stages-1] = in.k[stages-1], in.k[0]
	for v, x := range in.x {
		in.peak[v], in.largest = max(in.peak[v], math.Abs(x)), max(in.largest, math.Abs(x))
	}
	if onBreak {
		d := in.breaks[0]
		in.breaks = in.breaks[1:]
		in.propagate(d)
	}
}

// failure says why the steps have shrunk to nothing: the last one's error, if it had
// one, unless the variable that changes fastest for its size has run away.
func (in *Integrator) failure(last error) error {
	worst := 0
	for v, dx := range in.k[0] {
		if math.Abs(dx)*in.peak[worst] > math.Abs(in.k[0][worst])*in.peak[v] {
			worst = v
		}
	}
	if last != nil && math.Abs(in.k[0][worst])*in.t < 1e8*in.peak[worst] {
		return last
	}
	return fmt.Errorf("the solution blows up, with %s = %.6g", in.sys.Signature().Variables[worst], in.x[worst])
}

// attempt appends a step of length h to the past, with its end in in.y, and returns
// its error in units of the tolerance. A delay shorter than h reads from the step
// itself: first from the previous one's extension, then from the last attempt.
func (in *Integrator) attempt(h float64) (excess float64, err error) {
	overlaps := slices.ContainsFunc(in.tau, func(tau float64) bool { return tau > 0 && tau < h })
	for round := range 6 {
		for s := 1; s < stages; s++ {
			for v, x := range in.x {
				var sum float64
				for j, a := range tableau[s] {
					sum += a * in.k[j][v]
				}
				in.y[v] = x + h*sum
			}
			if err := in.field(in.k[s], in.t+stageTime[s]*h, in.y); err != nil {
				return 0, err
			}
		}
		var change float64
		excess = 0
		for v, y := range in.y {
			allowed := in.allowed(v)
			excess = max(excess, math.Abs(h*in.combine(errorWeight, v))/allowed)
			if overlaps {
				change = max(change, math.Abs(y-in.past.Value(v, in.t+h))/allowed)
			}
		}
		if round > 0 {
			in.past.pieces = in.past.pieces[:len(in.past.pieces)-1]
		}
		in.record(h)
		if change <= 3 || excess > 3 {
			return excess, nil
		}
	}
	return math.Inf(1), nil
}

// allowed returns the error that a step may make in the variable v.
func (in *Integrator) allowed(v int) float64 {
	if in.peak[v] == 0 { // it has no scale yet
		return math.Inf(1)
	}
	return in.tolerance*max(math.Abs(in.y[v]), 1e-5*in.peak[v], min(0.01*in.peak[v], 100*math.Abs(in.x[v]))) + 1e-14*in.largest
}

func (in *Integrator) combine(weights [stages]float64, v int) (sum float64) {
	for s, w := range weights {
		sum += w * in.k[s][v]
	}
	return sum
}

// record appends the dense output of the attempted step.
func (in *Integrator) record(h float64) {
	c := make([]quartic, len(in.x))
	for v, x := range in.x {
		rise := in.y[v] - x
		bow := h*in.k[0][v] - rise
		c[v] = quartic{x, rise, bow, rise - h*in.k[stages-1][v] - bow, h * in.combine(denseWeight, v)}
	}
	in.past.pieces = append(in.past.pieces, piece{t: in.t, h: h, c: c})
}
