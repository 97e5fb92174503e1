package network

import (
	"slices"

	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// composite is the system of some copies of a node, its cells, joined by links:
//
//	x_c' = f(u_c, s_c),  s_c = Σ weight g(u_c, w_sender) over the links into c.
//
// A cell may stand for many nodes of a network, and two cells may be joined more than once.
type composite struct {
	signature models.Signature
	field     *coupled
	delays    models.Function
	node      models.Node
	lags      *lags // nil unless a delay depends on a value
	structure models.Structure
	memory    models.Memory

	switches stacked      // empty if the node is smooth
	kinds    []relay.Kind // of their outputs
}

func (c *composite) Signature() models.Signature { return c.signature }
func (c *composite) Field() models.Function      { return c.field }
func (c *composite) Delays() models.Function     { return c.delays }

// Structure implements the method that models.StructureOf asks for.
func (c *composite) Structure() models.Structure { return c.structure }

func (c *composite) DelayName(d int) string {
	if c.lags != nil {
		return c.lags.name(d)
	}
	return models.DelayName(c.node, d%c.node.Delays().Outputs())
}

// lone is the cell of a composite whose nodes are all alike.
var lone = []int{0}

// composite joins copies of node, each with the values of the node of the network that first gives.
// variables names those of each cell in turn.
func (n *Network) composite(node models.Node, first []int, links []link, variables []string) *composite {
	sig, delays, values, cells := node.Signature(), node.Delays(), valuesOf(node), len(first)
	g, sender := node.Link()
	if g.Outputs() == 0 {
		links = nil
	}
	c := &composite{signature: models.Signature{Variables: variables, Parameters: sig.Parameters}, delays: delays, node: node, lags: newLags(node)}
	atCells, atLinks := n.tabulate(values.Inputs, first, links)

	// The cells share constant delays. Otherwise each has its own, which also serve its links.
	shared := len(delays.Entries()) == 0
	// A cell that receives from itself stands for several nodes. A switch must tell a sender's inputs from the receiver's.
	apart := switchesOf(node) != nil && slices.ContainsFunc(links, func(l link) bool { return l.receiver == l.sender && l.shift == 0 })
	type role struct {
		models.Input
		sent bool
	}
	columns, dim := map[role]int{}, len(models.Variables(node))
	delay := func(d, receiver int, table [][]float64, k int) int {
		switch {
		case d == models.Now:
		case c.lags != nil:
			return c.lags.find(d, receiver, table, k)
		case !shared:
			return d + receiver*delays.Outputs()
		}
		return d
	}
	column := func(in role, owner, receiver int, table [][]float64, k int) int {
		if in.Variable == models.Twist {
			return models.Twist
		}
		in.Variable, in.Delay = place(in.Variable, owner, cells, dim), delay(in.Delay, receiver, table, k)
		i, ok := columns[in]
		if !ok {
			i = len(columns)
			columns[in], c.signature.Inputs = i, append(c.signature.Inputs, in.Input)
		}
		return i
	}
	own, linked := make([][]int, len(sig.Inputs)), make([][]int, len(sig.Inputs)+len(sender))
	for cell := range cells {
		for i, in := range sig.Inputs {
			own[i] = append(own[i], column(role{in, false}, cell, cell, atCells, cell))
		}
	}
	for k, l := range links {
		for i := range own {
			linked[i] = append(linked[i], own[i][l.receiver])
		}
		for i, in := range sender {
			at, owner := role{in, false}, l.receiver
			if !values.Echo(i) {
				at.Shift, at.sent, owner = l.shift, apart, l.sender
			}
			linked[len(own)+i] = append(linked[len(own)+i], column(at, owner, l.receiver, atLinks, k))
		}
	}

	c.structure = cellStructure(node, cells, links)
	c.field = &coupled{f: node.Field(), g: g, cells: cells, shared: c.structure.Shared(), links: links, own: own, linked: linked, atCells: atCells, atLinks: atLinks}
	if values.Echoes != nil {
		c.field.echoes = append(make([]bool, len(own)), values.Echoes...)
	}
	c.field.listEntries()
	c.listSwitches()
	c.listTotals()
	c.listMemory(func(d, cell int) int { return delay(d, cell, atCells, cell) })
	if c.lags != nil {
		c.delays = c.lags.function(c.signature.Inputs, c.memory.Distributed, own)
	} else if !shared {
		d := &coupled{f: delays, g: unlinked{}, cells: cells, own: own}
		d.listEntries()
		c.delays = d
	}
	return c
}

// beside returns another function of the inputs of the cells and their sums.
func (c *coupled) beside(f models.Function) *coupled {
	return &coupled{f: f, g: c.g, cells: c.cells, links: c.links, own: c.own, linked: c.linked, atCells: c.atCells, atLinks: c.atLinks}
}

// unlinked is the link of cells that do not interact.
type unlinked struct{}

func (unlinked) Eval(_, _ [][]float64, _ []float64)               {}
func (unlinked) Jacobian(_, _, _ [][]float64, _ []float64)        {}
func (unlinked) Sensitivity(_, _ [][]float64, _ []float64, _ int) {}
func (unlinked) Outputs() int                                     { return 0 }
func (unlinked) Entries() []models.Entry                          { return nil }

// product is one term f_s g_x of the chain rule.
type product struct {
	models.Entry     // the output of f and the input of g
	f, g         int // the entries that are multiplied
	slot         int // see coupled
}

// chainRule lists the products for an f whose sums follow the given number of inputs.
func chainRule(f, g models.Function, inputs int) []product {
	var products []product
	for i, outer := range f.Entries() {
		for j, inner := range g.Entries() {
			if outer.Input == inputs+inner.Output {
				products = append(products, product{Entry: models.Entry{Output: outer.Output, Input: inner.Input}, f: i, g: j})
			}
		}
	}
	return products
}

// listEntries lays out the Jacobian.
func (c *coupled) listEntries() {
	var perCell, perLink []models.Entry
	slots := map[models.Entry]int{}
	slot := func(at models.Entry) int {
		list := &perCell
		if at.Input >= len(c.own) {
			list = &perLink
		}
		if _, ok := slots[at]; !ok {
			slots[at], *list = len(*list), append(*list, at)
		}
		return slots[at]
	}
	for e, at := range c.f.Entries() {
		if at.Input < len(c.own) && c.own[at.Input][0] != models.Twist {
			c.direct = append(c.direct, product{Entry: at, f: e, slot: slot(at)})
		}
	}
	for _, p := range chainRule(c.f, c.g, len(c.own)) {
		if len(c.links) > 0 && c.linked[p.Input][0] == models.Twist {
			continue
		}
		p.slot = slot(p.Entry)
		c.products = append(c.products, p)
	}

	c.perCell, c.perLink = len(perCell), len(perLink)
	for _, at := range perLink {
		c.echoSlots = append(c.echoSlots, c.echoes != nil && c.echoes[at.Input])
	}
	for cell := range c.cells {
		for _, at := range perCell {
			c.entries = append(c.entries, models.Entry{Output: c.output(at.Output, cell), Input: c.own[at.Input][cell]})
		}
	}
	for k, l := range c.links {
		for _, at := range perLink {
			c.entries = append(c.entries, models.Entry{Output: c.output(at.Output, l.receiver), Input: c.linked[at.Input][k]})
		}
	}
}

// through returns the link whose sender an entry differentiates by, or -1 for a cell's own input.
func (c *coupled) through(entry int) int {
	if entry < c.cells*c.perCell || entry >= len(c.entries) { // a delay depends only on its cell
		return -1
	}
	if entry -= c.cells * c.perCell; c.echoSlots[entry%c.perLink] {
		return -1
	}
	return entry / c.perLink
}
