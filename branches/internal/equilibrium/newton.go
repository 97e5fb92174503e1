package equilibrium

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// newton solves f(x, ..., x) = 0 at fixed parameters. It measures each variable
// against its own value, so it needs no scales and finds roots of any size.
type newton struct {
	*workspace
	sys        models.System
	parameters []float64
	perCapita  bool // each equation is divided by its variable, which takes away the roots at which a species is absent

	size         []float64 // stands in for the value of a variable that is zero
	scale, terms []float64 // at the last linearisation: of each variable, and of the terms of each equation
}

func newNewton(sys models.System, parameters, size []float64) *newton {
	n, rest := len(size), models.AtRest(sys)
	return &newton{workspace: newWorkspace(rest), sys: rest, parameters: parameters, size: size, scale: make([]float64, n), terms: make([]float64, n)}
}

func (s *newton) load(x []float64) {
	for q, in := range s.sys.Signature().Inputs {
		s.u[q][0] = x[in.Variable]
	}
}

// field returns f at x.
func (s *newton) field(x []float64) []float64 {
	s.load(x)
	s.sys.Field().Eval(s.f, s.u, s.parameters)
	return slices.Concat(s.f...)
}

// correction factors the Jacobian at x, and stores in d what Newton's method subtracts. It reports whether that is finite.
func (s *newton) correction(d, x []float64) bool {
	n, field, inputs := len(x), s.sys.Field(), s.sys.Signature().Inputs
	s.load(x)
	field.Jacobian(s.f, s.a, s.u, s.parameters)
	for v := range x {
		s.scale[v], s.terms[v] = cmp.Or(math.Abs(x[v]), s.size[v]), 0
	}
	s.lu.Reset(n)
	for e, at := range field.Entries() {
		v := inputs[at.Input].Variable
		s.lu.Add(at.Output, v, s.a[e][0]*s.scale[v])
		s.terms[at.Output] += math.Abs(s.a[e][0] * x[v])
	}
	s.rowScale = linalg.Resize(s.rowScale, n)
	for i := range n {
		if s.perCapita && x[i] != 0 && !models.MemoryOf(s.sys).IsAlgebraic(i) {
			s.lu.Add(i, i, -s.f[i][0]/x[i]*s.scale[i])
		}
	}
	s.lu.Equilibrate(s.rowScale, nil)
	s.lu.Factor()
	return s.solve(d, s.f)
}

// solve stores in d the solution of the last linearisation for the column b, and reports whether it is finite.
func (s *newton) solve(d []float64, b [][]float64) bool {
	for i := range d {
		d[i] = s.rowScale[i] * b[i][0]
	}
	s.lu.Solve(d)
	finite := true
	for v := range d {
		d[v] *= s.scale[v]
		finite = finite && linalg.Finite(d[v])
	}
	return finite
}

// slope stores in d how the last correction changes with the parameter k, and reports whether that is finite.
func (s *newton) slope(d []float64, k int) bool {
	s.sys.Field().Sensitivity(s.df, s.u, s.parameters, k)
	return s.solve(d, s.df)
}

// Box bounds each variable.
type Box struct{ Low, High []float64 }

func unbounded(n int) Box {
	return Box{slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)}
}

const (
	// maxApproach allows for some thirty decades at a decade a step, and as many steps to settle.
	maxApproach = 60

	// A step goes at most this share of the way to a bound; where there is none, it grows a variable by at most this factor.
	boundShare, maxGrowth = 0.9, 10

	// basinRadius is the relative correction from which Newton's method needs no help, unless two roots are as close.
	// Nor does it for a variable that it would take to within collapse of zero.
	basinRadius, collapse = 1e-6, 1e-3
)

// approach moves x towards a root within the box, and returns it. Each variable's step is cut by itself,
// and no decrease is asked for: on the plateau of a saturating term, only the direction of a step means anything.
// Unless nil, steer may change each correction.
func (s *newton) approach(x []float64, box Box, steer func(d, x []float64)) []float64 {
	x, d, last := s.complete(x), make([]float64, len(x)), make([]float64, len(x))
	for range maxApproach {
		if !s.correction(d, x) {
			break
		}
		if steer != nil {
			steer(d, x)
		}
		near := true
		for v, value := range x {
			near = near && min(math.Abs(d[v])/basinRadius, math.Abs(value-d[v])/collapse) <= math.Abs(value)
			down, up := boundShare*(value-box.Low[v]), boundShare*(box.High[v]-value)
			if reach := maxGrowth * s.scale[v]; math.IsInf(box.High[v]-box.Low[v], 0) {
				down, up = min(down, reach), min(up, reach)
			}
			step := max(-down, min(up, -d[v]))
			if step*last[v] < 0 { // a root lies between the last two points
				step = math.Copysign(min(math.Abs(step), math.Abs(last[v])/2), step)
			}
			x[v], last[v] = value+step, step
		}
		if near {
			break
		}
	}
	return x
}

