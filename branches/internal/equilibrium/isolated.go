package equilibrium

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Where equilibria form a curve at each value of the parameter, a branch would wander among them.
// A singular Jacobian does not show that, as a bifurcation has one too; a second equilibrium beside the first does.

const (
	// A Jacobian is looked at if it magnifies by suspect, and the singular values below nullShare count as zero.
	// The first allows for an equilibrium that has only half its digits.
	suspect, nullShare = 1e6, 1e-9

	// neighbourDistance is where a second equilibrium is looked for, in the sizes of the variables; and another parameter, in its scale.
	neighbourDistance = 0.01

	// goesOn is the most that a variable moves over that change of the parameter, on a branch that turns there.
	goesOn = 0.2

	// A variable below leastSize of its scale is measured in that scale, and not by its value.
	leastSize = 1e-3

	// exactShare is the residual of an equilibrium, relative to the terms of an equation: a hundred roundings.
	exactShare = 100 * linalg.Eps

	// maxProjections is the number of steps towards it: several times what it takes from beside a curve of them.
	maxProjections = 16

	// maxDecomposed is the number of variables at which those steps take about a second.
	maxDecomposed = 400
)

// continuum looks for a curve of equilibria.
type continuum struct {
	*newton
	scales []float64
}

// checkIsolated returns an error if the equilibria near x form a curve, at the given parameters and beside them.
// The variables have the given scales. If x comes from a guess, it is an error too if only those parameters
// have the curve, and no equilibrium beside them is near x: the guess has then chosen a point that leads nowhere.
func checkIsolated(spec track.Spec, parameters, x, scales []float64, guessed bool) error {
	if len(x) > maxDecomposed {
		return nil
	}
	c := continuum{newNewton(spec.Pattern.System, parameters, scales), scales}
	x, y := c.pair(x)
	if y == nil {
		return nil
	}
	r := spec.Vary
	value, shift := parameters[r.Parameter], neighbourDistance*spec.ScalesAt(parameters)[0]
	if !r.Holds(value + shift) {
		shift = -shift
	}
	c.parameters = r.With(parameters, value+shift)
	if _, other := c.pair(x); other != nil {
		return c.describe(spec.Pattern.System, parameters, x, y)
	}
	if next := c.project(x); !guessed || next != nil && floats.Max(distances(x, next, c.sizes(x))) < goesOn {
		return nil
	}
	return fmt.Errorf("the equilibria are not isolated at %s, where they form a line or curve; start at another value, with set", spec.Place(parameters))
}

// pair returns an equilibrium near x and another beside it, or nil.
func (c continuum) pair(x []float64) (first, second []float64) {
	if first = c.project(x); first == nil {
		return nil, nil
	}
	size := c.sizes(first)
	svd, rank, _, _ := c.decompose(first, size, 1/suspect)
	if svd == nil {
		return nil, nil
	}
	var v mat.Dense
	svd.VTo(&v)
	beside := func(column int, step float64) []float64 {
		along := floats.MulTo(make([]float64, len(x)), mat.Col(nil, column, &v), size)
		y := c.project(floats.AddScaledTo(along, first, step, along))
		if y == nil || math.Abs(floats.Norm(distances(first, y, size), 2)/math.Abs(step)-1) > 0.5 {
			return nil
		}
		return y
	}
	for k := len(x) - 1; k >= max(rank, len(x)-2); k-- {
		for _, step := range []float64{neighbourDistance, -neighbourDistance} {
			if second = beside(k, step); second != nil && beside(k, step/4) != nil { // an isolated one is not at both distances
				return first, second
			}
		}
	}
	return nil, nil
}

func distances(x, y, size []float64) []float64 {
	d := make([]float64, len(x))
	for v := range d {
		d[v] = math.Abs(x[v]-y[v]) / size[v]
	}
	return d
}

func (c continuum) sizes(x []float64) []float64 {
	size := make([]float64, len(x))
	for v := range size {
		if size[v] = math.Abs(x[v]); size[v] < leastSize*c.scales[v] {
			size[v] = c.scales[v]
		}
	}
	return size
}

// project returns the equilibrium that the shortest corrections lead to from x, or nil.
func (c continuum) project(x []float64) []float64 {
	x, size := slices.Clone(x), c.sizes(x)
	for range maxProjections {
		for v := range x {
			if math.Abs(x[v]) < exactShare*size[v] {
				x[v] = 0
			}
		}
		svd, rank, residual, exact := c.decompose(x, size, nullShare)
		switch {
		case exact:
			return x
		case rank == 0:
			return nil
		}
		var d mat.VecDense
		svd.SolveVecTo(&d, mat.NewVecDense(len(x), residual), rank)
		for v := range x {
			x[v] -= d.AtVec(v) * size[v]
		}
	}
	return nil
}

