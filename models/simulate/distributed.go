package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// integral is a distributed delay at a run of nodes that have the same kernel and bounds.
// Its batches hold each of these nodes at one delay, and then each at the next.
type integral struct {
	eq          *equations
	term        *quadrature.Term
	node, width int
	elements    []int // of the state, for each input at the first node
	tolerance   float64

	kernel
	record
	moments moments

	implicit bool        // a constraint holds it, and its integrand a present value that a constraint may move
	sums     [][]float64 // its value at each node, and if implicit that of each entry of the integrand
	known    bool        // they are those of the present time,
	given    []float64   // and of these bounds and present inputs

	s, w []float64   // the nodes and weights of a rule
	u, g [][]float64 // the inputs of the integrand there, and it and its entries
	key  []float64
}

func newIntegrals(e *equations, tolerance float64) (all []*integral) {
	m, inputs := models.MemoryOf(e.sys), e.sys.Signature().Inputs
	for _, term := range quadrature.TermsOf(models.RestField(e.sys)) {
		width, fixed := e.nodes, term.Convolution()
		var driven []int
		for _, d := range e.drives {
			inKernel, inIntegrand := quadrature.Uses(term.Kernel.Function, d.Parameter), quadrature.Uses(term.Integrand, d.Parameter)
			if fixed = fixed && !inIntegrand; inKernel {
				driven = append(driven, d.Parameter)
			}
			if len(d.Signals) > 1 && (inKernel || inIntegrand) {
				width = 1
			}
		}
		if e.apart || e.values.Inputs != nil && (term.Kernel.Function != nil || term.Aged()) {
			width = 1
		}
		e.varies = e.varies || driven != nil || term.Aged() && term.To == models.Infinite // its reach may grow
		implicit := m.IsAlgebraic(term.Equation) && slices.ContainsFunc(term.Inputs[term.Past:], func(q int) bool {
			return m.IsAlgebraic(inputs[q].Variable) || inputs[q].Delay != models.Now && models.StateDependent(e.sys)
		})
		for node := 0; node < e.nodes; node += width {
			g := &integral{eq: e, term: term, node: node, width: width, tolerance: tolerance, implicit: implicit, kernel: kernel{driven: driven}}
			if g.sums = linalg.Rows[float64](nil, 1, width); implicit {
				g.sums = linalg.Rows[float64](nil, 1+len(term.By), width)
			}
			for _, q := range term.Inputs {
				g.elements = append(g.elements, inputs[q].Variable*e.nodes+node)
			}
			if fixed {
				g.moments.blocks = map[block][]float64{}
			}
			g.record = record{end: e.past.start, peak: make([]float64, (term.Past+1)*width), recent: make([]float64, width)}
			all = append(all, g)
		}
	}
	return all
}

// name returns that of the integral at the i-th of its nodes.
func (g *integral) name(i int) string {
	name := g.eq.name(g.term.Equation*g.eq.nodes + g.node + i)
	if models.MemoryOf(g.eq.sys).IsAuxiliary(g.term.Equation) {
		return name
	}
	return "the integral for " + name
}

// add adds the integral at the time t to the field, after the inputs have been read.
func (g *integral) add(t float64) error {
	a, b := g.term.Bounds(g.eq.tau, g.node)
	g.key = append(g.key[:0], a, b)
	for _, q := range g.term.Inputs[g.term.Past:] {
		g.key = append(g.key, g.eq.u[q][g.node:][:g.width]...)
	}
	if !g.known || !slices.Equal(g.key, g.given) {
		g.known = false
		if err := g.compute(t, min(a, b), max(a, b)); err != nil {
			return err
		}
		for k := 0; b < a && k < len(g.sums); k++ {
			linalg.Scale(-1, g.sums[k])
		}
		g.known, g.key, g.given = true, g.given, g.key
	}
	linalg.Axpy(g.eq.f[g.term.Equation][g.node:][:g.width], 1, g.sums[0])
	return nil
}

// degree is that to which a piece resolves the integrand. It gives four Gauss points, whose error is of higher order than that of a step.
const degree = 7

// compute stores in g.sums the integrals from a to b.
func (g *integral) compute(t, a, b float64) error {
	if !(a >= 0) {
		return errNegative
	}
	for _, row := range g.sums {
		clear(row)
	}
	if err := g.weigh(a, b); err != nil {
		return fmt.Errorf("%s has no value: %w", g.name(0), err)
	}
	near, _ := g.density.Support()
	if a, b = max(a, near), min(b, g.horizon); !(a < b) {
		return nil
	}
	if err := g.recall(t - b); err != nil {
		return err
	}
	g.eq.latest, g.eq.oldest, g.reach = max(g.eq.latest, t-a), max(g.eq.oldest, min(b, g.bulk)), max(g.reach, b)

	g.clearRule()
	g.s, g.w = g.density.Rule(g.s, g.w, a, min(b, t-g.end), degree)
	g.readPresent(t)
	g.moments.taken = g.moments.taken[:0]
	for i, level := min(g.find(t-a)+2, g.first+len(g.pieces)), leastLevel; i > g.first && t-g.begin(i) < b; { // back from the start of the piece i
		if taken := g.takeBlock(t, a, b, i, level+2); taken > 0 {
			i, level = i-1<<taken, taken
			continue
		}
		p, done := g.piece(i-1), len(g.s)
		g.s, g.w = g.density.Rule(g.s, g.w, max(a, t-g.begin(i)), min(b, t-p.t), degree)
		g.readPiece(p, t, done)
		i--
	}
	g.sample(len(g.sums) > 1)
	for r, row := range g.sums {
		weighted(row, g.w, g.g[r])
	}
	g.addBlocks(t)
	if i := slices.IndexFunc(g.sums[0], func(x float64) bool { return !linalg.Finite(x) }); i >= 0 {
		return fmt.Errorf("%s has an integrand that is not finite at some of the past", g.name(i))
	}
	return nil
}

