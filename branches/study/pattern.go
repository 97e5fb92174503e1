package study

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// The names of the patterns, in a study and in a result.
const (
	synchronous = "synchronous"
	wave        = "wave"
	clusters    = "clusters"
	full        = "full"
)

// pattern is a class of solutions of the model. A single system has one, of the zero shape.
type pattern struct {
	models.Pattern
	shape network.Shape
}

func (p *pattern) variables() []string { return p.System.Signature().Variables }

// numbered reports whether the variables are v_1, v_2, ... for a node's v.
func (p *pattern) numbered() bool { return p.shape.Full || p.shape.Clusters != nil }

func (p *pattern) is(shape network.Shape) bool { return spellShape(p.shape) == spellShape(shape) }

// pattern builds a pattern on its first use: a network that has no
// synchronous state may still be studied in full.
func (m *model) pattern(shape network.Shape) (*pattern, error) {
	if m.network == nil {
		return &pattern{Pattern: m.single}, nil
	}
	p, ok := m.built(shape)
	if !ok {
		var err error
		if p, err = m.network.Pattern(m.node, shape); err != nil {
			return nil, err
		}
		m.mu.Lock()
		defer m.mu.Unlock()
		m.patterns[spellShape(shape)] = p
	}
	return &pattern{p, shape}, nil
}

func (m *model) built(shape network.Shape) (models.Pattern, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	p, ok := m.patterns[spellShape(shape)]
	return p, ok
}

// born returns the default shape of a branch in one parameter that starts at an event of parent.
func (m *model) born(parent *plan, e branches.Event) network.Shape {
	p, k := parent.pattern, typeOf(e.Kind).seenFrom(parent).kind
	if m.network == nil || k == branches.Mark {
		return p.shape
	}
	return m.network.Born(p.shape, p.Modes[e.Mode], e.Critical, k == hopf)
}

// checkShape says why a branch of the given kind cannot ask for the shape, if it cannot.
func (m *model) checkShape(shape network.Shape, k kind) error {
	switch {
	case m.network == nil:
		return errors.New("a pattern needs a [network], and the study has none")
	case shape.Wave != 0 && k == equilibrium:
		return errors.New("a wave is a pattern of orbits, not of equilibria")
	}
	return nil
}

// readPattern returns nil if there is no key.
func (s *Study) readPattern(r *reader, n *node, k kind) *pattern {
	if n == nil {
		return nil
	}
	shape := readShape(r, n)
	if err := s.model.checkShape(shape, k); err != nil {
		r.fail(n, err.Error())
	}
	return s.reduce(r, n, shape)
}

func readShape(r *reader, n *node) (shape network.Shape) {
	const forms = "{ wave = 1 } or { clusters = [2, 3] }"
	switch {
	case n.text == wave || n.text == clusters:
		r.fail(n, fmt.Sprintf("the pattern %q takes a value; write pattern = %s", n.text, forms))
	case n.shape != aTable:
		shape.Full = r.choice(n, synchronous, full) == full
	case !r.table(n, patternSection):
	case len(n.items) != 1:
		r.fail(n, "a pattern has one key; write pattern = "+forms)
	case n.get(wave) != nil:
		shape.Wave = r.integer(n.get(wave), 0, math.MaxInt32)
	case r.is(n.get(clusters), aList, "clusters = [2, 3]"):
		for _, size := range n.get(clusters).items {
			shape.Clusters = append(shape.Clusters, r.integer(size, 1, math.MaxInt32))
		}
		if shape.Clusters == nil {
			r.fail(n, "clusters is empty; give the size of each, as in clusters = [2, 3]")
		}
	}
	return shape
}

// reduce returns the pattern that the key n asks for. Where there is no key, a fault is the network's.
func (s *Study) reduce(r *reader, n *node, shape network.Shape) *pattern {
	if r.err != nil {
		return nil
	}
	p, err := s.model.pattern(shape)
	switch {
	case err != nil && n != nil:
		r.fail(n, err.Error())
	case err != nil:
		r.fail(s.model.table, err.Error())
	}
	return p
}

// spellShape writes a shape as a study does.
func spellShape(s network.Shape) string {
	switch p := exportShape(s); p.Name {
	case wave:
		return fmt.Sprintf("{ wave = %d }", p.Wave)
	case clusters:
		return fmt.Sprintf("{ clusters = %s }", strings.ReplaceAll(fmt.Sprint(p.Clusters), " ", ", "))
	default:
		return quote(p.Name)
	}
}

func exportShape(s network.Shape) result.Pattern {
	p := result.Pattern{Name: synchronous, Wave: s.Wave, Clusters: s.Clusters}
	switch {
	case s.Full:
		p.Name = full
	case s.Wave != 0:
		p.Name = wave
	case s.Clusters != nil:
		p.Name = clusters
	}
	return p
}
