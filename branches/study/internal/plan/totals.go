package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Declared returns the names of the parameters that the study has written. Those that hold other totals follow them.
func (m *Model) Declared() []string { return m.Parameters.Names[:len(m.Parameters.Names)-m.added] }

// addTotals adds the parameters that the system has beyond those of the study.
func (m *Model) addTotals() {
	p := &m.Parameters
	for _, name := range m.System.Signature().Parameters[len(p.Names):] {
		m.Open = append(m.Open, len(p.Names))
		p.Names, p.Values, m.added = append(p.Names, name), append(p.Values, 0), m.added+1
	}
}

// totalSpread is the relative difference up to which nodes have the same total: that of twelve digits in each term, with a margin.
const totalSpread = 1e-9

// TakeTotals gives the parameters in open, which must be 0, the values that the totals have on a constant history.
// If that gives a total no one value, it takes the first, and returns an error.
func (p *Pattern) TakeTotals(parameters []float64, open []int, state []float64) (err error) {
	integrals, names := models.StructureOf(p.System).Integrals, p.System.Signature().Parameters
	var taken []int
	for j, value := range models.TotalsAt(p.System, parameters, state) {
		switch h := integrals[j]; {
		case !slices.Contains(open, h.Parameter):
		case !linalg.Finite(value):
			err = fmt.Errorf("the total %s is %g at start; choose another start, or give %s a value under [parameters]", h.Formula, value, names[h.Parameter])
		case !slices.Contains(taken, h.Parameter):
			parameters[h.Parameter], taken = value, append(taken, h.Parameter)
		case math.Abs(value-parameters[h.Parameter]) > totalSpread*max(math.Abs(value), slices.Max(state), -slices.Min(state)):
			err = fmt.Errorf("start gives the total %s the value %g in one part of the network and %g in another, and all must have the same; "+
				"change start, or give %s a value under [parameters]", h.Formula, parameters[h.Parameter], value, names[h.Parameter])
		}
	}
	return err
}
