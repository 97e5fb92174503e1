package tables

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// box reads the key search, which has a range for each variable of the pattern.
func (r *Reader) box(table *source.Value, p *plan.Pattern) *equilibrium.Box {
	if !r.Is(table, source.Table, fmt.Sprintf("search = { %s = [0, 10] }", expr.ParseComponent(r.Model.System.Signature().Variables[0]).Name)) {
		return nil
	}
	read := func(n *source.Value) []float64 {
		ends := r.Numbers(n, "[low, high]")
		if len(ends) != 2 || !(ends[0] < ends[1]) || !linalg.Finite(ends[1]-ends[0]) {
			r.Fail(n, n.Name()+" must be two numbers, [low, high], with low below high")
		}
		return ends
	}
	values, missing := r.byVariable(table, p, "search", func(e entry) { read(e.Value) })
	frame := models.StructureOf(p.System).Frame
	if frame != nil && values[len(values)-1].Value == nil {
		missing = append(missing, "frequency")
	}
	if len(missing) > 0 {
		r.Fail(table, fmt.Sprintf("search has no range for %s; every variable needs one, and a wide one will do", plan.List(missing)))
	}
	if r.Err() != nil {
		return nil
	}
	box := new(equilibrium.Box)
	for _, e := range values {
		ends := []float64{-1, 1} // for a derivative that is left out, which is 0 at rest, or an integral, which follows from the others
		if e.Value != nil {
			ends = read(e.Value)
		}
		box.Low, box.High = append(box.Low, ends[0]), append(box.High, ends[1])
	}
	if frame != nil { // the variable that fixes its angle is about 0, whatever was asked
		v := floats.MaxIdx(frame.Gauge())
		box.High[v] = max(box.High[v], -box.Low[v])
		box.Low[v] = -box.High[v]
	}
	return box
}
