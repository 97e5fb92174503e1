package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
)

// DescribeStructure says what was found in the equations, in lines of the form "heading: text".
// The starts are the branches and charts that begin at a state or a search.
func (m *Model) DescribeStructure(starts []*BranchPlan) (lines []string) {
	if m.System == nil {
		return nil
	}
	s := models.StructureOf(m.System)
	for _, h := range s.Integrals {
		lines = append(lines, "conserved: "+m.describeTotal(h, starts))
	}
	return slices.Concat(m.describeMemory(), lines, m.describeAngles(s.Angles), m.describeSymmetries(s.Forced), m.describeForcing(s.Forced))
}

func (m *Model) describeAngles(periods []float64) []string {
	var words []string
	for v, name := range models.Variables(m.System) {
		switch {
		case periods == nil || periods[v] == 0:
		case periods[v] == 2*math.Pi:
			words = append(words, name)
		default:
			words = append(words, fmt.Sprintf("%s (of period %.8g)", name, periods[v]))
		}
	}
	if words == nil {
		return nil
	}
	return []string{"angles: " + List(words)}
}

// Symmetry returns that of the equations, or nil unless they have just one.
func (m *Model) Symmetry() *models.Symmetry {
	if all := m.symmetries(); len(all) == 1 {
		return &all[0]
	}
	return nil
}

func (m *Model) describeSymmetries(forced bool) (lines []string) {
	all := m.symmetries()
	for _, s := range all {
		text := "symmetry: " + s.Describe(models.Variables(m.System))
		if m.Network != nil {
			text += ", in all nodes alike"
		}
		switch {
		case len(all) > 1: // a frame follows only one
		case forced:
			text += fmt.Sprintf("; kind = %q follows solutions that move with it", inFrame[Periodic])
		default:
			text += fmt.Sprintf("; kind = %q follows solutions that move with it", inFrame[Equilibrium])
		}
		lines = append(lines, text)
	}
	return lines
}

func (m *Model) describeForcing(forced bool) []string {
	if !forced {
		return nil
	}
	sys, err := m.BranchSystem(false)
	if err != nil {
		return []string{"forcing: no period is found, so it can only be simulated"}
	}
	values := m.Parameters.Values
	period := models.ForcingPeriod(sys, values)
	var causes []string
	for k, x := range values {
		other := slices.Clone(values)
		if other[k] = math.Phi*x + 1; models.ForcingPeriod(sys, other) != period {
			causes = append(causes, fmt.Sprintf("%s = %g", m.Parameters.Names[k], x))
		}
	}
	text := fmt.Sprintf("forcing: period %.8g", period)
	if causes != nil {
		text += " at " + List(causes)
	}
	return []string{text}
}

func (m *Model) describeTotal(h models.Integral, starts []*BranchPlan) string {
	text := h.Formula
	if h.Exchanged {
		text = "the mean over the nodes of " + text
	} else if m.Network != nil {
		text = "in each node, " + text
	}
	var values, places []string
	for _, p := range starts {
		if p.Vary.Index(h.Parameter) < 0 {
			value := fmt.Sprintf("%.8g", p.Parameters[h.Parameter])
			values, places = append(values, value), append(places, value+" on "+p.Name)
		}
	}
	switch varied := len(values) < len(starts); {
	case values == nil:
	case !varied && len(slices.Compact(values)) == 1:
		text += " = " + values[0]
	default:
		text += " = " + strings.Join(places, ", ")
	}
	return fmt.Sprintf("%s (%s)", text, m.Parameters.Names[h.Parameter])
}
