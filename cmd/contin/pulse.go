package main

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/result"
)

// summarisePulse writes the synchronous state and the firing, and then a table of the stages between stimuli.
func summarisePulse(w io.Writer, p *result.Pulse) {
	t := table{{"pulse", fmt.Sprintf("size %d, to t = %.6g", p.Nodes, p.Time)}}
	row := func(heading, text string) { t = append(t, []string{heading, text}) }
	if s := p.Synchronous; s != nil {
		row("synchrony", fmt.Sprintf("period %.8g, diagonal %.6g", s.Period, s.Diagonal))
		if d := s.Disk; d != nil {
			row("disk", fmt.Sprintf("centre %.6g, radius %.6g", d.Centre, d.Radius))
		}
		if a := s.Operator; a != nil && len(a.Spectrum) > 1 {
			row("operator", fmt.Sprintf("largest modulus %.6g, without the trivial 1", leadingModulus(a.Spectrum)))
		}
	}
	if len(p.Quiet) < len(p.Rates) {
		row("rate", fmt.Sprintf("mean %.4g, from %.4g to %.4g", p.MeanRate, slices.Min(p.Rates), slices.Max(p.Rates)))
		row("cv", fmt.Sprintf("mean %.3f", p.MeanCV))
	}
	if len(p.Stimuli) == 0 && len(p.Stages) == 1 {
		row("at the end", stageEnd(p.Stages[0]))
	}
	t.write(w)
	if len(p.Stimuli) > 0 && len(p.Stages) > 0 {
		fmt.Fprintln(w)
		summariseStages(w, p)
	}
}

// leadingModulus returns the largest modulus in a sorted spectrum, but for the value nearest to 1.
func leadingModulus(spectrum []result.Complex) float64 {
	fromOne := func(z result.Complex) float64 { return math.Hypot(z[0]-1, z[1]) }
	z := spectrum[0]
	if !slices.ContainsFunc(spectrum, func(w result.Complex) bool { return fromOne(w) < fromOne(z) }) {
		z = spectrum[1]
	}
	return math.Hypot(z[0], z[1])
}

func summariseStages(w io.Writer, p *result.Pulse) {
	const most = 20
	t := table{{"from", "to", "after", "rate", "cv", "at the end"}}
	for _, s := range p.Stages[:min(most, len(p.Stages))] {
		var cause, rate, cv string
		for _, x := range p.Stimuli {
			if x.Time == s.Time[0] {
				if cause != "" {
					cause += ", "
				}
				cause += fmt.Sprintf("%s %g", x.Kind, x.Size)
			}
		}
		if s.MeanRate > 0 {
			rate, cv = fmt.Sprintf("%.4g", s.MeanRate), fmt.Sprintf("%.3f", s.MeanCV)
		}
		t = append(t, []string{fmt.Sprintf("%.6g", s.Time[0]), fmt.Sprintf("%.6g", s.Time[1]), cause, rate, cv, stageEnd(s)})
	}
	t.write(w)
	if more := len(p.Stages) - most; more > 0 {
		fmt.Fprintf(w, "The result has %d more.\n", more)
	}
}

func stageEnd(s result.Stage) string {
	switch {
	case s.Synchronous:
		return "synchronous"
	case len(s.Spread) == 1:
		return "one volley"
	}
	return "not synchronous"
}
