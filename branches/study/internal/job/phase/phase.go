// Package phase is the job of the [phase] table: the reduction of a weakly coupled network to its phases.
package phase

import (
	"context"
	"fmt"

	"github.com/contin-dde/contin/bifurcation/phase"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/schedule"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

var section = source.Section{Name: "[phase]", Keys: []string{"strength", "delay", "start", "delays"}}

// Kind registers the job.
var Kind = job.Kind{Key: "phase", Section: section, Read: read}

type phaseJob struct {
	table *source.Value // nil if the study has none, and then so is the reduction
	*reduction
}

// reduction is the [phase] table.
type reduction struct {
	phase.Coupling
	model  *plan.Model
	start  []float64
	delays []float64 // at which the synchronous frequencies are wanted
}

func (p *reduction) name(parameter int) string { return p.Node.Signature().Parameters[parameter] }

func (j phaseJob) Describe(d *job.Description) {
	if j.table != nil {
		d.Add("phase", j.describe())
	}
}

func (p *reduction) describe() string {
	return fmt.Sprintf("per unit of %s, over one period of %[2]s; synchronous frequencies at %[2]s = %g", p.name(p.Strength), p.name(p.Delay), p.delays)
}

// Start begins again if an earlier run left the reduction unfinished. The old record stands until then.
func (j phaseJob) Start(run *job.Run) schedule.Queue {
	if j.table == nil {
		return schedule.AtLast()
	}
	record := func(p *result.Phase) { run.Record(func(res *result.Result) { res.Phase = p }) }
	if record(run.Earlier.Records.Phase); j.Status(&run.Earlier.Records) == job.Finished {
		return schedule.AtLast()
	}
	return schedule.AtLast(func(ctx context.Context) {
		defer job.OnPanic(func(f result.Failure) { record(&result.Phase{Failure: f}) })
		record(j.compute(ctx))
	})
}

func (phaseJob) Store(to *result.Result, from job.State) { to.Phase = from.Records.Phase }

func (phaseJob) Restore(to *job.State, from *result.Result) error {
	to.Records.Phase = from.Phase
	return nil
}

func (phaseJob) Status(res *result.Result) job.Status {
	if res.Phase == nil {
		return job.Absent
	}
	return job.StatusOf(res.Phase.Failure)
}

func (j phaseJob) Write(w *source.Writer, _ job.State) { w.Table(section.Name, j.table) }
