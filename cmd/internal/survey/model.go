package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/models/expr"
)

// model is a system, of real equations of the first order, and the branch that is asked of it.
type model struct {
	number       int
	family, name string

	variables []string
	sides     []string  // the right side of each variable; a delay is written x(t - tau), and that of an integral is age
	start     []float64 // none is zero, so that each gives a size

	parameters []string
	values     []float64

	vary      string
	low, high float64

	kind  string // of the branch, unless that is of equilibria
	still bool   // it starts at zero, and start only gives the sizes

	// The structure is declared here, and contin must find it.
	totals int
	angles []int
	frame  frame
	forced bool
	period string // of the forcing, if that cannot be read from the equations

	algebraic []int    // the variables whose side is 0
	kernel    *kernel  // nil for a discrete delay
	marked    []string // the sides as equations takes them, if the roots are to be checked

	forms      []form
	eliminated []int // the variables that some form lacks
}

func (m *model) index(variable string) int { return slices.Index(m.variables, variable) }

func (m *model) isAngle(v int) bool { return slices.Contains(m.angles, v) }

func (m *model) isAlgebraic(v int) bool { return slices.Contains(m.algebraic, v) }

// equation returns that of the variable v, with the given side.
func (m *model) equation(v int, side string) string {
	if m.isAlgebraic(v) {
		return "0 = " + side
	}
	return m.variables[v] + "' = " + side
}

// atStart returns the value there of a formula without delays.
func (m *model) atStart(formula string) float64 {
	values := map[string]float64{}
	for k, name := range m.parameters {
		values[name] = m.values[k]
	}
	for v, name := range m.variables {
		values[name] = m.start[v]
	}
	x, err := expr.Constant(formula, values)
	if err != nil {
		panic(err) // a mistake in a family, which its first model shows
	}
	return x
}

func (m *model) startOf(v int) float64 {
	if m.still {
		return 0
	}
	return m.start[v]
}

// source draws the numbers of one model.
type source struct{ *rand.Rand }

// The independent streams of a model's number.
const (
	modelStream = iota + 1
	variantStream
	kickStream
)

func newSource(number int, stream uint64) source {
	return source{rand.New(rand.NewPCG(uint64(number), stream))}
}

// typed rounds x to the three digits that a person would type.
func typed(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return x
}

func (s source) uniform(low, high float64) float64 { return typed(low + (high-low)*s.Float64()) }

func (s source) logUniform(low, high float64) float64 {
	return typed(low * math.Pow(high/low, s.Float64()))
}

// The everyday families have the first numbers, those with memory 240 from 1201, and the structured ones all the rest.
// Each further run of 2,000 numbers has 240 with memory in the same place.
const everydayModels, firstRemembering, rememberingModels, modelCycle = 1000, 1201, 240, 2000

// newModel returns the model with the given number, from 1. The families take turns, and each
// has a delay every second time, or always if it has memory.
func newModel(number int) *model {
	families, k := everyday, number-1
	if number > everydayModels {
		families, k = structured, k-everydayModels
	}
	remembers := number >= firstRemembering && (number-firstRemembering)%modelCycle < rememberingModels
	if remembers {
		families, k = remembering, number-firstRemembering
	}
	f, delayed := families[k%len(families)], remembers || k/len(families)%2 == 1
	s := newSource(number, modelStream)
	m := &model{number: number, family: f.name}
	if remembers {
		m.marked = []string{}
	}
	f.kinds[s.IntN(len(f.kinds))](builder{m, s, delayed})
	return m
}

func (m *model) String() string { return fmt.Sprintf("%d (%s, %s)", m.number, m.family, m.name) }

// decades reports whether the range is better divided in logarithms.
func (m *model) decades() bool { return m.low > 0 && m.high > 30*m.low }

// across returns the value at the fraction s of the range.
func (m *model) across(s float64) float64 {
	if m.decades() {
		return m.low * math.Pow(m.high/m.low, s)
	}
	return m.low + s*(m.high-m.low)
}