const (
	// maxPolish is twice what quadratic convergence needs from a tenth, and too few for a multiple root.
	maxPolish = 10

	// rootTolerance is the last relative correction of a root. It allows for a condition number of about 1e8.
	rootTolerance = 1e-8

	// maxCondition is where a root cannot be told from a curve of them.
	maxCondition = 1e13

	// From this relative distance, one step must gain this factor on a simple root. On a multiple one it gains at most 2.
	probeRadius, probeGain = 1e-6, 4

	// termRounding is the error of an equation, relative to its terms.
	termRounding = 1e-15
)

// polish returns the simple root beside x, or nil. Its variables are exactly zero where they vanish.
func (s *newton) polish(x []float64) []float64 {
	x, d := slices.Clone(x), make([]float64, len(x))
	loose := func(v int) bool { return math.Abs(d[v]) > rootTolerance*math.Abs(x[v]) }
	for k, settled := 0, false; !settled; k++ {
		if !s.correction(d, x) {
			return nil
		}
		settled = true
		for v := range x {
			x[v] -= d[v]
			settled = settled && !loose(v)
		}
		if k < maxPolish {
			continue
		}
		// What tends to zero never settles relative to itself.
		for v := range x {
			if loose(v) {
				if math.Abs(x[v])+math.Abs(d[v]) > belowLargest*s.size[v] {
					return nil
				}
				x[v] = 0
			}
		}
		break
	}
	if !s.correction(d, x) || !s.denoise(x) || !s.correction(d, x) || !s.simple() {
		return nil
	}
	for v := range x {
		if math.Abs(d[v]) > max(rootTolerance*math.Abs(x[v]), belowLargest*s.size[v]) {
			return nil
		}
	}
	if !s.attracts(x) {
		return nil
	}
	return x
}

// attracts reports whether Newton's method converges fast to the root x.
// Rounding splits a multiple root into several that pass every other test.
func (s *newton) attracts(x []float64) bool {
	y, d := make([]float64, len(x)), make([]float64, len(x))
	linalg.Scatter(y, 0)
	for v := range y {
		y[v] = x[v] * (1 + probeRadius*math.Copysign((1+math.Abs(y[v]))/2, y[v]))
	}
	if !s.correction(d, y) {
		return false
	}
	for v := range x {
		if x[v] != 0 && math.Abs(y[v]-d[v]-x[v]) > math.Abs(y[v]-x[v])/probeGain {
			return false
		}
	}
	return true
}

// denoise zeroes the variables of the root x, at which s is linearised, whose value the equations do not feel.
// It reports false if one of those is not small, as where a term has saturated or underflowed.
func (s *newton) denoise(x []float64) bool {
	residual := slices.Concat(s.f...)
	for _, members := range s.groups().members {
		if !slices.ContainsFunc(members, func(v int) bool { return x[v] != 0 }) {
			continue
		}
		moved := slices.Clone(x)
		for _, v := range members {
			moved[v] *= 1 - 1/math.Pi // no other root is likely there
		}
		f := s.field(moved)
		felt := func(i int) bool { return !(math.Abs(f[i]) <= 2*math.Abs(residual[i])+termRounding*s.terms[i]) }
		for _, v := range members {
			switch {
			case x[v] == 0 || slices.ContainsFunc(s.groups().equations[v], felt):
			case math.Abs(x[v]) > rootTolerance*s.size[v]:
				return false
			default:
				x[v] = 0
			}
		}
	}
	return true
}

// simple reports whether the last linearisation is regular. Where a variable is zero, its size is only a guess,
// which may make the matrix ill-conditioned; so that is measured in the other variables.
func (s *newton) simple() bool {
	y := make([]float64, len(s.scale))
	linalg.Scatter(y, 0)
	s.lu.Solve(y)
	for v, y := range y {
		limit := float64(maxCondition)
		if s.scale[v] == s.size[v] {
			limit *= maxCondition
		}
		if !(math.Abs(y) < limit) {
			return false
		}
	}
	return true
}

// sameRoot is the relative difference of two computations of a root, with a wide margin.
const sameRoot = 100 * rootTolerance

// within reports whether each variable of x differs from that of y by at most the given share of it.
func within(x, y []float64, share float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool { return math.Abs(a-b) <= share*math.Abs(b) })
}

// among reports whether x is one of the roots.
func among(x []float64, roots [][]float64) bool {
	return slices.ContainsFunc(roots, func(y []float64) bool { return within(x, y, sameRoot) })
}

// affordable returns how many of the wanted starts may be tried in n variables. Each costs as n³.
func affordable(wanted, n int) int {
	const fullUpTo = 30 // variables
	return int(float64(wanted) * min(1, math.Pow(fullUpTo/float64(n), 3)))
}
