package branch

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
)

// Holds reports whether x lies in r.
func (r Range) Holds(x float64) bool { return r.Low <= x && x <= r.High }

// With returns the parameters with that of r at x.
func (r Range) With(parameters []float64, x float64) []float64 {
	p := slices.Clone(parameters)
	p[r.Parameter] = x
	return p
}

// Place names the values of the parameters that have the given ranges.
func Place(sys models.System, parameters []float64, ranges ...Range) string {
	var words []string
	for _, r := range ranges {
		words = append(words, fmt.Sprintf("%s = %.8g", sys.Signature().Parameters[r.Parameter], parameters[r.Parameter]))
	}
	return strings.Join(words, ", ")
}

// Exists reports whether o names an event.
func (o Origin) Exists() bool {
	if o.Branch == nil || o.Event < 0 {
		return false
	}
	if o.End {
		return o.Event < len(o.Branch.Ends) && o.Branch.Ends[o.Event].Solution != nil
	}
	return o.Event < len(o.Branch.Events)
}

// EventAt returns the event that o names.
func EventAt(o Origin) Event {
	if o.End {
		return *o.Branch.Ends[o.Event].Solution
	}
	return o.Branch.Events[o.Event]
}

// Orbit returns the orbit of an event that has a Profile.
func (e Event) Orbit() collocation.Orbit {
	return collocation.Orbit{Profile: *e.Profile, Period: e.Period, Parameters: e.Parameters}
}

// CellDim returns the number of variables of one cell.
func CellDim(p models.Pattern) int { return len(models.Variables(p.System)) / max(1, len(p.Cells)) }

// HopfEvent returns a tangential Hopf point.
func HopfEvent(parameters, state []float64, omega float64) *Event {
	return &Event{Point: Point{Parameters: parameters, State: state, Omega: omega}, Kind: bifurcation.Hopf, Critical: complex(0, omega), Repeated: 1}
}

// Move applies the symmetry of the frame to each cell of x. See models.Symmetry.
func Move(p models.Pattern, x []float64, phi float64, linear bool) {
	for cell := range slices.Chunk(x[:len(models.Variables(p.System))], CellDim(p)) {
		models.StructureOf(p.System).Frame.Move(cell, phi, linear)
	}
}

// Wind gives p the Winding of an orbit whose variables gain the given advance, which may be nil, and have the given periods.
func (p *Point) Wind(advance, angles []float64) {
	if advance == nil {
		return
	}
	p.Winding = make([]int, len(advance))
	for v, gain := range advance {
		if gain != 0 {
			p.Winding[v], p.Min[v], p.Max[v] = int(math.Round(gain/angles[v])), 0, math.Abs(gain)
		}
	}
}
