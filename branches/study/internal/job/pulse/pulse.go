// Package pulse is the job of the [pulse] table: a network of pulse-coupled oscillators, run from event to event.
package pulse

import (
	"context"
	"fmt"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/schedule"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models/pulse"
)

var (
	section         = source.Section{Name: "[pulse]", Keys: []string{"current", "potential", "strength", "delay", "time", "spread", "phases", "seed", "perturbation", "stimulus", "spikes", "trace"}}
	stimulusSection = source.Section{Name: "stimulus = [{ ... }]", Keys: []string{"time", "pulse", "kick"}}
	traceSection    = source.Section{Name: "trace = { ... }", Keys: []string{"nodes", "time", "sample"}}
)

// Kind registers the job.
var Kind = job.Kind{Key: "pulse", Section: section, OwnModel: true, Read: read}

type pulseJob struct {
	table *source.Value // nil if the study has none, and then so are the oscillators
	*oscillators
}

// oscillators is the [pulse] table.
type oscillators struct {
	network  *pulse.Network
	run      pulse.Run
	coupling string // in words

	perturbation []float64
	operator     *pulse.Operator // nil without a perturbation
}

func (j pulseJob) Describe(d *job.Description) {
	if j.table != nil {
		d.Add("pulse", j.describe())
	}
}

func (p *oscillators) describe() string {
	text := fmt.Sprintf("%s, time %g", p.coupling, p.run.Time)
	var times []string
	for _, x := range p.run.Stimuli {
		times = append(times, fmt.Sprintf("%g", x.Time))
	}
	if times != nil {
		text += ", stimuli at " + plan.List(times)
	}
	if p.operator != nil {
		text += ", with a stability operator"
	}
	return text
}

// Start begins again if an earlier run was left unfinished. The old record stands until then.
func (j pulseJob) Start(run *job.Run) schedule.Queue {
	if j.table == nil {
		return schedule.AtLast()
	}
	record := func(p *result.Pulse) { run.Record(func(res *result.Result) { res.Pulse = p }) }
	if record(run.Earlier.Records.Pulse); j.Status(&run.Earlier.Records) == job.Finished {
		return schedule.AtLast()
	}
	return schedule.AtLast(func(ctx context.Context) {
		defer job.OnPanic(func(f result.Failure) { record(&result.Pulse{Failure: f}) })
		record(j.compute(ctx))
	})
}

func (pulseJob) Store(to *result.Result, from job.State) { to.Pulse = from.Records.Pulse }

func (pulseJob) Restore(to *job.State, from *result.Result) error {
	to.Records.Pulse = from.Pulse
	return nil
}

func (pulseJob) Status(res *result.Result) job.Status {
	if res.Pulse == nil {
		return job.Absent
	}
	return job.StatusOf(res.Pulse.Failure)
}

func (j pulseJob) Write(w *source.Writer, _ job.State) { w.Table(section.Name, j.table) }