// builder fills in a model.
type builder struct {
	*model
	source
	delayed bool
}

// equations takes lines of the form "x' = ...", or "y: ..." for the side that fixes an algebraic variable. In them [x] is x,
// delayed if the model has a delay. A kernel averages each such term, or a whole formula in braces.
func (b builder) equations(name string, lines ...string) {
	if b.name = name; b.kernel != nil {
		b.name += ", " + b.kernel.name
	} else if b.delayed {
		b.name = "delayed " + name
	}
	for _, line := range lines {
		variable, side, differential := strings.Cut(line, "' = ")
		if !differential {
			variable, side, _ = strings.Cut(line, ": ")
			b.algebraic = append(b.algebraic, len(b.variables))
		}
		if b.marked != nil {
			b.marked = append(b.marked, side)
		}
		b.variables, b.sides = append(b.variables, variable), append(b.sides, b.lagged(side))
	}
}

func (b builder) lagged(text string) string {
	if b.kernel != nil {
		return b.kernel.integrals(text)
	}
	if b.delayed {
		return strings.NewReplacer("[", "", "]", "(t - tau)").Replace(text)
	}
	return strings.NewReplacer("[", "", "]", "").Replace(text)
}

func (b builder) indices(variables ...string) (all []int) {
	for _, name := range variables {
		all = append(all, b.index(name))
	}
	return all
}

func (b builder) set(name string, value float64) {
	b.parameters, b.values = append(b.parameters, name), append(b.values, value)
}

// near starts each variable within a factor of two of the given value.
func (b builder) near(state ...float64) {
	for _, x := range state {
		b.start = append(b.start, typed(x*b.logUniform(0.5, 2)))
	}
}

// varies lets the parameter vary from low to high, from a value between them. A model with
// a delay has one of up to longest, and every third time varies that instead.
func (b builder) varies(name string, low, high, longest float64) {
	b.vary, b.low, b.high = name, typed(low), typed(high)
	b.set(name, typed(b.across(b.uniform(0.1, 0.9))))
	if !b.delayed {
		return
	}
	if b.set("tau", b.uniform(longest/10, longest)); b.IntN(3) == 0 {
		b.vary, b.low, b.high = "tau", 0, typed(1.25*longest)
		if b.marked != nil { // a kernel has no value at 0, and a neutral or a difference equation is of another kind there
			b.low = typed(longest / 20)
		}
	}
}

// variesWidely is varies for a positive parameter. Every second time its range reaches
// two to five decades further down.
func (b builder) variesWidely(name string, low, high, longest float64) {
	if b.IntN(2) == 0 {
		low *= b.logUniform(1e-5, 1e-2)
	}
	b.varies(name, low, high, longest)
}

// begins replaces the value of a parameter, so that the start leads to one solution only.
func (b builder) begins(name string, value float64) {
	b.values[slices.Index(b.parameters, name)] = value
}

// winds asks for the orbit on which the angles turn, from a value of a parameter at which they must.
func (b builder) winds(name string, value float64, angles ...string) {
	b.kind, b.angles = "periodic", b.indices(angles...)
	b.begins(name, value)
}

// rotates asks for the rotating solution, from the low end of the range. The feedback is weak or short there, and has made no others yet.
func (b builder) rotates(pairs ...[2]string) {
	b.kind = "rotating"
	for _, p := range pairs {
		b.frame.pairs = append(b.frame.pairs, [2]int(b.indices(p[:]...)))
	}
	b.begins(b.vary, typed(b.low+(b.high-b.low)/50))
}

// isForced asks for the response. The period is empty if the equations show it.
func (b builder) isForced(period string) { b.kind, b.forced, b.period = "periodic", true, period }

// either returns the first value for a model without a delay, and the second for one with.
func (b builder) either(ordinary, delayed float64) float64 {
	if b.delayed {
		return delayed
	}
	return ordinary
}
