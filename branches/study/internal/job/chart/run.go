package chart

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/chart"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/schedule"
	"github.com/contin-dde/contin/internal/memory"
)

// Start computes one chart at a time, each as soon as the branches that it names are done.
// One that an earlier run left unfinished begins again.
func (j *chartJob) Start(run *job.Run) schedule.Queue {
	for _, c := range j.charts {
		if finishedEarlier(run, c.Name) == nil {
			run.Recompute(c.families...) // a chart of orbits sets out from more of its branches than a result keeps
		}
	}
	done := make([]result.Chart, len(j.charts)) // without a name until then
	record := func(res *result.Result) {
		res.Charts = slices.DeleteFunc(slices.Clone(done), func(c result.Chart) bool { return c.Name == "" })
	}
	run.Record(record)
	return func(stage schedule.Stage) schedule.Batch {
		for i, c := range j.charts {
			if done[i].Name == "" && (stage != schedule.Ready || c.ready(run.Diagram)) {
				return schedule.Batch{Tasks: []schedule.Task{func(ctx context.Context) {
					done[i] = c.add(ctx, run)
					run.Record(record)
				}}}
			}
		}
		return schedule.Batch{}
	}
}

// finishedEarlier returns the named chart if an earlier run has finished it, and otherwise nil.
func finishedEarlier(run *job.Run, name string) *result.Chart {
	charts := run.Earlier.Records.Charts
	if i := slices.IndexFunc(charts, func(c result.Chart) bool { return c.Name == name && job.StatusOf(c.Failure) == job.Finished }); i >= 0 {
		return &charts[i]
	}
	return nil
}

// ready reports whether every branch that c names is done.
func (c *chartPlan) ready(d *diagram.Diagram) bool {
	return !slices.ContainsFunc(c.families, func(name string) bool {
		br := d.Named(name)
		return br == nil || br.Computed == nil
	})
}

// add computes the chart, whatever goes wrong. It adds the curves to the diagram, and returns the rest.
func (c *chartPlan) add(ctx context.Context, run *job.Run) result.Chart {
	d := run.Diagram
	if old := finishedEarlier(run, c.Name); old != nil {
		for _, br := range run.Earlier.Diagram.Branches {
			if br.Chart == c.Name {
				d.Add(br.Unlabelled())
			}
		}
		return *old
	}
	c = new(*c) // compute fills it in
	found := c.compute(ctx, run)
	out := c.export(d.Plan.Model, found)
	out.Failure = job.Failure(ctx, found.Err)
	n := 1
	for _, b := range found.Curves {
		for d.Taken(plan.CurveName(c.Name, n)) {
			n++
		}
		d.Add(&diagram.Branch{Computed: b, Chart: c.Name, BranchPlan: plan.BranchPlan{
			Rotating: c.Rotating,
			Name:     plan.CurveName(c.Name, n), Curve: b.Curve.Kind, Vary: c.Vary, Mesh: c.Mesh, Steps: c.Steps, Pattern: c.Pattern,
			Kind: plan.SolutionAt(branch.Event{Point: b.Points[0]}), // orbits are also bounded by Hopf curves
		}})
	}
	return out
}

// compute fills in what c left to its branches, and computes it.
func (c *chartPlan) compute(ctx context.Context, run *job.Run) (found *chart.Chart) {
	defer job.OnPanic(func(f result.Failure) { found = &chart.Chart{Err: errors.New(f.Message)} })
	families, err := c.findFamilies(run.Diagram)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return &chart.Chart{Err: err}
	}
	workers := memory.Copies(c.Memory(), run.Workers)
	defer memory.Reserve(ctx, memory.Bytes(workers)*c.Memory())()
	if err := c.CheckMemory("it"); err != nil {
		return &chart.Chart{Err: err}
	}
	spec := chart.Spec{Spec: run.Spec(&c.BranchPlan), Second: c.Vary[1], Probes: c.probes, Workers: workers, Search: c.Search}
	switch parameters, start := slices.Clone(c.Parameters), slices.Clone(c.Start); {
	case c.Kind == plan.Periodic:
		found = chart.Orbits(ctx, spec, families)
	case c.delay != "":
		found = chart.Delays(ctx, spec, slices.Index(run.Diagram.Plan.Model.Parameters.Names, c.delay), parameters, start)
	default:
		found = chart.Equilibria(ctx, spec, parameters, start)
	}
	done := run.ProgressOf(&c.BranchPlan)
	done.Done = true
	for _, b := range found.Curves {
		done.Points += len(b.Points)
	}
	run.Report(done)
	if !makeFinite(found, c.Vary) {
		return &chart.Chart{Err: errors.New(job.InternalError("a curve is not finite"))}
	}
	return found
}

// findFamilies returns the branches that c names, and gives it their pattern and their parameters.
func (c *chartPlan) findFamilies(d *diagram.Diagram) (all []*branch.Branch, err error) {
	for _, name := range c.families {
		br := d.Named(name)
		switch {
		case br == nil || br.Computed == nil:
			return nil, d.Missing(&plan.Origin{Branch: name})
		case len(br.Computed.Points) == 0:
			return nil, fmt.Errorf("its branch %q has no points", name)
		}
		if err := c.takeFamily(d.Plan.Model, &br.BranchPlan); err != nil {
			return nil, err
		}
		if all = append(all, br.Computed); len(all) == 1 {
			c.Parameters = br.Parameters
		}
	}
	return all, nil
}
