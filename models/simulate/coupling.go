package simulate

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// maxLinks bounds the links that are listed one by one, to some 50 MB.
const maxLinks = 4_000_000

// coupling computes the sums s_i = Σ_j A[i][j] g(u_i, w_j), after the nodes' own inputs have been read.
type coupling interface {
	sum(s [][]float64, t float64, x []float64) error
}

// matrix is A by rows, or one weight everywhere but on the diagonal.
type matrix struct {
	uniform float64
	first   []int // the first link into each node, and then their number; nil if uniform
	sender  []int32
	weight  []float64
	dense   []float64 // all of A too, if so much of it is there that a product is faster
}

func listLinks(p *Problem) (a matrix, err error) {
	// bytesPerLink holds a link's sender and weight, and its own delay and values if each is taken by itself.
	const bytesPerLink = 48

	count := 0
	for i := range p.nodes() {
		for range p.Network.Row(i) {
			if count++; count > maxLinks {
				return a, fmt.Errorf("the network has more than the limit of %d links; only an all-to-all one can have more, "+
					"without perturb, and if each sum holds products of a receiver's and a sender's term", maxLinks)
			}
		}
	}
	if err := memory.Check(fmt.Sprintf("the network, with %d links,", count), memory.Bytes(bytesPerLink*count), "take fewer nodes or links"); err != nil {
		return a, err
	}
	random := newStream(p.Seed, weightStream)
	a.first, a.sender, a.weight = []int{0}, make([]int32, 0, count), make([]float64, 0, count)
	for i := range p.nodes() {
		for j, w := range p.Network.Row(i) {
			a.sender, a.weight = append(a.sender, int32(j)), append(a.weight, w*(1+p.Spread.Weights*random.uniform()))
		}
		a.first = append(a.first, len(a.sender))
	}
	return a, nil
}

// fill makes the dense form, if a quarter of the links are there.
func (a *matrix) fill() {
	// minNodes and denseSpeedup say when a dense row pays: once it fills a few vector registers, which
	// take four weights at a time.
	const minNodes, denseSpeedup = 16, 4

	n := len(a.first) - 1
	if n < minNodes || denseSpeedup*len(a.sender) < n*n {
		return
	}
	a.dense = make([]float64, n*n)
	for i := range n {
		for k := a.first[i]; k < a.first[i+1]; k++ {
			a.dense[i*n+int(a.sender[k])] += a.weight[k]
		}
	}
}

// apply stores A x in y.
func (a *matrix) apply(y, x []float64) {
	if a.first == nil {
		total := floats.Sum(x)
		for i := range y {
			y[i] = a.uniform * (total - x[i])
		}
		return
	}
	for i := range y {
		if a.dense != nil {
			y[i] = linalg.Dot(x, a.dense[i*len(x):])
			continue
		}
		var sum float64
		weight := a.weight[a.first[i]:a.first[i+1]]
		for k, j := range a.sender[a.first[i]:a.first[i+1]] {
			sum += weight[k] * x[j]
		}
		y[i] = sum
	}
}

