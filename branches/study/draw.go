package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// canDraw reports whether c is a chart, and every branch that it names is done.
func (r *runner) canDraw(c *chartPlan) bool {
	return c != nil && !slices.ContainsFunc(c.families, func(name string) bool {
		j := r.named(name)
		return j == nil || j.branch == nil
	})
}

// draw computes a chart, whatever goes wrong. It adds the curves to the jobs, and returns the rest.
func (r *runner) draw(ctx context.Context, asked *chartPlan) result.Chart {
	if old := r.earlierChart(asked.name); old != nil {
		r.inheritCurves(asked.name)
		return *old
	}
	c := *asked
	found := r.survey(ctx, &c)
	out := r.study.exportChart(&c, found)
	out.Failure = failure(ctx, found.Err)
	n := 1
	for _, b := range found.Curves {
		for r.taken(curveName(c.name, n)) {
			n++
		}
		j := &job{branch: b, chart: c.name, plan: plan{
			name: curveName(c.name, n), curve: b.Curve.Kind, vary: c.vary, mesh: c.mesh, steps: c.steps, pattern: c.pattern,
		}}
		j.kind = solutionAt(branches.Event{Point: b.Points[0]}) // orbits are also bounded by Hopf curves
		r.jobs = append(r.jobs, j)
		r.label(j)
	}
	return out
}

// survey fills in what c left to its branches, and has package branches compute it.
func (r *runner) survey(ctx context.Context, c *chartPlan) (found *branches.Chart) {
	defer func() {
		if cause := recover(); cause != nil {
			found = &branches.Chart{Err: errors.New(internalError(fmt.Sprint(cause)))}
		}
	}()
	families, err := r.families(c)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return &branches.Chart{Err: err}
	}
	spec := branches.ChartSpec{Spec: r.spec(&c.plan), Second: c.vary[1], Probes: c.probes, Workers: r.settings.Workers}
	switch parameters, start := slices.Clone(c.parameters), slices.Clone(c.start); {
	case c.kind == periodic:
		found = branches.OrbitChart(ctx, spec, families)
	case c.delay != "":
		found = branches.DelayChart(ctx, spec, slices.Index(r.study.parameters.names, c.delay), parameters, start)
	default:
		found = branches.EquilibriumChart(ctx, spec, parameters, start)
	}
	done := r.progressOf(&c.plan)
	done.Done = true
	for _, b := range found.Curves {
		done.Points += len(b.Points)
	}
	r.report(done)
	if !makeChartFinite(found, c.vary) {
		return &branches.Chart{Err: errors.New(internalError("a curve is not finite"))}
	}
	return found
}

// families returns the branches that c names, and gives it their pattern and their parameters.
func (r *runner) families(c *chartPlan) (all []*branches.Branch, err error) {
	for _, name := range c.families {
		j := r.named(name)
		switch {
		case j == nil || j.branch == nil:
			return nil, r.missing(&origin{branch: name})
		case len(j.branch.Points) == 0:
			return nil, fmt.Errorf("its branch %q has no points", name)
		}
		if err := r.study.admitFamily(c, &j.plan); err != nil {
			return nil, err
		}
		if all = append(all, j.branch); len(all) == 1 {
			c.parameters = j.parameters
		}
	}
	return all, nil
}

// exportChart returns what was found for c, without its curves and its error.
func (s *Study) exportChart(c *chartPlan, found *branches.Chart) result.Chart {
	out := result.Chart{
		Name:       c.name,
		Kind:       string(c.kind),
		Vary:       s.varied(c.vary),
		Bounds:     s.bounds(c.vary),
		Parameters: named(s.parameters.names, c.parameters),
		Pattern:    s.exportPattern(c.pattern),
		Branches:   c.families,
		Delay:      c.delay,
		Warnings:   slices.Concat(c.warnings, found.Warnings),
		Stable:     exportPolygons(found.Stable),
	}
	census := func(c branches.Census) result.Census { return result.Census{Stable: c.Stable, Unstable: c.Unstable} }
	for _, r := range found.Regions {
		out.Regions = append(out.Regions, result.Region{Solutions: census(r.Census), Class: string(r.Delay), Polygons: exportPolygons(r.Polygons)})
	}
	for i, p := range found.Probes {
		out.Probes = append(out.Probes, result.Probe{
			Parameters: named(out.Vary, c.probes[i][:]),
			Stable:     p.Stable > 0,
			Unstable:   p.Values,
			Solutions:  census(p.Census),
			Class:      string(p.Delay),
		})
	}
	return out
}

func exportPolygons(polygons []branches.Polygon) []result.Polygon {
	out := make([]result.Polygon, len(polygons))
	for i, p := range polygons {
		out[i] = result.Polygon(p)
	}
	return out
}
