package simulate

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// linearization is the Jacobian of the constraints by the present values of the algebraic variables.
// What an integral reads of the step under way counts as past, and is left to the iteration over the step.
type linearization struct {
	entries []models.Entry // as models.Linearization gives them
	slips   []models.Slip  // nil unless a delay depends on an algebraic variable
	a, dtau [][]float64    // each entry, and each of the delays, at each node
	rows    []int          // the entries of constraints
	ties    []tie
	moving  bool // a delay depends on an algebraic variable
	linked  bool // a sum may
	summed  bool // the sums have been computed in this solve

	matrix           linalg.Matrix[float64]
	slopes, factored []float64 // its elements now, and when it was factored
	signs            []float64 // a vector in general position
	positive, signed bool      // the sign of its determinant, and that this is known
}

// tie is a path from an algebraic variable through a link, by its entry g, and through a sum, by the entry f, to a constraint.
type tie struct {
	f, g     int
	variable int
	sent     bool // it is the sender's
}

// summing is a node whose sums count as further inputs.
type summing struct {
	models.System
	signature models.Signature
}

func (s summing) Signature() models.Signature { return s.signature }
func (s summing) Memory() models.Memory       { return models.MemoryOf(s.System) }

func (c *constraints) listEntries(m models.Memory) {
	sig := c.sys.Signature()
	inputs := sig.Inputs
	sig.Inputs = slices.Concat(inputs, slices.Repeat([]models.Input{{Delay: models.Now}}, len(c.u)-len(inputs)))
	c.entries, c.slips = models.Linearization(summing{c.sys, sig})
	c.a, c.dtau = linalg.Rows[float64](nil, len(c.entries), c.nodes), linalg.Rows[float64](nil, len(c.sys.Delays().Entries()), c.nodes)
	if c.moving = slices.ContainsFunc(c.sys.Delays().Entries(), func(at models.Entry) bool { return m.IsAlgebraic(inputs[at.Input].Variable) }); !c.moving {
		c.slips = nil
	}
	for e, at := range c.entries {
		if m.IsAlgebraic(at.Output) {
			c.rows = append(c.rows, e)
		}
	}
	c.signs = make([]float64, len(c.elements))
	linalg.Scatter(c.signs, 0)
	if len(c.u) == len(inputs) {
		return
	}
	link, _ := c.sys.(models.Node).Link()
	both := c.allInputs()
	c.linked = c.moving || slices.ContainsFunc(both, func(in models.Input) bool { return in.Variable >= 0 && m.IsAlgebraic(in.Variable) })
	for g, inner := range link.Entries() {
		in := both[inner.Input]
		for _, f := range c.rows {
			if in.Delay == models.Now && m.IsAlgebraic(in.Variable) && c.entries[f].Input == len(inputs)+inner.Output {
				c.ties = append(c.ties, tie{f, g, in.Variable, inner.Input >= len(inputs)})
			}
		}
	}
}

// evaluate computes the field and its Jacobian at c.x, and from them the residuals and the sizes of their terms.
func (c *constraints) evaluate(dx []float64, t float64) error {
	err := c.readInputs(t, c.x)
	if err == nil && (!c.summed || c.linked) {
		err = c.readSums(t, c.x)
	}
	if c.summed = err == nil; err != nil {
		return err
	}
	direct := len(c.sys.Field().Entries())
	c.batchJacobian(c.sys.Field(), c.outputs(dx), c.a[:direct], c.u)
	for _, row := range c.a[direct:] {
		clear(row)
	}
	if c.moving {
		c.batchJacobian(c.sys.Delays(), c.tau, c.dtau, c.u)
		c.setDelays()
	}
	clear(c.terms)
	for _, g := range c.integrals {
		if err := g.add(t); err != nil {
			return err
		}
		if first := c.first[g.term.Equation]; first >= 0 {
			g.linearize(t, c.a, c.dtau, c.moving)
			g.addSizes(c.terms[first:])
		}
	}
	c.slip(t)
	for _, e := range c.rows {
		terms, u := c.terms[c.first[c.entries[e].Output]:], c.u[c.entries[e].Input]
		for i, a := range c.a[e] {
			if size := math.Abs(a * u[i]); linalg.Finite(size) {
				terms[i] += size
			}
		}
	}
	for k, v := range c.elements {
		c.residual[k] = dx[v]
	}
	return nil
}

// slip adds the terms by which a delay's own change acts.
func (c *constraints) slip(t float64) {
	// increment is the share of a delay over which the slope of the past is taken. Newton's method needs only a few digits of that.
	const increment = 1e-6

	inputs := c.sys.Signature().Inputs
	for _, s := range c.slips {
		in := inputs[c.entries[s.From].Input]
		for i, tau := range c.tau[in.Delay] {
			v, dt := in.Variable*c.nodes+i, increment*max(tau, c.oldest)
			if slope := (c.past.Value(v, t-tau) - c.past.Value(v, t-tau-dt)) / dt; linalg.Finite(slope) {
				c.a[s.To][i] -= c.a[s.From][i] * slope * c.dtau[s.By][i]
			}
		}
	}
}

// eachSlope visits the elements of the Jacobian, always in the same order. One that is not finite, as at the end of a root, counts as 0.
func (c *constraints) eachSlope(visit func(row, column int, a float64)) {
	inputs := c.sys.Signature().Inputs
	for _, e := range c.rows {
		at := c.entries[e]
		if at.Input >= len(inputs) || c.first[inputs[at.Input].Variable] < 0 {
			continue
		}
		in := inputs[at.Input]
		for i, a := range c.a[e] {
			if !linalg.Finite(a) || in.Delay != models.Now && c.tau[in.Delay][i] != 0 {
				a = 0
			}
			visit(c.first[at.Output]+i, c.first[in.Variable]+i, a)
		}
	}
	for _, tie := range c.ties {
		l := c.coupling.(*linkwise)
		for i := range c.nodes {
			for k := l.a.first[i]; k < l.a.first[i+1]; k++ {
				j, a := i, c.a[tie.f][i]*l.a.weight[k]*l.slopes[tie.g][k]
				if tie.sent {
					j = int(l.a.sender[k])
				}
				if !linalg.Finite(a) {
					a = 0
				}
				visit(c.first[c.entries[tie.f].Output]+i, c.first[tie.variable]+j, a)
			}
		}
	}
}

// factor factors the Jacobian, unless it is as before. That of explicit variables always is.
func (c *constraints) factor() {
	c.slopes = append(c.slopes[:0], 1) // so that an empty one is factored once too
	if c.eachSlope(func(_, _ int, a float64) { c.slopes = append(c.slopes, a) }); slices.Equal(c.slopes, c.factored) {
		return
	}
	c.matrix.Reset(len(c.elements))
	c.eachSlope(c.matrix.Add)
	c.matrix.Factor()
	c.slopes, c.factored, c.signed = c.factored, c.slopes, false
}

// divide stores in x the solution for the right-hand side b.
func (c *constraints) divide(x, b []float64) {
	copy(x, b)
	c.matrix.Solve(x)
}