func newCoupling(p *Problem, e *equations) (c coupling, err error) {
	g, sender := p.System.(models.Node).Link()
	var factors *models.Factors
	shared := (!e.apart || !e.varies) && p.Spread.Delays == 0 && !slices.ContainsFunc(sender, func(in models.Input) bool { return e.values.Delaying(in.Delay) != nil })
	tied := e.constraints != nil && e.constraints.ties != nil
	if node, ok := p.System.(models.Separable); ok && shared && !tied {
		factors = node.Factors()
	}
	if factors != nil && slices.ContainsFunc(p.Drives, func(d Drive) bool { return len(d.Signals) > 1 && uses(factors.Sender, d.Parameter) }) {
		factors = nil // the sender's factor depends on the receiver after all
	}
	var a matrix
	var uniform bool
	if a.uniform, uniform = p.Network.Uniform(); !uniform || factors == nil || p.Spread.Weights != 0 {
		if a, err = listLinks(p); err != nil {
			return nil, err
		}
	}
	rows := func(n int) [][]float64 { return linalg.Rows[float64](nil, n, e.nodes) }
	if factors != nil {
		n := len(factors.Output)
		a.fill()
		return &factored{e, a, factors, sender, append(rows(len(sender)), e.valueRows()...), rows(n), rows(n), make([]float64, e.nodes)}, nil
	}
	l := &linkwise{equations: e, a: a, g: g, sender: sender, w: rows(len(sender)), shared: shared}
	if !l.shared {
		random := newStream(p.Seed, delayStream)
		l.stretch, l.cursors = make([]float64, len(a.sender)), linalg.Rows[int](nil, len(sender), len(a.sender))
		for k := range l.stretch {
			l.stretch[k] = 1 + p.Spread.Delays*random.uniform()
		}
	}
	if l.takeLinkValues(p.Network); tied {
		l.slopes = linalg.Rows[float64](nil, len(g.Entries()), len(a.sender))
	}
	return l, nil
}

// factored evaluates each factor of a separable link once a node.
type factored struct {
	*equations
	a          matrix
	factors    *models.Factors
	sender     []models.Input
	w          [][]float64
	own, other [][]float64 // the factors of the receiver and of the sender
	received   []float64
}

func (c *factored) sum(s [][]float64, t float64, x []float64) error {
	for q, in := range c.sender {
		if err := c.read(c.w[q], in, t, x); err != nil {
			return err
		}
	}
	c.batch(c.factors.Receiver, c.own, c.u)
	c.factors.Sender.Eval(c.other, c.w, c.p)
	for _, row := range s {
		clear(row)
	}
	for r, k := range c.factors.Output {
		c.a.apply(c.received, c.other[r])
		linalg.Elementwise(linalg.Multiply, c.received, c.received, c.own[r])
		linalg.Axpy(s[k], 1, c.received)
	}
	return nil
}

// linkwise evaluates the link function once a link.
type linkwise struct {
	*equations
	a      matrix
	g      models.Function
	sender []models.Input

	shared  bool        // every receiver reads a sender at the same time
	w       [][]float64 // and these are the values
	stretch []float64   // otherwise, the factor on each link's delays
	cursors [][]int     // and where it last read each input

	atLinks [][]float64 // each value at each link
	lags    [][]float64 // each delay at each link; nil where it is the node's
	timed   bool        // they have been computed

	slopes, someSlopes [][]float64 // each entry of g at each link, if constraints are coupled; and at some links

	in, out       [][]float64 // of g, at some links
	args          [][]float64 // in, and then the values there
	lagIn, lagOut [][]float64 // of the delays, at the links into one node
}

func (c *linkwise) takeLinkValues(net *network.Network) {
	c.atLinks = linalg.Rows[float64](nil, len(c.values.Inputs), len(c.a.sender))
	for q, v := range c.values.Inputs {
		at := net.LinkValue(v.Name)
		switch ofNodes := c.valueRows()[q]; v.Of {
		case relay.Receiver:
			at = func(i, _ int) float64 { return ofNodes[i] }
		case relay.Sender:
			at = func(_, j int) float64 { return ofNodes[j] }
		case relay.Link:
		}
		for i := range c.nodes {
			for k := c.a.first[i]; k < c.a.first[i+1]; k++ {
				c.atLinks[q][k] = at(i, int(c.a.sender[k]))
			}
		}
	}
	c.lags = make([][]float64, len(c.tau))
	for d := range c.lags {
		if c.values.OnLink(d) {
			c.lags[d] = make([]float64, len(c.a.sender))
		}
	}
}

