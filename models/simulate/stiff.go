package simulate

import (
	"cmp"
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

// Hairer and Wanner's Rosenbrock pair RODAS, of orders 4 and 3. With W = I/(γh) - J, the stage s solves
//
//	W g[s] = f(t + time[s] h, x + Σ state[s][j] g[j]) + Σ carry[s][j] g[j]/h + drift[s] h ∂f/∂t.
//
// The new state is the last stage's plus its g, which is the error.
var rodas = struct {
	gamma        float64
	time, drift  [6]float64
	state, carry [6][]float64
	dense        [2][5]float64
}{
	gamma: 0.25,
	time:  [6]float64{0, 0.386, 0.21, 0.63, 1, 1},
	drift: [6]float64{0.25, -0.1043, 0.1035, -0.0362},
	state: [6][]float64{
		{},
		{1.544},
		{0.9466785280815826, 0.2557011698983284},
		{3.314825187068521, 2.896124015972201, 0.9986419139977817},
		{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
		{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
	},
	carry: [6][]float64{
		{},
		{-5.6688},
		{-2.430093356833875, -0.2063599157091915},
		{-0.1073529058151375, -9.594562251023355, -20.47028614809616},
		{7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
		{8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054},
	},
	dense: [2][5]float64{
		{10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662},
		{-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872},
	},
}

// maxStiff is the largest state for which the dense Jacobian is formed.
// There an implicit step already costs as much as some 2000 explicit ones.
const maxStiff = 1000

// rosenbrock is the workspace of the stiff method.
type rosenbrock struct {
	at       float64 // the time of the Jacobian
	jacobian []float64
	drift    []float64 // ∂f/∂t
	g        [][]float64
	lu       linalg.LU[float64]
}

// Stiffen makes the Integrator go on by a method whose steps are not limited by fast decay.
func (in *Integrator) Stiffen(tolerance float64) {
	n := len(in.x)
	in.tolerance, in.stiff = tolerance, &rosenbrock{at: math.NaN(), jacobian: make([]float64, n*n), drift: make([]float64, n), g: linalg.Rows[float64](nil, 6, n)}
}

// differentiate takes the Jacobian by the present state. The delayed terms are a forcing.
func (in *Integrator) differentiate() error {
	const (
		// increment is relative, and near √ε, which balances rounding against truncation.
		increment = 3e-8

		// ofPeak is the least size of a variable, as a fraction of its peak. The difference then keeps
		// five digits as it passes zero.
		ofPeak = 1e-3

		// ofLargest sizes a variable that has always been zero, by the largest or else by 1. It is a
		// small guess, as nothing gives its units.
		ofLargest = 1e-5
	)

	n, s := len(in.x), in.stiff
	copy(in.y, in.x)
	for j, x := range in.x {
		if a := in.algebraic; a != nil && a.first[j/a.nodes] >= 0 { // it follows the others
			continue
		}
		in.y[j] += increment * cmp.Or(max(math.Abs(x), ofPeak*in.peak[j]), ofLargest*in.largest, ofLargest)
		if err := in.field(in.z, in.t, in.y); err != nil {
			return err
		}
		for i, f := range in.z {
			s.jacobian[i*n+j] = (f - in.k[0][i]) / (in.y[j] - x)
		}
		in.y[j] = x
	}
	s.at = in.t
	return nil
}

const (
	// driftParts of a step give the difference for ∂f/∂t. Being of second order it can
	// be long, and so keep clear of rounding.
	driftParts = 30

	// earlyCheck and lateCheck are where in a step its defect is taken: one in each half, and not
	// symmetric, so that one error is unlikely to vanish at both.
	earlyCheck, lateCheck = 0.25, 0.7
)

// implicit is explicit by the stiff method.
func (in *Integrator) implicit(count int, h float64) (excess float64, err error) {
	n, s := len(in.x), in.stiff
	// The pieces of the past meet only to within the tolerance, so these differences share one evaluation.
	if err = in.field(in.k[0], in.t, in.x); err == nil && s.at != in.t {
		err = in.differentiate()
	}
	dt := (in.t + h/driftParts) - in.t
	if err = cmp.Or(err, in.field(s.drift, in.t+dt, in.x), in.field(in.z, in.t+2*dt, in.x)); err != nil {
		return 0, err
	}
	for v, f := range in.k[0] {
		s.drift[v] = (4*(s.drift[v]-f) - (in.z[v] - f)) * h / cmp.Or(2*dt, 1)
	}
	w := s.lu.Reset(n)
	linalg.Axpy(w, -1, s.jacobian)
	for v := range n {
		w[v*n+v] += 1 / (rodas.gamma * h)
	}
	s.lu.Factor()
	for i, g := range s.g {
		copy(in.y, in.x)
		for j, a := range rodas.state[i] {
			linalg.Axpy(in.y, a, s.g[j])
		}
		if i == 0 {
			copy(g, in.k[0])
		} else if err := in.field(g, in.t+rodas.time[i]*h, in.y); err != nil {
			return 0, err
		}
		for j, c := range rodas.carry[i] {
			linalg.Axpy(g, c/h, s.g[j])
		}
		linalg.Axpy(g, rodas.drift[i], s.drift)
		s.lu.Solve(g)
	}
	linalg.Axpy(in.y, 1, s.g[5])
	c := in.past.extend(count, in.t, h)
	for v, x := range in.x {
		c[v] = quartic{x, in.y[v] - x}
		for j, g := range s.g[:5] {
			c[v][2], c[v][3] = c[v][2]+rodas.dense[0][j]*g[v], c[v][3]+rodas.dense[1][j]*g[v]
		}
	}
	if in.algebraic != nil {
		in.algebraic.keepGuess(c)
	}
	// The end of a long step can be right while its middle is not. W turns the defect there into an error.
	excess, defect := in.measure(s.g[5], h), s.g[0]
	for _, theta := range [2]float64{earlyCheck, lateCheck} {
		for v := range in.z {
			in.z[v] = c[v].at(theta)
		}
		if err := in.field(defect, in.t+theta*h, in.z); err != nil {
			return 0, err
		}
		for v := range defect {
			defect[v] -= (c[v][1] + (1-2*theta)*c[v][2] + theta*(2-3*theta)*c[v][3]) / h
		}
		if in.algebraic != nil {
			in.algebraic.drop(defect)
		}
		s.lu.Solve(defect)
		excess = max(excess, in.measure(defect, h))
	}
	return excess, in.field(in.k[stages-1], in.t+h, in.y)
}

// stiffness watches whether the other method would be cheaper.
type stiffness struct {
	count    int     // the steps in a row, nearly, that say so
	patience int     // how many it takes
	stable   float64 // the explicit step that stability allowed
	refused  bool    // the system is stiff, but too large for the stiff method
}

const (
	// stabilityLimit and nearLimit are values of h × rate: where the explicit method turns unstable on
	// the real axis, and from where that is taken to be what holds its steps.
	stabilityLimit, nearLimit = 3.3, 2.5

	// baseCost, evaluations and factorSize model an implicit step: its stages, a Jacobian at n
	// evaluations where an explicit step has six, and an LU that costs as much again at that size.
	baseCost, evaluations, factorSize = 2, 6, 100

	// worthwhileSteps is the least work left, in implicit steps, that makes a
	// trial of switchSteps a small risk.
	worthwhileSteps = 500

	// switchSteps and contraryWeight ask for a lasting majority of two to one, so that
	// a short stiff phase changes nothing.
	switchSteps, contraryWeight = 30, 3

	// minPatience and maxPatience bound the further steps after a switch that did not pay. They double
	// each time, so failed trials take a falling share of the work.
	minPatience, maxPatience = 10, 2000
)

// chooseMethod follows a step of length h.
func (in *Integrator) chooseMethod(h float64) {
	s, n := &in.stiffness, float64(len(in.x))
	cost := baseCost + n/evaluations*(1+n/factorSize) // of an implicit step, in explicit ones
	poor := in.stiff == nil && h*in.rate > nearLimit && in.end-in.t > worthwhileSteps*cost*h || in.stiff != nil && in.h < cost*s.stable
	if s.count++; !poor {
		s.count = max(0, s.count-contraryWeight)
	}
	switch {
	case s.count < switchSteps+s.patience:
		return
	case in.stiff != nil:
		in.stiff, in.h, s.patience = nil, min(in.h, s.stable), min(2*s.patience+minPatience, maxPatience)
	case len(in.x) > maxStiff:
		s.refused = true
	default:
		in.Stiffen(in.tolerance)
		s.stable = stabilityLimit / in.rate
	}
	s.count = 0
}
