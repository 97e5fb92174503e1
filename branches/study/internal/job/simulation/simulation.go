// Package simulation is the job of the [[simulation]] tables: integration in time, from a history or from an event.
package simulation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/schedule"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/internal/memory"
)

var (
	section = source.Section{Name: "[[simulation]]", Keys: []string{
		"name", "time", "sample", "history", "from", "kick", "set", "drive", "noise", "perturb", "seed", "record", "tolerance", "step",
	}}
	perturbSection = source.Section{Name: "perturb = { ... }", Keys: []string{"weights", "delays"}}
	recordSection  = source.Section{Name: "record = { ... }", Keys: []string{"variables", "from"}}
)

// Kind registers the job.
var Kind = job.Kind{Key: "simulation", Section: section, Read: read}

type simulationJob struct {
	reader      *tables.Reader // of the study, with which to read a table again at its event
	simulations []*simulation
}

// simulation is a [[simulation]] table. Its expressions are compiled when it
// runs, since they may use parameters that come from an event.
type simulation struct {
	table        *source.Value
	name         string
	from         *plan.Origin // nil if it has a history
	start, end   float64
	first, every float64 // of the samples
	samples      int
	record       []int // elements of the state
	numbers      int   // in its output
}

// named returns the simulation with the given name, or nil.
func (j *simulationJob) named(name string) *simulation {
	if i := slices.IndexFunc(j.simulations, func(p *simulation) bool { return p.name == name }); i >= 0 {
		return j.simulations[i]
	}
	return nil
}

func (j *simulationJob) Describe(d *job.Description) {
	for _, p := range j.simulations {
		d.Add("simulation", p.describe())
	}
}

func (p *simulation) describe() string {
	text := fmt.Sprintf("%s: t from %g to %g, %d samples of %d variables", p.name, p.start, p.end, p.samples, len(p.record))
	if p.from != nil {
		text += p.from.Describe()
	}
	for _, key := range []string{"kick", "drive", "noise", "perturb"} {
		if p.table.Get(key) != nil {
			text += ", with " + key
		}
	}
	return text
}

// Start runs the simulations last, since they may start on any event. One that an
// earlier run left unfinished begins again, and its old record stands until then.
func (j *simulationJob) Start(run *job.Run) schedule.Queue {
	all := make([]result.Simulation, len(j.simulations)) // without a name until there is one
	record := func(res *result.Result) {
		res.Simulations = slices.DeleteFunc(slices.Clone(all), func(s result.Simulation) bool { return s.Name == "" })
	}
	var tasks []schedule.Task
	for k, p := range j.simulations {
		earlier := run.Earlier.Records.Simulations
		if i := slices.IndexFunc(earlier, func(s result.Simulation) bool { return s.Name == p.name }); i >= 0 {
			if all[k] = earlier[i]; job.StatusOf(all[k].Failure) == job.Finished {
				continue
			}
		}
		finish := func(s result.Simulation) {
			run.Record(func(res *result.Result) {
				all[k] = s
				record(res)
			})
		}
		tasks = append(tasks, func(ctx context.Context) {
			defer job.OnPanic(func(f result.Failure) { finish(result.Simulation{Name: p.name, Failure: f}) })
			defer memory.Reserve(ctx, j.memory(p))()
			finish(p.compute(ctx, run, j.reader.Fresh()))
		})
	}
	run.Record(record)
	return schedule.AtLast(tasks...)
}

func (*simulationJob) Store(to *result.Result, from job.State) {
	to.Simulations = from.Records.Simulations
}

// Check refuses simulations that the study does not have.
func (j *simulationJob) Check(res *result.Result) error {
	for _, s := range res.Simulations {
		switch {
		case j.reader.Model.System == nil:
			return job.ErrNoModel
		case j.named(s.Name) == nil:
			return fmt.Errorf("its study has no simulation %q", s.Name)
		}
	}
	return nil
}

func (*simulationJob) Restore(to *job.State, from *result.Result) error {
	to.Records.Simulations = from.Simulations
	return nil
}

func (*simulationJob) Status(res *result.Result) (status job.Status) {
	for _, s := range res.Simulations {
		status = max(status, job.StatusOf(s.Failure))
	}
	return status
}

// Write copies the tables, but gives each event by its place.
func (j *simulationJob) Write(w *source.Writer, from job.State) {
	for _, s := range from.Records.Simulations {
		w.Heading(section.Name)
		for _, n := range j.named(s.Name).table.Items {
			value := source.Format(n)
			if n.Key == "from" {
				value = cmp.Or(job.FormatFrom(from.Diagram, s.Parent.Label), value)
			}
			w.Pair(n.Key, value)
		}
	}
}
