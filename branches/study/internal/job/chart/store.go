package chart

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/chart"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/convert"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

func (*chartJob) Store(to *result.Result, from job.State) {
	to.Charts = slices.Clone(from.Records.Charts)
	for i, c := range to.Charts {
		to.Charts[i].Curves = convert.Export(from.Diagram, c.Name)
	}
}

func (*chartJob) Status(res *result.Result) (s job.Status) {
	for _, c := range res.Charts {
		s = max(s, job.StatusOf(c.Failure), job.StatusOfBranches(c.Curves))
	}
	return s
}

func (j *chartJob) Restore(to *job.State, from *result.Result) error {
	if len(from.Charts) > 0 && j.model.System == nil {
		return job.ErrNoModel
	}
	for _, c := range from.Charts {
		c.Parameters = j.withTotals(c, to.Diagram)
		if err := cmp.Or(j.check(c, to.Records.Charts), convert.Import(to.Diagram, c.Curves, c.Name)); err != nil {
			return fmt.Errorf("chart %q: %w", c.Name, err)
		}
		c.Curves = nil
		to.Records.Charts = append(to.Records.Charts, c)
	}
	return nil
}

// withTotals returns the parameters of a stored chart. Totals that they lack are those of its start, or of its first branch.
func (j *chartJob) withTotals(c result.Chart, d *diagram.Diagram) result.Named[float64] {
	asked := j.named(c.Name)
	if asked == nil {
		return c.Parameters
	}
	if len(asked.families) > 0 {
		if br := d.Named(asked.families[0]); br != nil {
			return convert.WithTotals(j.model, c.Parameters, br.Computed.Ends[0].Parameters)
		}
	}
	return convert.WithTotals(j.model, c.Parameters, asked.Parameters)
}

// check compares a stored chart, but not its curves, with the study and with the charts before it.
func (j *chartJob) check(c result.Chart, before []result.Chart) error {
	asked := j.named(c.Name)
	if asked == nil || slices.ContainsFunc(before, func(other result.Chart) bool { return other.Name == c.Name }) {
		return errors.New("the study has no such chart, or has it only once")
	}
	switch _, err := convert.Ranges(j.model, c.Vary, c.Bounds); {
	case err != nil:
		return err
	case !slices.Equal(c.Vary, j.model.Varied(asked.Vary)) || !convert.Has(c.Parameters, j.model.Parameters.Names):
		return errors.New("its parameters are not those of the study")
	case slices.ContainsFunc(c.Probes, func(p result.Probe) bool { return !convert.Has(p.Parameters, c.Vary) }):
		return fmt.Errorf("each probe needs the parameters %s", plan.List(c.Vary))
	}
	return nil
}

// export returns what was found for c, without its curves and its error.
func (c *chartPlan) export(m *plan.Model, found *chart.Chart) result.Chart {
	out := result.Chart{
		Name:       c.Name,
		Kind:       c.KindName(),
		Vary:       m.Varied(c.Vary),
		Bounds:     convert.Bounds(m, c.Vary),
		Parameters: convert.Named(m.Parameters.Names, c.Parameters),
		Pattern:    convert.Pattern(m, c.Pattern),
		Branches:   c.families,
		Delay:      c.delay,
		Warnings:   slices.Concat(c.Warnings, found.Warnings),
		Stable:     exportPolygons(found.Stable),
	}
	solutions := func(c chart.Counts) result.Census { return result.Census{Stable: c.Stable, Unstable: c.Unstable} }
	for _, r := range found.Regions {
		out.Regions = append(out.Regions, result.Region{Solutions: solutions(r.Counts), Class: string(r.Delay), Polygons: exportPolygons(r.Polygons)})
	}
	for i, p := range found.Probes {
		out.Probes = append(out.Probes, result.Probe{
			Parameters: convert.Named(out.Vary, c.probes[i][:]),
			Stable:     p.Stable > 0,
			Unstable:   p.Values,
			Solutions:  solutions(p.Counts),
			Class:      string(p.Delay),
		})
	}
	return out
}

func exportPolygons(polygons []chart.Polygon) []result.Polygon {
	out := make([]result.Polygon, len(polygons))
	for i, p := range polygons {
		out[i] = result.Polygon(p)
	}
	return out
}

// makeFinite is convert.MakeFinite for the curves and the polygons of c.
func makeFinite(c *chart.Chart, vary plan.Ranges) bool {
	polygons := slices.Clone(c.Stable)
	for _, r := range c.Regions {
		polygons = append(polygons, r.Polygons...)
	}
	return !slices.ContainsFunc(c.Curves, func(b *branch.Branch) bool { return !convert.MakeFinite(b, vary) }) &&
		!slices.ContainsFunc(slices.Concat(polygons...), func(corner [2]float64) bool { return !convert.Finite(corner[:]...) })
}
