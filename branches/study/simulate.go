package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/models/simulate"
)

// simulate computes p, whatever goes wrong.
func (r *runner) simulate(ctx context.Context, p *simulationPlan) (out result.Simulation) {
	s := r.study
	out = result.Simulation{Name: p.name, Parameters: named(s.parameters.names, s.parameters.values), Settled: result.Settled{State: string(simulate.Neither)}}
	if s.model.network != nil {
		out.Nodes = s.model.nodes()
	}
	problem, err := r.problem(p, &out.Parent)
	if err != nil {
		out.Failure = failure(ctx, fmt.Errorf("cannot start: %w", err))
		return out
	}
	times := make([]float64, p.samples)
	for k := range times {
		times[k] = min(max(significant(p.first+float64(k)*p.every, 14), p.start), p.end)
	}
	found, err := simulate.Run(ctx, problem, times, p.record)
	out.Parameters, out.Steps, out.Failure = named(s.parameters.names, problem.Parameters), found.Steps, failure(ctx, err)
	if out.Method = "dormand-prince"; found.Stiff {
		out.Method = "rosenbrock"
	}

	// Digits far below the tolerance would only fill the file.
	digits := 10
	if problem.Tolerance > 0 && problem.Tolerance < 1e-8 {
		digits = 15
	}
	add := func(to *result.Named[[]float64], name string, values []float64) {
		for k, x := range values {
			values[k] = significant(x, digits)
		}
		to.Names, to.Values = append(to.Names, name), append(to.Values, values)
	}
	out.T = times[:found.Reached]
	for k, v := range p.record {
		add(&out.State, s.model.elementName(v), found.Samples[k])
	}
	for _, d := range problem.Drives {
		for i, signal := range d.Signals {
			name, values := s.parameters.names[d.Parameter], make([]float64, len(out.T))
			for k, t := range out.T {
				values[k] = signal.At(t)
			}
			if len(d.Signals) > 1 {
				name += "_" + strconv.Itoa(i+1)
			}
			if finite(values...) {
				add(&out.Drive, name, values)
			}
		}
	}
	if err == nil {
		out.Settled = s.exportSettled(found.Settled, p.record)
	}
	if found.Slowed {
		out.Warnings = append(out.Warnings, "the equations are stiff, and too many for the stiff method, so the steps were short")
	}
	if period := out.Settled.Period; period > 0 && period < 8*p.every && p.table.get("sample") == nil {
		out.Warnings = append(out.Warnings, fmt.Sprintf("the samples are %g apart, too far to show the period %.3g; set sample, or record = { from = ... }", p.every, period))
	}
	r.report(Progress{Branch: p.name, Points: found.Reached, Parameter: "t", Value: p.end, Done: true})
	return out
}

// problem finds the event that p starts on, if it has one, and poses p there.
func (r *runner) problem(p *simulationPlan, at *result.Parent) (simulate.Problem, error) {
	var from *footing
	if p.from != nil {
		j := &job{plan: p.plan}
		parent := r.parentOf(j)
		if parent == nil {
			return simulate.Problem{}, r.missing(p.from)
		}
		i, err := r.study.pick(j, parent)
		if err != nil {
			return simulate.Problem{}, err
		}
		*at = result.Parent{Branch: parent.name, Label: parent.labels[i]}
		from = &footing{eventAt(sites(parent.branch)[i]), parent.pattern.Pattern}
	}
	again := &reader{source: p.source, constants: map[string]float64{}}
	for k, name := range r.study.parameters.names {
		again.constants[name] = r.study.parameters.values[k]
	}
	problem := r.study.pose(again, p, from)
	return problem, again.err
}

// elementName returns that of an element of a simulation's state.
func (m *model) elementName(v int) string {
	name := m.system.Signature().Variables[v/m.nodes()]
	if m.network == nil {
		return name
	}
	return name + "_" + strconv.Itoa(v%m.nodes()+1)
}

func (s *Study) exportSettled(found simulate.Settled, record []int) result.Settled {
	out := result.Settled{State: string(found.Behaviour), Period: found.Period, Lags: found.Lags}
	for _, v := range record {
		out.Min.Names = append(out.Min.Names, s.model.elementName(v))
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

// significant rounds x to the given number of digits.
func significant(x float64, digits int) float64 {
	return roundTo(x, decimalScale(math.Pow10(1-digits)*math.Abs(x)))
}
