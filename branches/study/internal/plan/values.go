package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/models"
)

// HasValues reports whether the equations use values of the nodes or the links.
func (m *Model) HasValues() bool { return m.NodeValues != nil || m.LinkValues != nil }

// Delays returns those of the Sample while each node rests in the state of the first, which may be left out unless they depend on it.
func (m *Model) Delays(parameters []float64, state ...float64) []float64 {
	if m.HasValues() && state != nil {
		dim, shared := len(models.Variables(m.System)), models.StructureOf(m.System).Shared()
		tail := append(make([]float64, shared), state[dim:]...)
		state = append(slices.Repeat(state[:dim], len(models.Variables(m.Sample))/dim), tail[len(tail)-shared:]...)
	}
	return models.Delays(m.Sample, parameters, state...)
}

// CheckSingle reports a name that is asked for as a parameter, but has a value for each node or link.
func (m *Model) CheckSingle(name string) error {
	if slices.Contains(m.NodeValues, name) || slices.Contains(m.LinkValues, name) {
		return fmt.Errorf("%s has a value for each node or link, so it is no parameter; set or vary a factor or a shift of it, as the k of k*%[1]s", name)
	}
	return nil
}

// ValuesAt stores those of a node in known, by their names.
func (m *Model) ValuesAt(known map[string]float64, node int) {
	for _, name := range m.NodeValues {
		known[name] = m.Network.NodeValue(name)(node)
	}
}

// extent is the least and the greatest of some values.
type extent struct{ low, high float64 }

var noExtent = extent{math.Inf(1), math.Inf(-1)}

func (e extent) with(x float64) extent { return extent{min(e.low, x), max(e.high, x)} }

func (e extent) String() string {
	if e.low == e.high {
		return fmt.Sprintf("= %.6g", e.low)
	}
	return fmt.Sprintf("from %.6g to %.6g", e.low, e.high)
}

// MeasureLinks notes the extent of each value of the links, once the network has them.
func (m *Model) MeasureLinks() {
	for _, name := range m.LinkValues {
		e, value := noExtent, m.Network.LinkValue(name)
		for i := range m.Nodes() {
			for j := range m.Network.Row(i) {
				e = e.with(value(i, j))
			}
		}
		m.linkExtents = append(m.linkExtents, e)
	}
}

// LinksDiffer reports whether some links have other values than others.
func (m *Model) LinksDiffer() bool {
	return slices.ContainsFunc(m.linkExtents, func(e extent) bool { return e.low < e.high })
}

// DescribeNodes gives the extent of each value of the nodes, and the first of their names.
func (m *Model) DescribeNodes() string {
	var words []string
	for _, name := range m.NodeValues {
		e, value := noExtent, m.Network.NodeValue(name)
		for i := range m.Nodes() {
			e = e.with(value(i))
		}
		words = append(words, fmt.Sprint(name, " ", e))
	}
	if names := m.Network.Names(); names != nil {
		words = append(words, "in the order "+List(names))
	}
	return strings.Join(words, "; ")
}

// DescribeLinks gives the extent of each value of the links.
func (m *Model) DescribeLinks() string {
	var words []string
	for k, name := range m.LinkValues {
		words = append(words, fmt.Sprint(name, " ", m.linkExtents[k]))
	}
	return strings.Join(words, "; ")
}

// describeMany sums up some delays, of which the given ones are constant.
func describeMany(delays []float64, constant []int) string {
	var words []string
	var values []float64
	for _, d := range constant {
		values = append(values, delays[d])
	}
	slices.Sort(values)
	if values = slices.Compact(values); len(values) == 1 {
		words = append(words, fmt.Sprintf("%.6g", values[0]))
	} else if values != nil {
		words = append(words, fmt.Sprintf("%d distinct ones, %v", len(values), extent{values[0], values[len(values)-1]}))
	}
	if len(constant) < len(delays) {
		words = append(words, fmt.Sprintf("%d that depend on the state or the time", len(delays)-len(constant)))
	}
	return strings.Join(words, "; ")
}
