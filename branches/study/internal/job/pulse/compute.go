package pulse

import (
	"cmp"
	"context"
	"fmt"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/models/pulse"
)

func (p *oscillators) compute(ctx context.Context) *result.Pulse {
	res := &result.Pulse{Nodes: p.network.Size()}
	record, runErr := p.network.Simulate(ctx, p.run)
	if record != nil {
		p.exportRecord(res, record)
	}
	if size := len(res.Quiet); runErr == nil && size > 0 {
		res.Warnings = append(res.Warnings, fmt.Sprintf(
			"%d of %d nodes fired fewer than three times after the first tenth of the run, and mean_cv leaves them out; a longer time may take them in", size, res.Nodes))
	}
	var spectrumErr error
	if state, err := p.network.Synchrony(); err != nil {
		res.Warnings = append(res.Warnings, "no synchronous state is given: "+err.Error())
	} else {
		res.Synchronous = &result.Synchrony{Period: state.Period, Diagonal: state.Diagonal}
		if state.Bounded {
			res.Synchronous.Disk = &result.Disk{Centre: state.Diagonal, Radius: state.Radius}
		}
		if p.operator != nil {
			res.Synchronous.Operator, spectrumErr = p.exportOperator(ctx)
		}
	}
	res.Failure = job.Failure(ctx, cmp.Or(runErr, spectrumErr))
	return res
}

func (p *oscillators) exportRecord(res *result.Pulse, record *pulse.Record) {
	res.Time, res.Spikes = record.Time, record.Spikes
	res.MeanRate, res.MeanCV = record.MeanRate, record.MeanCV
	res.Rates, res.CVs, res.Quiet = record.Rates, record.CVs, nodeNumbers(record.Quiet)
	if len(record.Spikes) < p.run.Spikes {
		res.Warnings = append(res.Warnings, fmt.Sprintf(
			"the spike times of only %d of %d nodes are kept, since more would pass the limit of a million; spikes = %[1]d asks for just those", len(record.Spikes), p.run.Spikes))
	}
	for _, x := range p.run.Stimuli[:record.Stimuli] {
		stimulus := result.Stimulus{Time: x.Time, Kind: "pulse", Size: x.Pulse}
		if x.Kick > 0 {
			stimulus.Kind, stimulus.Size = "kick", x.Kick
		}
		res.Stimuli = append(res.Stimuli, stimulus)
	}
	for _, s := range record.Stages {
		res.Stages = append(res.Stages, result.Stage{
			Time: [2]float64{s.From, s.To}, MeanRate: s.MeanRate, MeanCV: s.MeanCV,
			Spread: s.Spread, Synchronous: len(s.Spread) > 1,
		})
	}
	if len(record.Potentials) > 0 {
		res.Trace = result.Trace{Nodes: nodeNumbers(p.run.Traced), T: p.run.Samples[:len(record.Potentials[0])], Potentials: record.Potentials}
	}
}

// exportOperator returns the operator without its spectrum if there is an error.
func (p *oscillators) exportOperator(ctx context.Context) (*result.Operator, error) {
	a := &result.Operator{Perturbation: p.perturbation, Image: p.operator.Apply(p.perturbation), Values: p.operator.Values}
	for _, columns := range p.operator.Columns {
		a.Columns = append(a.Columns, nodeNumbers(columns))
	}
	if err := ctx.Err(); err != nil {
		return a, err
	}
	values, err := p.operator.Spectrum()
	for _, z := range values {
		a.Spectrum = append(a.Spectrum, result.Complex{real(z), imag(z)})
	}
	return a, err
}

// nodeNumbers counts nodes from 1.
func nodeNumbers(indices []int) []int {
	numbers := make([]int, len(indices))
	for k, i := range indices {
		numbers[k] = i + 1
	}
	return numbers
}
