package simulate

import (
	"slices"

	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// driveTime makes the time of a forced system a driven parameter, if the system can be written so.
// It then has no error, takes no place in the state, and ends the steps at its jumps as any drive does.
func (p *Problem) driveTime() {
	forced, ok := p.System.(interface {
		Driven() (models.System, relay.Forcing)
	})
	if !ok {
		return
	}
	sys, forcing := forced.Driven()
	if sys == nil || len(p.Parameters) != len(p.System.Signature().Parameters) {
		return
	}
	c := &clock{forcing: forcing, p: append(slices.Clone(p.Parameters), p.Start)}
	for _, d := range p.Drives {
		if forcing.Uses(d.Parameter) {
			c.drives = append(c.drives, d)
		}
	}
	p.System, p.Drives = sys, append(slices.Clone(p.Drives), Drive{Parameter: len(p.Parameters), Signals: []Signal{c}})
	p.Parameters = slices.Clone(c.p)
	if node, ok := sys.(relay.Valued); ok && p.Network != nil {
		c.takeValues(node.Values(), p.Network)
	}
}

// clock is the time as a Signal. It jumps where the forcing does.
type clock struct {
	forcing relay.Forcing
	p       []float64
	drives  []Drive // of the parameters of the forcing
}

// takeValues gives c a further parameter for each value, and a drive for each that its forcing uses.
func (c *clock) takeValues(values relay.Values, net *network.Network) {
	for _, v := range values.Inputs {
		d, value := Drive{Parameter: len(c.p)}, net.NodeValue(v.Name)
		if c.p = append(c.p, 0); value == nil || !c.forcing.Uses(d.Parameter) {
			continue
		}
		for i := range net.Size() {
			d.Signals = append(d.Signals, Constant(value(i)))
		}
		c.drives = append(c.drives, d)
	}
}

func (*clock) At(t float64) float64 { return t }

// Resolve holds the driven parameters at their values at a. A jump that they move is left to the error control.
func (c *clock) Resolve(a, b float64) (until float64, jumps bool) {
	nodes := 1
	for _, d := range c.drives {
		nodes = max(nodes, len(d.Signals))
	}
	for i := range nodes {
		same := i > 0
		for _, d := range c.drives {
			x := d.Signals[i%len(d.Signals)].At(a)
			same, c.p[d.Parameter] = same && x == c.p[d.Parameter], x
		}
		if same {
			continue
		}
		if end, jump := c.forcing.Resolve(c.p, a, b); end < b {
			b, jumps = end, jump
		}
	}
	return b, jumps
}