// setLags computes the delays that differ from link to link, once the nodes' own inputs have been read.
func (c *linkwise) setLags() {
	if c.timed = true; !slices.ContainsFunc(c.lags, func(lag []float64) bool { return lag != nil }) {
		return
	}
	own := len(c.u) - len(c.atLinks)
	for i := range c.nodes {
		lo, hi := c.a.first[i], c.a.first[i+1]
		c.lagIn, c.lagOut = linalg.Rows(c.lagIn, len(c.u), hi-lo), linalg.Rows(c.lagOut, len(c.lags), hi-lo)
		for q, row := range c.lagIn[:own] {
			for k := range row {
				row[k] = c.u[q][i]
			}
		}
		for q, values := range c.atLinks {
			copy(c.lagIn[own+q], values[lo:])
		}
		c.sys.Delays().Eval(c.lagOut, c.lagIn, c.parameters(i))
		for d, lag := range c.lags {
			if lag != nil {
				copy(lag[lo:], c.lagOut[d])
			}
		}
	}
}

// delay returns the delay d of the link k, which goes into the node i.
func (c *linkwise) delay(d, i, k int) float64 {
	if c.lags[d] != nil {
		return c.lags[d][k] * c.stretch[k]
	}
	return c.tau[d][i] * c.stretch[k]
}

func (c *linkwise) sum(s [][]float64, t float64, x []float64) error {
	const batch = 1024 // links: enough to spread the cost of a call, and few enough to stay in the cache
	for q := 0; c.shared && q < len(c.sender); q++ {
		if err := c.read(c.w[q], c.sender[q], t, x); err != nil {
			return err
		}
	}
	if !c.timed || c.varies {
		c.setLags()
	}
	own, first := len(c.sys.Signature().Inputs), c.a.first
	for run, lo := 1, 0; lo < c.nodes; {
		if lo == c.runs[run] {
			run++
		}
		hi := lo + 1
		for hi < c.runs[run] && first[hi+1]-first[lo] <= batch {
			hi++
		}
		count := first[hi] - first[lo]
		c.in, c.out = linalg.Rows(c.in, own+len(c.sender), count), linalg.Rows(c.out, len(s), count)
		c.args = append(c.args[:0], c.in...)
		for _, values := range c.atLinks {
			c.args = append(c.args, values[first[lo]:first[hi]])
		}
		for i := lo; i < hi; i++ {
			if err := c.gather(i, first[i]-first[lo], t, x); err != nil {
				return err
			}
		}
		if c.slopes == nil {
			c.g.Eval(c.out, c.args, c.parameters(lo))
		} else {
			c.someSlopes = columns(c.someSlopes, c.slopes, first[lo], first[hi])
			c.g.Jacobian(c.out, c.someSlopes, c.args, c.parameters(lo))
		}
		for k, row := range s {
			for i := lo; i < hi; i++ {
				row[i] = linalg.Dot(c.a.weight[first[i]:first[i+1]], c.out[k][first[i]-first[lo]:])
			}
		}
		lo = hi
	}
	return nil
}

// gather stores the inputs of the links into the node i, from the given column on.
func (c *linkwise) gather(i, column int, t float64, x []float64) error {
	first, own := c.a.first[i], len(c.in)-len(c.sender)
	senders := c.a.sender[first:c.a.first[i+1]]
	for q, row := range c.in[:own] {
		for k := range senders {
			row[column+k] = c.u[q][i]
		}
	}
	for q, in := range c.sender {
		row, values := c.in[own+q][column:], c.w[q]
		if !c.shared {
			values = x[in.Variable*c.nodes:]
		}
		if c.shared || in.Delay == models.Now || c.tau[in.Delay][i] == 0 && c.lags[in.Delay] == nil {
			for k, j := range senders {
				row[k] = values[j]
			}
			continue
		}
		for k, j := range senders {
			tau := c.delay(in.Delay, i, first+k)
			if c.values.Echo(q) {
				j = int32(i)
			}
			if tau == 0 {
				row[k] = values[j]
				continue
			}
			if err := c.reach(t, tau); err != nil {
				return err
			}
			row[k] = c.past.near(in.Variable*c.nodes+int(j), t-tau, &c.cursors[q][first+k])
		}
	}
	return nil
}