// weighted adds to sum each of its batches in y, times a weight.
func weighted(sum, w, y []float64) {
	if len(sum) == 1 {
		sum[0] += linalg.Dot(w, y)
		return
	}
	for k, x := range w {
		linalg.Axpy(sum, x, y[k*len(sum):][:len(sum)])
	}
}

// clearRule begins a batch.
func (g *integral) clearRule() {
	g.s, g.w, g.u = g.s[:0], g.w[:0], linalg.Rows(g.u, len(g.term.Inputs)+1+len(g.eq.values.Inputs), 0)
}

// readPresent appends the past inputs from the trajectory, at each delay before the time t.
func (g *integral) readPresent(t float64) {
	for j := range g.term.Past {
		g.u[j] = linalg.Resize(g.u[j], len(g.s)*g.width)
		for k, s := range g.s {
			g.eq.past.values(g.u[j][k*g.width:][:g.width], g.elements[j], t-s)
		}
	}
}

// readPiece appends them from a piece of the record, at the delays from the given one on.
func (g *integral) readPiece(p *piece, t float64, from int) {
	for j := range g.term.Past {
		row, c := g.u[j], p.c[j*g.width:][:g.width]
		for _, s := range g.s[from:] {
			theta := (t - p.t - s) / p.h
			for i := range c {
				row = append(row, c[i].at(theta))
			}
		}
		g.u[j] = row
	}
}

// sample stores in g.g the integrand at the batch whose past inputs have been read, and its entries if asked.
func (g *integral) sample(jacobian bool) {
	n, inputs := len(g.s)*g.width, g.term.Inputs
	if g.g = linalg.Rows(g.g, 1+len(g.term.By), n); n == 0 {
		return
	}
	for j := g.term.Past; j < len(g.u); j++ {
		row := linalg.Resize(g.u[j], n)
		switch g.u[j] = row; {
		case j < len(inputs):
			tile(row, g.eq.u[inputs[j]][g.node:][:g.width])
		case j > len(inputs):
			tile(row, g.eq.valueRows()[j-len(inputs)-1][g.node:][:g.width])
		case g.width == 1:
			copy(row, g.s)
		default:
			for k := range g.s {
				tile(row[k*g.width:][:g.width], g.s[k:k+1])
			}
		}
	}
	if p := g.eq.parameters(g.node); jacobian {
		g.term.Integrand.Jacobian(g.g[:1], g.g[1:], g.u, p)
	} else {
		g.term.Integrand.Eval(g.g[:1], g.u, p)
	}
}

// tile fills dst with copies of x.
func tile(dst, x []float64) {
	for n := copy(dst, x); n < len(dst); n *= 2 {
		copy(dst[n:], dst[:n])
	}
}

// linearize follows add, and stores the entries by present inputs in a; and those through the bounds, if these move.
func (g *integral) linearize(t float64, a, dtau [][]float64, moving bool) {
	for e, at := range g.term.Entries {
		row := a[g.term.First+e][g.node:][:g.width]
		switch {
		case at.Through == quadrature.Present && g.implicit:
			copy(row, g.sums[1+at.Of])
		case at.Through >= quadrature.Lower && moving: // the nodes are then apart
			row[0] = at.Through.Sign() * g.at(t, g.given[at.Through-quadrature.Lower]) * dtau[at.Of][g.node]
		}
	}
}

// at returns the kernel times the integrand at the first node, at the delay s before the time t.
func (g *integral) at(t, s float64) float64 {
	g.clearRule()
	g.s, g.w = append(g.s, s), append(g.w, 1)
	g.readPresent(t)
	if g.sample(false); g.term.Kernel.Function != nil {
		g.term.Kernel.Eval([][]float64{g.w}, g.u[len(g.term.Inputs):], g.eq.parameters(g.node))
	}
	return g.w[0] * g.g[0][0]
}

// addSizes adds to the sizes at all nodes that of what has been summed, which may have cancelled.
func (g *integral) addSizes(sizes []float64) {
	for i, x := range g.sums[0] {
		sizes[g.node+i] += max(math.Abs(x), g.density.Size*g.recent[i])
	}
}
