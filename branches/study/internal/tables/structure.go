package tables

import (
	"fmt"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models"
)

// readPeriod reads the key period of [model], once that is compiled.
func (r *Reader) readPeriod(n *source.Value) {
	if n == nil || r.Err() != nil {
		return
	}
	if r.Model.Period = n.Text; n.Type != source.String {
		r.Model.Period = source.FormatNumber(r.Positive(n))
	}
	if !models.StructureOf(r.Model.System).Forced {
		r.Fail(n, "period is that of a forcing, and the equations have no t outside a delay; remove the key")
	} else if _, err := r.Model.BranchSystem(false); err != nil && n.Type == source.String {
		r.FailIn(n, err)
	} else if err != nil {
		r.Fail(n, err.Error())
	}
}

// Structure fails at the key n unless the model has what the kind of p needs: a forcing that is periodic, and a symmetry to rotate with.
func (r *Reader) Structure(n *source.Value, p *plan.BranchPlan) {
	if r.Err() != nil {
		return
	}
	if _, err := r.Model.BranchSystem(p.Rotating); err != nil {
		r.Fail(n, err.Error())
	} else if models.StructureOf(r.Model.System).Forced && p.Kind == plan.Equilibrium {
		r.Fail(n, fmt.Sprintf("the equations depend on t, so no solution is at rest; use kind = %q, which takes constant solutions too", p.Word(plan.Periodic)))
	}
}

// Subharmonic reads that key of p, which has a start of its own.
func (r *Reader) Subharmonic(n *source.Value, p *plan.BranchPlan) {
	if p.Subharmonic = r.Integer(n, 1, plan.MaxSubharmonic); n != nil && !models.StructureOf(r.Model.System).Forced {
		r.Fail(n, "subharmonic counts periods of a forcing, and the equations have no t outside a delay; remove the key")
	}
}
