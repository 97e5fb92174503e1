package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// equations is the right-hand side of a Problem. It evaluates its nodes as one batch.
type equations struct {
	sys      models.System
	nodes    int
	past     *Trajectory
	coupling coupling // nil for a single system

	integrals   []*integral
	bounds      []bool       // by delay, if there are integrals: no input has it
	constraints *constraints // nil without algebraic variables
	scales      *scales

	p      []float64
	drives []Drive
	own    [][]float64 // each drive's value at each node, if it has one for each
	runs   []int       // cuts the nodes into runs that have the same parameters

	levels [][]int
	varies bool        // the delays change in time
	apart  bool        // and may differ between nodes
	tau    [][]float64 // of each delay, at each node
	latest float64     // the last time that has been read from the past
	oldest float64     // the longest delay that has been

	values relay.Values
	u, f   [][]float64 // u has the inputs, then the sums, and then the values of the nodes
	views  [3][][]float64
}

var (
	errNegative  = errors.New("a delay is negative")
	errForgotten = errors.New("a delay has grown too suddenly, and reads a past that is no longer kept")
)

func newEquations(p *Problem, past *Trajectory, sizes *scales, tolerance float64) (*equations, error) {
	sys, n := p.System, p.nodes()
	e := &equations{
		sys: sys, nodes: n, past: past, scales: sizes, p: slices.Clone(p.Parameters), drives: p.Drives, own: make([][]float64, len(p.Drives)),
		levels: models.Levels(sys), varies: models.StateDependent(sys), apart: models.StateDependent(sys),
		tau: linalg.Rows[float64](nil, sys.Delays().Outputs(), n), f: make([][]float64, sys.Field().Outputs()),
	}
	for k, d := range p.Drives {
		if len(d.Signals) > 1 {
			e.own[k] = make([]float64, n)
		}
		if uses(sys.Delays(), d.Parameter) {
			e.varies, e.apart = true, e.apart || len(d.Signals) > 1
		}
	}
	e.u = linalg.Rows[float64](nil, len(sys.Signature().Inputs), n)
	if p.Network != nil {
		g, _ := sys.(models.Node).Link()
		e.u = append(e.u, linalg.Rows[float64](nil, g.Outputs(), n)...)
		if err := e.takeValues(p.Network); err != nil {
			return nil, err
		}
	}
	e.integrals, e.constraints = newIntegrals(e, tolerance), newConstraints(e, models.MemoryOf(sys))
	if e.integrals != nil {
		e.bounds = slices.Repeat([]bool{true}, len(e.tau))
		for _, in := range e.allInputs() {
			if in.Delay != models.Now {
				e.bounds[in.Delay] = false
			}
		}
	}
	if p.Network != nil {
		var err error
		if e.coupling, err = newCoupling(p, e); err != nil {
			return nil, err
		}
	}
	e.drive(p.Start)
	e.setDelays()
	return e, nil
}

// allInputs returns those of a node, and then those of a link at its sender.
func (e *equations) allInputs() []models.Input {
	inputs := e.sys.Signature().Inputs
	if len(e.u) == len(inputs) {
		return inputs
	}
	_, sender := e.sys.(models.Node).Link()
	return slices.Concat(inputs, sender)
}

// onlyBounds reports whether the delay d is no more than a bound of integrals.
func (e *equations) onlyBounds(d int) bool { return e.bounds != nil && e.bounds[d] }

// takeValues gives u a row for each value that the equations use. Those of the links are left empty.
func (e *equations) takeValues(net *network.Network) error {
	if node, ok := e.sys.(relay.Valued); ok {
		e.values = node.Values()
	}
	for _, v := range e.values.Inputs {
		row, value := make([]float64, e.nodes), net.NodeValue(v.Name)
		if v.Of == relay.Link && net.LinkValue(v.Name) == nil || v.Of != relay.Link && value == nil {
			return fmt.Errorf("the equations use %s, but the network has no such values; give them by WithNodes or WithLinks", v.Name)
		}
		for i := 0; v.Of != relay.Link && i < e.nodes; i++ {
			row[i] = value(i)
		}
		e.u = append(e.u, row)
	}
	e.apart = e.apart || slices.ContainsFunc(e.values.OfDelay, func(inputs []int) bool { return inputs != nil })
	return nil
}

// valueRows returns those of u.
func (e *equations) valueRows() [][]float64 { return e.u[len(e.u)-len(e.values.Inputs):] }

// setDelays computes those of the nodes. One that differs from link to link is 0 here.
func (e *equations) setDelays() {
	e.batch(e.sys.Delays(), e.tau, e.u)
	for d, tau := range e.tau {
		if e.values.OnLink(d) {
			clear(tau)
		}
	}
}

// uses reports whether f may depend on the parameter k.
func uses(f models.Function, k int) bool {
	known, ok := f.(interface{ Uses(k int) bool })
	return !ok || known.Uses(k)
}

// drive sets the parameters for the time t.
func (e *equations) drive(t float64) {
	differ := false
	for k, d := range e.drives {
		e.p[d.Parameter], differ = d.Signals[0].At(t), differ || e.own[k] != nil
		for i := range e.own[k] {
			e.own[k][i] = d.Signals[i].At(t)
		}
	}
	e.runs = append(e.runs[:0], 0)
	for i := 1; differ && i < e.nodes; i++ {
		if slices.ContainsFunc(e.own, func(x []float64) bool { return x != nil && x[i] != x[i-1] }) {
			e.runs = append(e.runs, i)
		}
	}
	e.runs = append(e.runs, e.nodes)
}

