package network

import (
	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

// switched is a node whose field or link has jumps or corners.
type switched interface {
	LinkSwitches() models.Function
	SwitchKinds() []relay.Kind
}

// switchesOf returns nil if the node is smooth.
func switchesOf(node models.Node) switched {
	if s, ok := node.(switched); ok && len(s.SwitchKinds()) > 0 {
		return s
	}
	return nil
}

// maxSwitches bounds the switching functions that a mesh is to follow, since the work grows as their square.
const maxSwitches = 1000

// Switches implements the method that models.Switches asks for.
func (c *composite) Switches() models.Function {
	if n := len(c.kinds); n == 0 || n > maxSwitches {
		return nil
	}
	return c.switches
}

// ClassifiedSwitches returns the switching functions, however many they are, and their kinds; or nil.
func (c *composite) ClassifiedSwitches() (models.Function, []relay.Kind) {
	if len(c.kinds) == 0 {
		return nil, nil
	}
	return c.switches, c.kinds
}

// listSwitches lists those of each cell, and then those of each link.
func (c *composite) listSwitches() {
	node, f := switchesOf(c.node), c.field
	if node == nil {
		return
	}
	// Links that cancel leave no jump in the cell, from which a mode could take its own.
	cancel := false
	for k := 1; k < len(f.links); k++ {
		a, b := f.links[k-1], f.links[k]
		a.weight = -a.weight
		cancel = cancel || a == b
	}
	kinds := node.SwitchKinds()
	add := func(part *coupled) {
		c.switches.add(part)
		for range part.cells {
			for _, kind := range kinds[:part.f.Outputs()] {
				if kind == relay.LinearJump && cancel {
					kind = relay.OrderedJump
				}
				c.kinds = append(c.kinds, kind)
			}
		}
		kinds = kinds[part.f.Outputs():]
	}
	if g := models.Switches(c.node); g != nil {
		add(f.beside(g))
	}
	if g := node.LinkSwitches(); g != nil && len(f.links) > 0 {
		add(&coupled{f: g, g: unlinked{}, cells: len(f.links), links: f.links, own: f.linked, atCells: f.atLinks})
	}
}

// stacked is the function whose outputs are those of each part in turn.
type stacked struct {
	parts   []*coupled
	entries []models.Entry
}

// add lays out the Jacobian of a further part.
func (s *stacked) add(part *coupled) {
	part.listEntries()
	first := s.Outputs()
	for _, at := range part.entries {
		s.entries = append(s.entries, models.Entry{Output: first + at.Output, Input: at.Input})
	}
	s.parts = append(s.parts, part)
}

func (s stacked) Entries() []models.Entry { return s.entries }

func (s stacked) Outputs() (n int) {
	for _, part := range s.parts {
		n += part.Outputs()
	}
	return n
}

func (s stacked) Eval(y, u [][]float64, p []float64) {
	for _, part := range s.parts {
		part.Eval(y, u, p)
		y = y[part.Outputs():]
	}
}

func (s stacked) Jacobian(y, a, u [][]float64, p []float64) {
	for _, part := range s.parts {
		part.Jacobian(y, a, u, p)
		y, a = y[part.Outputs():], a[len(part.entries):]
	}
}

func (s stacked) Sensitivity(dy, u [][]float64, p []float64, k int) {
	for _, part := range s.parts {
		part.Sensitivity(dy, u, p, k)
		dy = dy[part.Outputs():]
	}
}
