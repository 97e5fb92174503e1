package tables

import (
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/decimal"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// readTotals reads the key totals of [model].
func (r *Reader) readTotals(table *source.Value) (totals []expr.Total) {
	if !r.Is(table, source.Table, `totals = { N = "S + I + R" }`) {
		return nil
	}
	for _, n := range table.Items {
		if !source.IsName(n.Key) {
			r.Fail(n, fmt.Sprintf("%q cannot name a total; use letters, digits and _, and start with a letter", n.Key))
		}
		totals = append(totals, expr.Total{Name: n.Key, Formula: r.Text(n)})
	}
	return totals
}

// failInTotal reports err at its place in the key totals, if it has one there.
func (r *Reader) failInTotal(table *source.Value, err error) {
	if e, ok := errors.AsType[*expr.TotalError](err); ok {
		r.FailIn(table.Get(e.Name), e.Err)
	}
}

// totalDigits drops the rounding of a sum: 1 for 0.3 + 0.1 + 0.6.
const totalDigits = 15

// startTotals gives p the totals that have no value in the study or in its own table: those of its start.
func (r *Reader) startTotals(table *source.Value, p *plan.BranchPlan) {
	open := slices.DeleteFunc(slices.Clone(r.Model.Open), func(k int) bool { return table.Get("set").Get(r.Model.Parameters.Names[k]) != nil })
	var err error
	if p.Start != nil {
		parameters := slices.Clone(p.Parameters)
		for _, vary := range p.Vary {
			if k := vary.Parameter; !slices.Contains(open, k) {
				parameters[k] = min(max(parameters[k], vary.Low), vary.High)
			}
		}
		err = p.Pattern.TakeTotals(parameters, open, p.Start)
		for _, k := range open {
			p.Parameters[k] = decimal.Significant(parameters[k], totalDigits)
		}
	}
	for _, h := range models.StructureOf(r.Model.System).Integrals {
		switch i := p.Vary.Index(h.Parameter); {
		case p.Start != nil || !slices.Contains(open, h.Parameter):
		case i >= 0:
			p.Parameters[h.Parameter] = p.Vary[i].Low + (p.Vary[i].High-p.Vary[i].Low)/2
		case err == nil:
			err = fmt.Errorf("the equations conserve %s, and search does not say at which value; write %s = ... under [parameters], or add a start that has it",
				h.Formula, r.Model.Parameters.Names[h.Parameter])
		}
	}
	if err != nil && r.File().Stored == nil { // a result may be older than the search for totals, and must still open
		r.Fail(table, err.Error())
	}
}