// parameters returns those of the node i. They hold until the next call.
func (e *equations) parameters(i int) []float64 {
	for k, x := range e.own {
		if x != nil {
			e.p[e.drives[k].Parameter] = x[i]
		}
	}
	return e.p
}

// batch evaluates f at every node.
func (e *equations) batch(f models.Function, y, u [][]float64) {
	if len(e.runs) == 2 {
		f.Eval(y, u, e.parameters(0))
		return
	}
	for k, lo := range e.runs[:len(e.runs)-1] {
		e.views[0], e.views[1] = columns(e.views[0], y, lo, e.runs[k+1]), columns(e.views[1], u, lo, e.runs[k+1])
		f.Eval(e.views[0], e.views[1], e.parameters(lo))
	}
}

// batchJacobian is batch with the entries a.
func (e *equations) batchJacobian(f models.Function, y, a, u [][]float64) {
	for k, lo := range e.runs[:len(e.runs)-1] {
		for j, rows := range [...][][]float64{y, a, u} {
			e.views[j] = columns(e.views[j], rows, lo, e.runs[k+1])
		}
		f.Jacobian(e.views[0], e.views[1], e.views[2], e.parameters(lo))
	}
}

// columns stores in dst the part of each row from lo to hi.
func columns(dst, rows [][]float64, lo, hi int) [][]float64 {
	dst = dst[:0]
	for _, row := range rows {
		dst = append(dst, row[lo:hi])
	}
	return dst
}

// eval stores in dx the derivative at the time t and the present state x.
func (e *equations) eval(dx []float64, t float64, x []float64) error {
	err := e.readInputs(t, x)
	if err == nil {
		err = e.readSums(t, x)
	}
	if err != nil {
		return err
	}
	e.batch(e.sys.Field(), e.outputs(dx), e.u)
	for _, g := range e.integrals {
		g.known = false
		if err := g.add(t); err != nil {
			return err
		}
	}
	return e.checkFinite(dx)
}

// readSums follows readInputs.
func (e *equations) readSums(t float64, x []float64) error {
	if e.coupling == nil {
		return nil
	}
	return e.coupling.sum(e.u[len(e.sys.Signature().Inputs):len(e.u)-len(e.values.Inputs)], t, x)
}

// outputs makes e.f the rows of dx.
func (e *equations) outputs(dx []float64) [][]float64 {
	for v := range e.f {
		e.f[v] = dx[v*e.nodes:][:e.nodes]
	}
	return e.f
}

// checkFinite says why the field dx, which has just been evaluated, is not finite, if so.
func (e *equations) checkFinite(dx []float64) error {
	if linalg.Finite(linalg.Dot(dx, dx)) {
		return nil
	}
	for k, d := range e.drives {
		if !linalg.Finite(e.p[d.Parameter]) || slices.ContainsFunc(e.own[k], func(x float64) bool { return !linalg.Finite(x) }) {
			return fmt.Errorf("the drive of %s is not finite", e.sys.Signature().Parameters[d.Parameter])
		}
	}
	return models.CheckFinite(e.sys, e.f, nil, e.u)
}

// readInputs sets the parameters, the delays and the nodes' own inputs.
func (e *equations) readInputs(t float64, x []float64) error {
	e.drive(t)
	inputs := e.sys.Signature().Inputs
	for q, in := range inputs {
		if in.Delay == models.Now {
			copy(e.u[q], x[in.Variable*e.nodes:])
		}
	}
	for _, level := range e.levels {
		if e.varies && len(level) > 0 {
			e.setDelays()
		}
		for q, in := range inputs {
			if !slices.Contains(level, in.Delay) {
				continue
			}
			if err := e.read(e.u[q], in, t, x); err != nil {
				return err
			}
		}
	}
	return nil
}

// read stores an input at each node in dst.
func (e *equations) read(dst []float64, in models.Input, t float64, x []float64) error {
	width := e.nodes
	if e.apart {
		width = 1
	}
	for i := 0; i < e.nodes; i += width {
		v, tau := in.Variable*e.nodes+i, 0.0
		if in.Delay != models.Now {
			tau = e.tau[in.Delay][i]
		}
		if tau == 0 {
			copy(dst[i:i+width], x[v:])
			continue
		}
		if err := e.reach(t, tau); err != nil {
			return err
		}
		e.past.values(dst[i:i+width], v, t-tau)
	}
	return nil
}

// reach notes that the past is read with the delay tau, and says why it cannot be, if so.
func (e *equations) reach(t, tau float64) error {
	if t-tau > e.latest {
		e.latest = t - tau
	}
	if tau > e.oldest {
		e.oldest = tau
	}
	switch {
	case !(tau >= 0):
		return errNegative
	case math.IsInf(tau, 1):
		return errors.New("a delay is infinite")
	case e.past.forgotten(t - tau):
		return errForgotten
	}
	return nil
}

// name returns that of an element of the state.
func (e *equations) name(v int) string {
	name := e.sys.Signature().Variables[v/e.nodes]
	if e.coupling == nil {
		return name
	}
	return fmt.Sprintf("%s_%d", name, v%e.nodes+1)
}
