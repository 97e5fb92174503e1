package page

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/branches/result"
)

// addPulse adds the views of a network of pulse-coupled oscillators.
func (d *document) addPulse(p *result.Pulse) {
	facts := []fact{{"nodes", strconv.Itoa(p.Nodes)}, {"mean rate", number(p.MeanRate, 6)}, {"mean CV", number(p.MeanCV, 4)}}
	if p.Synchronous != nil {
		facts = append(facts, fact{"period in synchrony", number(p.Synchronous.Period, 7)})
	}
	for _, s := range p.Stimuli {
		facts = append(facts, fact{s.Kind, fmt.Sprintf("of %s at t = %s", number(s.Size, 6), number(s.Time, 6))})
	}
	named := func(name string) view {
		return view{Name: name, Notes: notes("[pulse]", p.Failure, p.Warnings), Facts: facts}
	}

	var nodes []float64
	for i, times := range p.Spikes {
		nodes = append(nodes, slices.Repeat([]float64{float64(i + 1)}, len(times))...)
	}
	d.addSeries(named("Spikes"), series{"spikes", dots, []column{d.column("t", slices.Concat(p.Spikes...)), d.column("node number", nodes)}})

	var traces []series
	t := d.column("t", p.Trace.T)
	for i := range min(len(p.Trace.Nodes), len(p.Trace.Potentials)) {
		traces = append(traces, series{fmt.Sprint("node ", p.Trace.Nodes[i]), line, []column{t, d.column("potential", p.Trace.Potentials[i])}})
	}
	d.addSeries(named("Potentials"), traces...)
	d.addSeries(named("Rates"), series{"nodes", dots, []column{d.column("rate", p.Rates), d.column("CV", p.CVs), d.column("node number", counting(len(p.Rates)))}})

	if p.Synchronous != nil && p.Synchronous.Operator != nil {
		part := func(k int) []float64 {
			return each(p.Synchronous.Operator.Spectrum, func(z result.Complex) float64 { return z[k] })
		}
		d.addSeries(named("Stability operator"), series{"eigenvalues", dots, []column{d.column("Re λ", part(0)), d.column("Im λ", part(1))}})
	}
}