// linearise returns the Jacobian at x in the given sizes and the residual, or nil; and whether x is an equilibrium.
// Each row is divided by the size of its entries, here and nearby: at x they may be only what is left of a cancellation.
func (c continuum) linearise(x, size []float64) (m *mat.Dense, residual []float64, exact bool) {
	n, field, inputs := len(x), c.sys.Field(), c.sys.Signature().Inputs
	nearby, terms, rows := make([]float64, n), make([]float64, n), make([]float64, n)
	linalg.Scatter(nearby, 0)
	floats.AddScaledTo(nearby, x, neighbourDistance, floats.MulTo(nearby, nearby, size))
	for _, at := range [][]float64{nearby, x} {
		c.load(at)
		field.Jacobian(c.f, c.a, c.u, c.parameters)
		for e, at := range field.Entries() {
			if entry := math.Abs(c.a[e][0] * size[inputs[at.Input].Variable]); linalg.Finite(entry) {
				rows[at.Output] += entry
			}
		}
	}
	m, residual, exact = mat.NewDense(n, n, nil), slices.Concat(c.f...), true
	for e, at := range field.Entries() {
		v := inputs[at.Input].Variable
		m.RawRowView(at.Output)[v] += c.a[e][0] * size[v] / cmp.Or(rows[at.Output], 1)
		terms[at.Output] += math.Abs(c.a[e][0] * x[v])
	}
	for i := range n {
		exact = exact && math.Abs(residual[i]) <= exactShare*terms[i]
		residual[i] /= cmp.Or(rows[i], 1)
	}
	if !linalg.Finite(mat.Sum(m) + floats.Sum(residual)) {
		return nil, nil, false
	}
	return m, residual, exact
}

// decompose is linearise with the singular values of the Jacobian, and the number of those above a share of 1.
func (c continuum) decompose(x, size []float64, share float64) (svd *mat.SVD, rank int, residual []float64, exact bool) {
	m, residual, exact := c.linearise(x, size)
	if svd = new(mat.SVD); m == nil || !svd.Factorize(m, mat.SVDThin) { //nolint:misspell // gonum spells it so
		return nil, 0, nil, false
	}
	return svd, floats.Count(func(s float64) bool { return s > share }, svd.Values(nil)), residual, exact
}

// describe returns the error for the neighbouring equilibria x and y.
func (c continuum) describe(sys models.System, parameters, x, y []float64) error {
	const (
		most       = 6    // names in a list
		noticeable = 0.01 // share of the largest change
	)
	var moving, zeros []string
	moves := distances(x, y, c.sizes(x))
	for v, name := range models.Variables(sys) {
		if moves[v] > noticeable*floats.Max(moves) && len(moving) < most {
			moving = append(moving, name)
		}
	}
	integrals := models.StructureOf(sys).Integrals
	for k, name := range sys.Signature().Parameters {
		if parameters[k] == 0 && len(zeros) < most && !slices.ContainsFunc(integrals, func(h models.Integral) bool { return h.Parameter == k }) {
			zeros = append(zeros, name)
		}
	}
	remedy := `eliminate a variable by what is conserved, add a term that breaks the balance, or use a [[simulation]]; for a rotation or a shift, use kind = "rotating"`
	if zeros != nil {
		remedy = fmt.Sprintf("if that comes of %s being 0, remove those terms so that the total is found; otherwise %s", strings.Join(zeros, " or "), remedy)
	}
	return fmt.Errorf("the equilibria are not isolated: they form a line or curve along which %s can change, as with a nonlinear first integral, "+
		"a symmetry or a process that runs to its end, so no one branch is meant; %s", strings.Join(moving, ", "), remedy)
}

// suspect reports whether the Jacobian at x is all but singular. That costs far less than its singular values.
func (c continuum) suspect(x []float64) bool {
	if len(x) > maxDecomposed {
		return false
	}
	m, y, _ := c.linearise(x, c.sizes(x))
	if m == nil {
		return false
	}
	c.lu.Reset(len(x))
	for k, a := range m.RawMatrix().Data {
		if a != 0 {
			c.lu.Add(k/len(x), k%len(x), a)
		}
	}
	c.lu.Factor()
	linalg.Scatter(y, 0)
	c.lu.Solve(y)
	return floats.Norm(y, math.Inf(1)) > suspect
}

// checkStart is checkIsolated for the equilibrium x, if its Jacobian gives cause.
func checkStart(spec track.Spec, parameters, x, scales []float64) error {
	if !(continuum{newNewton(spec.Pattern.System, parameters, scales), scales}).suspect(x) {
		return nil
	}
	return checkIsolated(spec, parameters, x, scales, true)
}

// checkPoint is checkStart for a point of a Problem. It also looks further along the branch, since beside a bifurcation the curves are tiny.
func checkPoint(spec track.Spec, pt continuation.Point) error {
	const further = 0.3 // a few steps

	p := pt.Problem.(*Problem)
	parameters, scales := spec.At(p.parameters, pt.U), p.scale[p.free:]
	if !(continuum{newNewton(spec.Pattern.System, parameters, scales), scales}).suspect(pt.U[p.free:]) {
		return nil
	}
	u := floats.AddScaledTo(make([]float64, len(pt.U)), pt.U, further, pt.Tangent)
	u[0] += math.Copysign(further*further*p.scale[0], pt.Tangent[0]) // the side branch of a pitchfork bends so
	return cmp.Or(checkIsolated(spec, parameters, pt.U[p.free:], scales, false), checkIsolated(spec, spec.At(parameters, u), u[p.free:], scales, false))
}

// CheckBox is checkIsolated for some point of a box.
func CheckBox(spec track.Spec, parameters []float64, box Box) error {
	x, scales := make([]float64, len(box.Low)), make([]float64, len(box.Low))
	linalg.Scatter(x, 0)
	for v, low := range box.Low {
		x[v], scales[v] = low+(box.High[v]-low)*(2+x[v])/4, max(-low, box.High[v])
	}
	return checkIsolated(spec, parameters, x, scales, false)
}
