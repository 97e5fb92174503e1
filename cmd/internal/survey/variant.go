package main

import (
	"cmp"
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
	form            *form // nil for the equations of the model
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
	for _, p := range m.frame.pairs { // the other order would reverse the sense of the turn
		order.order[n-1-p[0]], order.order[n-1-p[1]] = p[1], p[0]
	}
	for k := range markCount {
		order.marks = append(order.marks, m.across((float64(k)+s.uniform(0.1, 0.9))/markCount))
	}

	factor := func() float64 { return s.logUniform(math.Pow10(-unitDecades), math.Pow10(unitDecades)) }
	units.name, units.size, units.parameter, units.time = "units", nil, factor(), factor()
	for range n {
		units.size = append(units.size, factor())
	}
	for _, v := range m.angles {
		units.size[v] = 1
	}
	for _, p := range m.frame.pairs {
		units.size[p[1]] = units.size[p[0]]
	}

	// A parameter that was not negative stays so.
	wider.name, wider.from, wider.to = "wider", m.low/10, m.high+(m.high-m.low)*s.uniform(0.3, 1)
	if m.low < 0 {
		wider.from = m.low - (m.high-m.low)*s.uniform(0.3, 1)
	}

	steps.name, steps.steps = "steps", shortSteps
	all := []variant{base, order, units, wider, steps}
	for k := range m.forms {
		other := base
		other.name, other.form = m.forms[k].name, &m.forms[k]
		all = append(all, other)
	}
	return all
}

// formsGroup asks for all the other forms that a model has.
const formsGroup = "forms"

// group returns the name by which the variant is asked for.
func (v variant) group() string {
	if v.form != nil {
		return formsGroup
	}
	return v.name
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

// symbol matches a name with its delay, if it has one; or the end of an integral.
var symbol = regexp.MustCompile(`\b([A-Za-z]\w*)(?:('?)\(t - (\w+)\))?|, age, ([^,]*), ([^)]*)\)`)

// inUnits returns a formula of the model in the variables, the parameter and the time of the variant.
func (v variant) inUnits(formula string) string {
	delay := func(text string) string {
		switch {
		case text == "age" || text == "inf" || text == "0":
			return text
		case v.time == 1:
			return v.inUnits(text)
		case strings.Contains(text, " "):
			text = "(" + text + ")"
		}
		return v.inUnits(text) + "*" + number(v.time)
	}
	return symbol.ReplaceAllStringFunc(formula, func(word string) string {
		parts := symbol.FindStringSubmatch(word)
		switch name, prime := parts[1], parts[2]; {
		case name == "":
			return fmt.Sprintf(", age, %s, %s)/%s)", delay(parts[4]), delay(parts[5]), number(v.time))
		case name == "integral":
			return "(" + word
		case v.index(name) >= 0:
			size := v.size[v.index(name)]
			if prime != "" {
				size /= v.time
			}
			if parts[3] != "" {
				word = name + prime + "(t - " + delay(parts[3]) + ")"
			}
			return over(word, size)
		case name == v.vary:
			return over(word, v.parameter)
		case name == "t" || name == "age":
			return over(word, v.time)
		}
		return word
	})
}

// algebraicNames returns those of the variant.
func (v variant) algebraicNames() (names []string) {
	for _, i := range v.order {
		if v.isAlgebraic(i) && (v.form == nil || v.form.algebraic) {
			names = append(names, v.variables[i])
		}
	}
	return names
}

// equations returns them in the form, the units and the order of the variant.
func (v variant) equations() string {
	if v.form != nil {
		return v.form.equations
	}
	var text strings.Builder
	for _, i := range v.order {
		side := v.inUnits(v.sides[i])
		if v.size[i] != v.time {
			side = fmt.Sprintf("%s/%s*(%s)", number(v.size[i]), number(v.time), side)
		}
		fmt.Fprintln(&text, v.equation(i, side))
	}
	return text.String()
}

// study returns the variant as a TOML file.
func (v variant) study() string {
	var text strings.Builder
	fmt.Fprintf(&text, "title = \"model %s: %s\"\n\n[model]\n", v.model, v.name)
	if v.period != "" {
		fmt.Fprintf(&text, "period = \"%s*%s\"\n", number(v.time), v.inUnits(v.period))
	}
	if v.form != nil && v.form.complex != nil {
		fmt.Fprintf(&text, "complex = [%s]\n", strings.Join(v.form.complex, ", "))
	}
	if names := v.algebraicNames(); names != nil {
		fmt.Fprintf(&text, "algebraic = [\"%s\"]\n", strings.Join(names, `", "`))
	}
	fmt.Fprintf(&text, "equations = \"\"\"\n%s\"\"\"\n\n[parameters]\n", v.equations())
	for k, name := range v.parameters {
		value := v.values[k]
		if name == v.vary {
			value *= v.parameter
		}
		fmt.Fprintf(&text, "%s = %s\n", name, number(value))
	}
	var start, marks []string
	for _, i := range v.order {
		start = append(start, v.variables[i]+" = "+number(v.startOf(i)*v.size[i]))
	}
	if v.form != nil {
		start = []string{v.form.start}
	}
	for _, mark := range v.marks {
		marks = append(marks, number(mark*v.parameter))
	}
	fmt.Fprintf(&text, "\n[[branch]]\nname = \"rest\"\nkind = %q\nvary = { %s = [%s, %s] }\nstart = { %s }\nfollow = 1\n",
		cmp.Or(v.kind, "equilibrium"), v.vary, number(v.from*v.parameter), number(v.to*v.parameter), strings.Join(start, ", "))
	if marks != nil {
		fmt.Fprintf(&text, "mark = { %s = [%s] }\n", v.vary, strings.Join(marks, ", "))
	}
	if v.steps != "" {
		fmt.Fprintf(&text, "steps = %s\n", v.steps)
	}
	return text.String()
}
