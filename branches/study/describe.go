package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// String says what was understood of the study, for a person to check.
// Its wording may change.
func (s *Study) String() string {
	var b strings.Builder
	row := func(heading, text string) {
		if text != "" {
			fmt.Fprintf(&b, "%-12s%s\n", heading, text)
		}
	}
	m := s.model
	row("title", s.title)
	row("model", m.builtin)
	if m.system != nil {
		row("variables", strings.Join(m.system.Signature().Variables, ", "))
	}
	var values []string
	for i, name := range s.parameters.names {
		values = append(values, fmt.Sprintf("%s = %g", name, s.parameters.values[i]))
	}
	row("parameters", strings.Join(values, ", "))
	if m.system != nil {
		row("delays", s.describeDelays())
	}
	if m.network != nil {
		text := fmt.Sprintf("size %d", m.network.Size())
		if p, ok := m.built(network.Shape{}); ok {
			text += fmt.Sprintf("; modes of synchrony: %d", len(p.Modes))
		}
		row("network", text)
	}
	for k, name := range s.sweep.Names {
		values := s.sweep.Values[k]
		row("sweep", fmt.Sprintf("%s: %d values, from %g to %g", name, len(values), values[0], values[len(values)-1]))
	}
	job := func(p *plan, more string) {
		row(p.noun(), s.describe(p)+more)
		for _, w := range p.warnings {
			row("", "  "+w)
		}
	}
	for _, p := range s.plans {
		job(p, "")
	}
	for _, c := range s.charts {
		job(&c.plan, c.describe())
	}
	for _, p := range s.simulations {
		row("simulation", p.describe())
	}
	if s.phase != nil {
		row("phase", s.phase.describe())
	}
	if s.pulse != nil {
		row("pulse", s.pulse.describe())
	}
	return b.String()
}

func (s *Study) describeDelays() string {
	var values []string
	sys := s.model.system
	for d, delay := range models.Delays(sys, s.parameters.values, make([]float64, sys.Field().Outputs())...) {
		if values = append(values, fmt.Sprintf("%g", delay)); !slices.Contains(models.Levels(sys)[0], d) {
			values[d] = "one that depends on the state"
		}
	}
	return cmp.Or(list(values), "none")
}

func (s *Study) describe(p *plan) string {
	text := fmt.Sprintf("%s: %s, %s", p.name, p.spelledKind(), s.spellRanges(p.vary))
	if p.pattern != nil && s.model.network != nil {
		text += ", pattern " + spellShape(p.pattern.shape)
	}
	switch o := p.from; {
	case o == nil && p.start == nil: // a chart of orbits
	case o == nil:
		text += ", from " + s.spellPlace(p.vary, p.parameters)
		for i, value := range p.parameters {
			if p.vary.index(i) < 0 && value != s.parameters.values[i] {
				text += fmt.Sprintf(", with %s = %g", s.parameters.names[i], value)
			}
		}
	default:
		text += o.describe()
	}
	for i, r := range p.vary {
		if len(r.Marks) > 0 {
			text += fmt.Sprintf(", marks %s = %g", s.varied(p.vary)[i], r.Marks)
		}
	}
	if p.follow > 0 {
		text += fmt.Sprintf(", followed to depth %d", p.follow)
	}
	return text
}

func (o *origin) describe() string {
	if o.label != "" {
		return ", from " + o.label
	}
	text := fmt.Sprintf(", from the %s of %s", o.event.kind, o.branch)
	for _, c := range o.near {
		text += fmt.Sprintf(" near %s = %g", c.name, c.value)
	}
	return text
}

// describe says what only a chart has.
func (c *chartPlan) describe() (text string) {
	if c.families != nil {
		text += ", of the orbits of " + list(c.families)
	}
	if c.delay != "" {
		text += ", over every " + c.delay
	}
	if c.probes != nil {
		text += fmt.Sprintf(", probes %g", c.probes)
	}
	return text
}
