package simulation

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/convert"
	"github.com/contin-dde/contin/branches/study/internal/decimal"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/models/simulate"
)

const (
	// timeDigits drops the rounding of a sum from the time of a sample: 0.3 for 0.30000000000000004.
	timeDigits = 14

	// Digits far below the tolerance would only fill the file. A sample has
	// sampleDigits, or nearly all if the tolerance is below fineTolerance.
	sampleDigits, fineDigits = 10, 15
	fineTolerance            = 1e-8

	// minSamplesPerPeriod is the fewest that show the shape of an oscillation.
	minSamplesPerPeriod = 8
)

// compute runs p, whatever goes wrong. It reads the table again with r, which is its own.
func (p *simulation) compute(ctx context.Context, run *job.Run, r *tables.Reader) (out result.Simulation) {
	m := r.Model
	out = result.Simulation{Name: p.name, Parameters: convert.Declared(m, m.Parameters.Values), Settled: result.Settled{State: string(simulate.Neither)}}
	if m.Network != nil {
		out.Nodes = m.Nodes()
	}
	problem, err := p.problem(run.Diagram, r, &out.Parent)
	if err != nil {
		out.Failure = job.Failure(ctx, fmt.Errorf("cannot start: %w", err))
		return out
	}
	problem.Symmetry = m.Symmetry()
	times := make([]float64, p.samples)
	for k := range times {
		times[k] = min(max(decimal.Significant(p.first+float64(k)*p.every, timeDigits), p.start), p.end)
	}
	found, err := simulate.Run(ctx, problem, times, p.record)
	out.Parameters, out.Steps, out.Failure = convert.Declared(m, problem.Parameters), found.Steps, job.Failure(ctx, err)
	if out.Method = "dormand-prince"; found.Stiff {
		out.Method = "rosenbrock"
	}

	digits := sampleDigits
	if problem.Tolerance > 0 && problem.Tolerance < fineTolerance {
		digits = fineDigits
	}
	add := func(to *result.Named[[]float64], name string, values []float64) {
		for k, x := range values {
			values[k] = decimal.Significant(x, digits)
		}
		to.Names, to.Values = append(to.Names, name), append(to.Values, values)
	}
	out.T = times[:found.Reached]
	for k, v := range p.record {
		add(&out.State, elementName(m, v), found.Samples[k])
	}
	for _, d := range problem.Drives {
		for i, signal := range d.Signals {
			name, values := m.Parameters.Names[d.Parameter], make([]float64, len(out.T))
			for k, t := range out.T {
				values[k] = signal.At(t)
			}
			if len(d.Signals) > 1 {
				name += "_" + strconv.Itoa(i+1)
			}
			if convert.Finite(values...) {
				add(&out.Drive, name, values)
			}
		}
	}
	if err == nil {
		out.Settled = exportSettled(m, found.Settled, p.record)
	}
	if found.Slowed {
		out.Warnings = append(out.Warnings, "the equations are stiff, and too many for the stiff method, so the steps were short")
	}
	if period := out.Settled.Period; period > 0 && period < minSamplesPerPeriod*p.every && p.table.Get("sample") == nil {
		out.Warnings = append(out.Warnings, fmt.Sprintf("the samples are %g apart, too far to show the period %.3g; set sample, or record = { from = ... }", p.every, period))
	}
	run.Report(job.Progress{Branch: p.name, Points: found.Reached, Parameter: "t", Value: p.end, Done: true})
	return out
}

// problem finds the event that p starts on, if it has one, and reads the problem there.
func (p *simulation) problem(d *diagram.Diagram, r *tables.Reader, at *result.Parent) (simulate.Problem, error) {
	var from *startEvent
	if p.from != nil {
		parent, i, err := d.Find(p.from, nil)
		if err != nil {
			return simulate.Problem{}, err
		}
		*at = result.Parent(parent.At(i))
		from = &startEvent{diagram.EventAt(diagram.Sites(parent.Computed)[i]), parent.Pattern.Pattern}
	}
	problem := p.readProblem(r, from)
	return problem, r.Err()
}

func exportSettled(m *plan.Model, found simulate.Settled, record []int) result.Settled {
	out := result.Settled{State: string(found.Behaviour), Period: found.Period, Lags: found.Lags}
	if found.Behaviour == simulate.Rotating || found.Behaviour == simulate.Modulated {
		out.Frequency = &found.Frequency
	}
	for _, v := range record {
		out.Min.Names = append(out.Min.Names, elementName(m, v))
		out.Min.Values, out.Max.Values = append(out.Min.Values, found.Min[v]), append(out.Max.Values, found.Max[v])
	}
	out.Max.Names = out.Min.Names
	for _, cluster := range found.Clusters {
		cluster = slices.Clone(cluster)
		for k := range cluster {
			cluster[k]++
		}
		out.Clusters = append(out.Clusters, cluster)
	}
	if found.Wave >= 0 {
		out.Wave = new(found.Wave)
	}
	return out
}
