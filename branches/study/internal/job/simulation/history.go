package simulation

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/simulate"
)

// A random kick is relative to the size of each variable, unless that is no more than the error of the solution.
const (
	zeroState    = 1e-12 // below it the whole state is zero, but for rounding
	zeroVariable = 1e-9  // below this share of the largest variable, one is zero, but for the error of the corrector
)

// startEvent is the event that a simulation starts on.
type startEvent struct {
	*branch.Event
	pattern models.Pattern
}

// history returns the solution at every node, with the phase 0 at the time start. A forced one keeps in step with its forcing.
func (f *startEvent) history(m *plan.Model, start float64) (history []simulate.Signal) {
	dim := len(models.Variables(m.System))
	if models.StructureOf(m.System).Forced {
		start = 0
	}
	for v := range dim {
		for i := range m.Nodes() {
			cell, phase := 0, 0.0
			if f.pattern.Place != nil {
				cell, phase = f.pattern.Place(i)
			}
			if frame := models.StructureOf(f.pattern.System).Frame; frame != nil {
				s := &rotatingSignal{startEvent: f, frame: frame, x: make([]float64, len(f.pattern.System.Signature().Variables)), first: cell * dim, v: v, origin: start}
				if f.pattern.Twist != nil {
					s.twist = f.pattern.Twist(i)
				}
				history = append(history, s)
			} else if f.Profile == nil {
				history = append(history, simulate.Constant(f.State[cell*dim+v]))
			} else {
				history = append(history, &orbitSignal{*f.Profile, make([]float64, cell*dim+v+1), start - phase*f.Period, f.Period})
			}
		}
	}
	return history
}

// orbitSignal is one variable of an orbit: the last of x.
type orbitSignal struct {
	profile        collocation.Profile
	x              []float64
	origin, period float64
}

func (o *orbitSignal) At(t float64) float64 {
	o.profile.At(o.x, (t-o.origin)/o.period)
	return o.x[len(o.x)-1]
}

func (*orbitSignal) Resolve(_, b float64) (until float64, jumps bool) { return b, false }

// rotatingSignal is the variable v of one node of a solution in a frame. Those of its cell begin at first.
type rotatingSignal struct {
	*startEvent
	frame         *models.Symmetry
	x             []float64
	first, v      int
	origin, twist float64
}

func (s *rotatingSignal) At(t float64) float64 {
	if copy(s.x, s.State); s.Profile != nil {
		s.Profile.At(s.x, (t-s.origin)/s.Period)
	}
	frequency := s.x[len(models.Variables(s.pattern.System))]
	s.frame.Move(s.x[s.first:], frequency*(t-s.origin)+s.twist, false)
	return s.x[s.first+s.v]
}

func (*rotatingSignal) Resolve(_, b float64) (until float64, jumps bool) { return b, false }

func (r signalReader) history(table *source.Value, parameters []float64) (history []simulate.Signal) {
	variables := models.Variables(r.Model.System)
	var missing []string
	for v, row := range r.table(table, "variable", variables, false) {
		row = widen(row, r.Model.Nodes())
		switch memory := r.Model.Memory(); {
		case memory.IsAlgebraic(v) && !r.Model.Remembered(v): // only a first guess
			for i := range row {
				row[i] = cmp.Or(row[i], simulate.Signal(simulate.Constant(0)))
			}
		case memory.IsAuxiliary(v) && slices.Contains(row, nil) && missing == nil && r.Err() == nil:
			if row[0] = newTermSignal(r.Model, parameters, v, history[:slices.Index(memory.Algebraic, true)]); row[0] == nil {
				r.Fail(table, fmt.Sprintf("history has no value for %s, which stands for a sum or a further delay within an integrand; give it the past of that term, at every node", variables[v]))
			}
		}
		if slices.Contains(row, nil) && expr.ParseComponent(variables[v]).Order == 0 {
			missing = append(missing, variables[v])
		}
		history = append(history, row...)
	}
	if missing != nil {
		r.Fail(table, fmt.Sprintf("history has no value for %s; every variable needs one, at every node", plan.List(missing)))
	}
	return history
}

// kick reads a displacement of each variable, or a size for a random one.
// That is relative to the variable's amplitude on an orbit, and otherwise to its value.
func (r signalReader) kick(n *source.Value, p simulate.Problem, from *startEvent) []float64 {
	if n == nil || n.Type == source.Table {
		return r.numbers(n)
	}
	size, nodes := r.Number(n), r.Model.Nodes()
	if r.Err() != nil || p.History == nil {
		return nil
	}
	units := make([]float64, len(p.History)/nodes)
	for k, signal := range p.History {
		units[k/nodes] = max(units[k/nodes], math.Abs(signal.At(p.Start)))
	}
	if from != nil && from.Profile != nil {
		clear(units)
		for v := range len(from.Max) - models.StructureOf(from.pattern.System).Shared() {
			units[v%len(units)] = max(units[v%len(units)], from.Max[v]-from.Min[v])
		}
	}
	if first := slices.Index(r.Model.Memory().Algebraic, true); first == 0 {
		r.Fail(n, "kick displaces differential variables, and all of these are algebraic; give a history instead")
	} else if first > 0 {
		clear(units[first:])
	}
	kick, largest := make([]float64, len(p.History)), slices.Max(units)
	for k := range kick {
		unit := units[k/nodes]
		if largest < zeroState {
			unit = 1
		} else if unit < zeroVariable*largest {
			unit = largest
		}
		if !r.Model.Memory().IsAlgebraic(k / nodes) {
			kick[k] = size * unit * (2*r.random("kick", k) - 1)
		}
	}
	return kick
}
