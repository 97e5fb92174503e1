package plan

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// The names of the patterns, in a study and in a result.
const (
	Synchronous = "synchronous"
	Wave        = "wave"
	Clusters    = "clusters"
	Full        = "full"
)

// Pattern is a class of solutions of the model. A single system has one, of the zero shape.
type Pattern struct {
	models.Pattern
	Shape network.Shape
}

// Variables returns those of the reduced system, with the shared ones.
func (p *Pattern) Variables() []string { return p.System.Signature().Variables }

// Numbered reports whether the variables are v_1, v_2, ... for a node's v.
func (p *Pattern) Numbered() bool { return p.Shape.Full || p.Shape.Clusters != nil }

// HasShape reports whether p is the pattern of the shape.
func (p *Pattern) HasShape(shape network.Shape) bool {
	return FormatShape(p.Shape) == FormatShape(shape)
}

type patternKey struct {
	shape    string
	rotating bool
}

// Pattern builds a pattern on its first use: a network that has no
// synchronous state may still be studied in full.
func (m *Model) Pattern(shape network.Shape, rotating bool) (*Pattern, error) {
	if m.Network == nil {
		shape = network.Shape{}
	}
	key := patternKey{FormatShape(shape), rotating}
	m.mu.Lock()
	p, ok := m.patterns[key]
	m.mu.Unlock()
	if !ok {
		sys, err := m.BranchSystem(rotating)
		if err == nil {
			p, err = m.reduce(sys, shape)
		}
		if err != nil {
			return nil, err
		}
		m.mu.Lock()
		defer m.mu.Unlock()
		m.patterns[key] = p
	}
	return &Pattern{p, shape}, nil
}

// BuiltPattern returns a pattern of the network that has the shape, if one has been used.
func (m *Model) BuiltPattern(shape network.Shape) (p models.Pattern, ok bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if p, ok = m.patterns[patternKey{FormatShape(shape), false}]; !ok {
		p, ok = m.patterns[patternKey{FormatShape(shape), true}]
	}
	return p, ok
}

// CheckShape says why a branch of the given kind cannot ask for the shape, if it cannot.
func (m *Model) CheckShape(shape network.Shape, k Kind) error {
	switch {
	case m.Network == nil:
		return errors.New("a pattern needs a [network], and the study has none")
	case shape.Modulation != 0 && k == inFrame[Equilibrium]:
		return errors.New(`modulation goes with kind = "modulated"`)
	case shape.Wave != 0 && k == Equilibrium:
		return errors.New("a wave is a pattern of orbits, not of equilibria")
	}
	return nil
}

// ShapeName returns one of the names of the patterns.
func ShapeName(s network.Shape) string {
	switch {
	case s.Full:
		return Full
	case s.Wave != 0 || s.Modulation != 0:
		return Wave
	case s.Clusters != nil:
		return Clusters
	}
	return Synchronous
}

// FormatShape writes a shape as a study does.
func FormatShape(s network.Shape) string {
	switch name := ShapeName(s); name {
	case Wave:
		if s.Modulation != 0 {
			return fmt.Sprintf("{ wave = %d, modulation = %d }", s.Wave, s.Modulation)
		}
		return fmt.Sprintf("{ wave = %d }", s.Wave)
	case Clusters:
		return fmt.Sprintf("{ clusters = %s }", strings.ReplaceAll(fmt.Sprint(s.Clusters), " ", ", "))
	default:
		return strconv.Quote(name)
	}
}
