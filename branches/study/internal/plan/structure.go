package plan

import (
	"fmt"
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
	return lines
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
