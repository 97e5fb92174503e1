package study

import (
	"fmt"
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
	row("variables", strings.Join(m.system.Signature().Variables, ", "))
	var values []string
	for i, name := range s.parameters.names {
		values = append(values, fmt.Sprintf("%s = %g", name, s.parameters.values[i]))
	}
	row("parameters", strings.Join(values, ", "))
	values = nil
	for _, delay := range models.Delays(m.system, s.parameters.values) {
		values = append(values, fmt.Sprintf("%g", delay))
	}
	if values == nil {
		values = []string{"none"}
	}
	row("delays", list(values))
	if m.network != nil {
		text := fmt.Sprintf("size %d", m.network.Size())
		if p, ok := m.built(network.Shape{}); ok {
			text += fmt.Sprintf("; modes of synchrony: %d", len(p.Modes))
		}
		row("network", text)
	}
	for _, p := range s.plans {
		row("branch", s.describe(p))
		for _, w := range p.warnings {
			row("", "  "+w)
		}
	}
	return b.String()
}

func (s *Study) describe(p *plan) string {
	k := p.vary.Parameter
	name := s.parameters.names[k]
	text := fmt.Sprintf("%s: %s, %s in [%g, %g]", p.name, p.kind, name, p.vary.Low, p.vary.High)
	if p.pattern != nil && s.model.network != nil {
		text += ", pattern " + spellShape(p.pattern.shape)
	}
	switch o := p.from; {
	case o == nil:
		text += fmt.Sprintf(", from %s = %g", name, p.parameters[k])
		for i, value := range p.parameters {
			if i != k && value != s.parameters.values[i] {
				text += fmt.Sprintf(", with %s = %g", s.parameters.names[i], value)
			}
		}
	case o.label != "":
		text += ", from " + o.label
	default:
		text += fmt.Sprintf(", from the %s of %s", o.event.kind, o.branch)
		for _, c := range o.near {
			text += fmt.Sprintf(" near %s = %g", c.name, c.value)
		}
	}
	if len(p.vary.Marks) > 0 {
		text += fmt.Sprintf(", marks %g", p.vary.Marks)
	}
	if p.follow > 0 {
		text += fmt.Sprintf(", followed to depth %d", p.follow)
	}
	return text
}
