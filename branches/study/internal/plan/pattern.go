package plan

import (
	"errors"
	"fmt"
	"slices"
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
	Balanced    = "balanced"
	Partition   = "partition"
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
func (p *Pattern) Numbered() bool { return p.Shape.Full || p.Shape.Clusters != nil || p.Partitioned() }

// Partitioned reports whether p is a balanced partition: the coarsest, or one that is given.
func (p *Pattern) Partitioned() bool { return p.Shape.Balanced || p.Shape.Partition != nil }

// Members returns the nodes of each cluster of a partition, counted from first; or nil.
func (p *Pattern) Members(first int) [][]int {
	if !p.Partitioned() {
		return nil
	}
	members := make([][]int, len(p.Cells))
	for i := range p.Nodes {
		cell, _ := p.Place(i)
		members[cell] = append(members[cell], first+i)
	}
	return members
}

// Holds reports whether the solutions of parent are among those of p.
func (p *Pattern) Holds(parent *Pattern) bool {
	if !p.Partitioned() && !parent.Partitioned() || ShapeName(parent.Shape) == Wave {
		return p.Shape.Contains(parent.Shape)
	}
	for i := range p.Nodes {
		cell, _ := p.Place(i)
		own, _ := parent.Place(i)
		if first, _ := parent.Place(p.Cells[cell]); own != first {
			return false
		}
	}
	return true
}

// Stays reports whether p has no other solutions than parent, given that it holds those.
func (p *Pattern) Stays(parent *Pattern) bool {
	if p.Partitioned() || parent.Partitioned() {
		return len(p.Cells) == len(parent.Cells) && ShapeName(p.Shape) != Wave
	}
	return p.HasShape(parent.Shape)
}

// HasShape reports whether p is the pattern of the shape.
func (p *Pattern) HasShape(shape network.Shape) bool {
	return WriteShape(p.Shape) == WriteShape(shape)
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
	key := patternKey{WriteShape(shape), rotating}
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
	out := &Pattern{p, shape}
	if shape.Partition != nil { // one form for all the ways to write it
		out.Shape.Partition = out.Members(0)
	}
	return out, nil
}

// BuiltPattern returns a pattern of the network that has the shape, if one has been used.
func (m *Model) BuiltPattern(shape network.Shape) (p models.Pattern, ok bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if p, ok = m.patterns[patternKey{WriteShape(shape), false}]; !ok {
		p, ok = m.patterns[patternKey{WriteShape(shape), true}]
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
	case s.Balanced:
		return Balanced
	case s.Partition != nil:
		return Partition
	}
	return Synchronous
}

// FormatShape is WriteShape for a message. It leaves out the end of a long partition.
func FormatShape(s network.Shape) string {
	const most = 120 // about a line
	text := WriteShape(s)
	if s.Partition != nil && len(text) > most {
		return text[:strings.LastIndexByte(text[:most], ' ')] + " ... }"
	}
	return text
}

// WriteShape writes a shape as a study does.
func WriteShape(s network.Shape) string {
	switch name := ShapeName(s); name {
	case Wave:
		if s.Modulation != 0 {
			return fmt.Sprintf("{ wave = %d, modulation = %d }", s.Wave, s.Modulation)
		}
		return fmt.Sprintf("{ wave = %d }", s.Wave)
	case Clusters:
		return fmt.Sprintf("{ clusters = %s }", strings.ReplaceAll(fmt.Sprint(s.Clusters), " ", ", "))
	case Partition:
		return fmt.Sprintf("{ partition = %s }", strings.ReplaceAll(fmt.Sprint(Renumbered(s.Partition, 1)), " ", ", "))
	default:
		return strconv.Quote(name)
	}
}

// Renumbered returns the clusters with a number added to each node: users count from 1, and a network from 0.
func Renumbered(clusters [][]int, by int) (out [][]int) {
	for _, nodes := range clusters {
		moved := make([]int, len(nodes))
		for k, i := range nodes {
			moved[k] = i + by
		}
		out = append(out, moved)
	}
	return out
}

// DescribePartitions has a line for each distinct one in which some branches start.
func (m *Model) DescribePartitions(starts []*BranchPlan) (lines []string) {
	for _, p := range starts {
		if p.Pattern != nil && p.Pattern.Partitioned() {
			if line := m.describePartition(p.Pattern); !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// describePartition lists the clusters of p by their nodes, and counts its transversal modes.
func (m *Model) describePartition(p *Pattern) string {
	var clusters []string
	for c, nodes := range p.Members(0) {
		var words []string
		for k := 0; k < len(nodes); k++ {
			first, word := k, strconv.Itoa(nodes[k]+1)
			for m.Network.Names() == nil && k+1 < len(nodes) && nodes[k+1] == nodes[k]+1 {
				k++
			}
			switch names := m.Network.Names(); {
			case names != nil:
				word = strconv.Quote(names[nodes[k]])
			case k > first+1:
				word += fmt.Sprintf(" to %d", nodes[k]+1)
			default:
				k = first
			}
			words = append(words, word)
		}
		clusters = append(clusters, fmt.Sprintf("%d = {%s}", c+1, List(words)))
	}
	text, widest := "clusters "+List(clusters), 0
	for _, mode := range p.Modes[1:] {
		widest = max(widest, mode.Dim)
	}
	if widest == 0 {
		return text + "; no two nodes are alike, so this is the full network"
	}
	return text + fmt.Sprintf("; transversal modes: %d; variables in the largest: %d", len(p.Modes)-1, widest)
}
