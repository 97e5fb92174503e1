package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/models"
)

// List joins words for a message, leaving out the end of a long list.
func List(words []string) string {
	const most = 12 // about a line
	if len(words) > most {
		return strings.Join(words[:most], ", ") + " and " + strconv.Itoa(len(words)-most) + " more"
	}
	return strings.Join(words, ", ")
}

// FormatPlace names the varied ones among all the parameters, with their values, for a message.
func (m *Model) FormatPlace(v Ranges, parameters []float64) string {
	words := m.Varied(v)
	for i, x := range v.Of(parameters) {
		words[i] += fmt.Sprintf(" = %.6g", x)
	}
	return strings.Join(words, ", ")
}

// FormatRanges names the varied parameters with their bounds, for a message.
func (m *Model) FormatRanges(v Ranges) string {
	words := m.Varied(v)
	for i, r := range v {
		words[i] += fmt.Sprintf(" in [%g, %g]", r.Low, r.High)
	}
	return strings.Join(words, ", ")
}

// DescribeDelays lists the delays at the values of the parameters.
func (m *Model) DescribeDelays() string {
	var values []string
	sys, constant := m.Sample, models.Levels(m.Sample)[0]
	delays := m.Delays(m.Parameters.Values, make([]float64, m.System.Field().Outputs())...)
	if m.HasValues() && len(delays) > 1 {
		return describeMany(delays, constant)
	}
	for d, delay := range delays {
		if values = append(values, fmt.Sprintf("%g", delay)); !slices.Contains(constant, d) {
			values[d] = "one that depends on the " + delayCause(sys, d)
		}
	}
	if slices.ContainsFunc(m.Memory().Distributed, func(d models.Distributed) bool { return d.To == models.Infinite }) {
		values = append(values, "distributed up to infinity")
	}
	return cmp.Or(List(values), "none")
}

// delayCause names what makes the delay d vary.
func delayCause(sys models.System, d int) string {
	own, inputs := len(models.Variables(sys)), sys.Signature().Inputs
	if slices.ContainsFunc(sys.Delays().Entries(), func(e models.Entry) bool { return e.Output == d && inputs[e.Input].Variable < own }) {
		return "state"
	}
	return "time"
}

// Describe says in one line what p asks for.
func (m *Model) Describe(p *BranchPlan) string {
	text := fmt.Sprintf("%s: %s, %s", p.Name, p.KindName(), m.FormatRanges(p.Vary))
	if p.Pattern != nil && m.Network != nil {
		text += ", pattern " + FormatShape(p.Pattern.Shape)
	}
	switch o := p.From; {
	case o == nil && p.Start == nil && p.Search == nil: // a chart of orbits
	case o == nil:
		text += ", from " + m.FormatPlace(p.Vary, p.Parameters)
		for i, value := range p.Parameters {
			if p.Vary.Index(i) < 0 && value != m.Parameters.Values[i] && !slices.Contains(m.Open, i) {
				text += fmt.Sprintf(", with %s = %g", m.Parameters.Names[i], value)
			}
		}
	default:
		text += o.Describe()
	}
	if p.Search != nil {
		var words []string
		for v, name := range p.Pattern.Variables() {
			words = append(words, fmt.Sprintf("%s in [%g, %g]", name, p.Search.Low[v], p.Search.High[v]))
		}
		text += ", searching " + List(words)
	}
	for i, r := range p.Vary {
		if len(r.Marks) > 0 {
			text += fmt.Sprintf(", marks %s = %g", m.Varied(p.Vary)[i], r.Marks)
		}
	}
	if p.Subharmonic > 1 {
		text += fmt.Sprintf(", over %d periods of the forcing", p.Subharmonic)
	}
	if p.Follow > 0 {
		text += fmt.Sprintf(", followed to depth %d", p.Follow)
	}
	return text
}

// Describe says where o is, as the continuation of a line.
func (o *Origin) Describe() string {
	if o.Label != "" {
		return ", from " + o.Label
	}
	text := fmt.Sprintf(", from the %s of %s", o.Event.Kind, o.Branch)
	for _, c := range o.Near {
		text += fmt.Sprintf(" near %s = %g", c.Name, c.Value)
	}
	return text
}
