package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// variant is one way to ask for the diagram of a model.
type variant struct {
	*model
	name string

	order           []int     // of the equations
	size            []float64 // the factor on each variable
	parameter, time float64   // the factors on the varied parameter and on time
	from, to        float64   // the range, in the model's units
	marks           []float64
	steps           string
}

const (
	// unitDecades is how far units are changed, either way.
	unitDecades = 9

	// markCount is the number of marks, which are spread over the range.
	markCount = 5

	// shortSteps is a tenth of the default steps, which are held to 1/30 of the range, and leaves room for as many more.
	shortSteps = "{ initial = 0.001, max = 0.0033, count = 60000 }"
)

// variants returns the model as it stands, and then the studies that must agree with it.
// Only the one in another order has marks, since a mark may show what the steps would have missed.
func variants(m *model) []variant {
	s, n := newSource(m.number, variantStream), len(m.variables)
	base := variant{model: m, name: "base", size: slices.Repeat([]float64{1}, n), parameter: 1, time: 1, from: m.low, to: m.high}
	for v := range n {
		base.order = append(base.order, v)
	}
	order, units, wider, steps := base, base, base, base

	order.name, order.order = "order", slices.Clone(base.order)
	slices.Reverse(order.order)
	for k := range markCount {
		order.marks = append(order.marks, m.across((float64(k)+s.uniform(0.1, 0.9))/markCount))
	}

	factor := func() float64 { return s.logUniform(math.Pow10(-unitDecades), math.Pow10(unitDecades)) }
	units.name, units.size, units.parameter, units.time = "units", nil, factor(), factor()
	for range n {
		units.size = append(units.size, factor())
	}

	// A parameter that was not negative stays so.
	wider.name, wider.from, wider.to = "wider", m.low/10, m.high+(m.high-m.low)*s.uniform(0.3, 1)
	if m.low < 0 {
		wider.from = m.low - (m.high-m.low)*s.uniform(0.3, 1)
	}

	steps.name, steps.steps = "steps", shortSteps
	return []variant{base, order, units, wider, steps}
}

func number(x float64) string {
	text := strconv.FormatFloat(x, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

// over returns the text divided by a factor.
func over(text string, factor float64) string {
	if factor == 1 {
		return text
	}
	return "(" + text + "/" + number(factor) + ")"
}

var symbol = regexp.MustCompile(`\b[A-Za-z]\w*(\(t - tau\))?`)

// equations returns them in the units and the order of the variant.
func (v variant) equations() string {
	tau := "tau"
	if v.vary == tau {
		tau = over(tau, v.parameter)
	}
	if v.time != 1 {
		tau += "*" + number(v.time)
	}
	var text strings.Builder
	for _, i := range v.order {
		side := symbol.ReplaceAllStringFunc(v.sides[i], func(word string) string {
			name, _, _ := strings.Cut(word, "(")
			if k := slices.Index(v.variables, name); k >= 0 {
				return over(strings.Replace(word, "tau", tau, 1), v.size[k])
			}
			if name == v.vary {
				return over(word, v.parameter)
			}
			return word
		})
		if v.size[i] != v.time {
			side = fmt.Sprintf("%s/%s*(%s)", number(v.size[i]), number(v.time), side)
		}
		fmt.Fprintf(&text, "%s' = %s\n", v.variables[i], side)
	}
	return text.String()
}

// study returns the variant as a TOML file.
func (v variant) study() string {
	var text strings.Builder
	fmt.Fprintf(&text, "title = \"model %s: %s\"\n\n[model]\nequations = \"\"\"\n%s\"\"\"\n\n[parameters]\n", v.model, v.name, v.equations())
	for k, name := range v.parameters {
		value := v.values[k]
		if name == v.vary {
			value *= v.parameter
		}
		fmt.Fprintf(&text, "%s = %s\n", name, number(value))
	}
	var start, marks []string
	for _, i := range v.order {
		start = append(start, v.variables[i]+" = "+number(v.start[i]*v.size[i]))
	}
	for _, mark := range v.marks {
		marks = append(marks, number(mark*v.parameter))
	}
	fmt.Fprintf(&text, "\n[[branch]]\nname = \"rest\"\nkind = \"equilibrium\"\nvary = { %s = [%s, %s] }\nstart = { %s }\nfollow = 1\n",
		v.vary, number(v.from*v.parameter), number(v.to*v.parameter), strings.Join(start, ", "))
	if marks != nil {
		fmt.Fprintf(&text, "mark = { %s = [%s] }\n", v.vary, strings.Join(marks, ", "))
	}
	if v.steps != "" {
		fmt.Fprintf(&text, "steps = %s\n", v.steps)
	}
	return text.String()
}
