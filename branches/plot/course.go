package plot

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
)

// course is a solution in time: a simulation, or one period of an orbit.
type course struct {
	t          []float64 // ascending
	columns    map[string][]float64
	variables  []string // of the state, as an axis names them
	demoted    []string // likewise, but drawn only if they are asked for
	names      []string // of all the columns
	stems      []string // each v of which node j has the column v_j
	nodes      int
	member     string // what a node is called
	parameters result.Named[float64]
	periodic   bool
}

// newCourse returns the course of so many nodes, or of a single system if there are none.
func newCourse(t []float64, state result.Named[[]float64], nodes int, parameters result.Named[float64]) *course {
	c := &course{t: t, columns: map[string][]float64{}, nodes: nodes, member: "node", parameters: parameters}
	c.variables = c.add(state)
	return c
}

// add takes in some columns. It returns their names, with one stem for those that every node has.
func (c *course) add(columns result.Named[[]float64]) (names []string) {
	for i, name := range columns.Names {
		c.columns[name], c.names = columns.Values[i], append(c.names, name)
	}
	for _, name := range columns.Names {
		stem, whole := strings.CutSuffix(name, "_1")
		for node := 1; whole && node < c.nodes; node++ {
			whole = c.columns[atNode(stem, node)] != nil
		}
		if whole && c.nodes > 0 {
			c.stems = append(c.stems, stem)
		}
	}
	for _, name := range columns.Names {
		if stem, _ := spell.CutNode(name); slices.Contains(c.stems, stem) {
			name = stem
		}
		names = append(names, name)
	}
	return unique(names)
}

// demote sets the auxiliary variables aside, unless there are no others.
func (c *course) demote(auxiliary []string) {
	kept := slices.DeleteFunc(slices.Clone(c.variables), func(name string) bool {
		stem, _ := spell.CutNode(name)
		return slices.Contains(auxiliary, name) || c.nodes > 0 && slices.Contains(auxiliary, stem)
	})
	if len(kept) > 0 {
		c.demoted = slices.DeleteFunc(c.variables, func(name string) bool { return slices.Contains(kept, name) })
		c.variables = kept
	}
}

// atNode returns the name of a variable at a node, from 0.
func atNode(name string, node int) string { return name + "_" + strconv.Itoa(node+1) }

// sampled returns one period of a profile, or nil if there is none.
func sampled(p result.Profile, at result.Point, pattern result.Pattern) *course {
	intervals, dim := len(p.Mesh)-1, len(p.Values.Names)
	if intervals < 1 || dim == 0 || p.Degree < 1 || p.Degree > collocation.MaxDegree ||
		slices.ContainsFunc(p.Values.Values, func(v []float64) bool { return len(v) != intervals*(p.Degree+1) }) {
		return nil
	}
	profile := collocation.Profile{Mesh: p.Mesh, Degree: p.Degree, Dim: dim}
	for i := range intervals {
		for _, values := range p.Values.Values {
			profile.Values = append(profile.Values, values[i*(p.Degree+1):][:p.Degree+1]...)
		}
	}
	// The mesh is fine where the orbit is fast, so each interval gets the same number of samples.
	each := max(2*p.Degree, 400/intervals)
	state := result.Named[[]float64]{Names: p.Values.Names, Values: make([][]float64, dim)}
	t, x := make([]float64, intervals*each+1), make([]float64, dim)
	for k := range t {
		s := 1.0
		if i := k / each; i < intervals {
			s = p.Mesh[i] + (p.Mesh[i+1]-p.Mesh[i])*float64(k%each)/float64(each)
		}
		profile.At(x, s)
		for v := range x {
			state.Values[v] = append(state.Values[v], x[v])
		}
		t[k] = s * at.Period
	}
	profile.At(x, math.Nextafter(1, 0))
	for v, name := range state.Names {
		if slices.Contains(at.Winding.Names, name) { // it does not end where it began
			state.Values[v][len(t)-1] = x[v]
		}
	}
	nodes := 0 // unless the names have their numbers
	if n := len(stems(state.Names, pattern)); 0 < n && n < dim {
		nodes = dim / n
	}
	c := newCourse(t, state, nodes, at.Parameters)
	if c.periodic = true; pattern.Name == "clusters" {
		c.member = "cluster"
	}
	return c
}

func (c *course) quantities() []string {
	return slices.Concat([]string{"t"}, c.variables, c.demoted, c.parameters.Names, c.names)
}

func (c *course) span() figure.Range { return figure.Range{Low: c.t[0], High: c.t[len(c.t)-1]} }

// count returns the number of nodes at which the quantities may differ.
func (c *course) count(quantities ...*quantity) int {
	for _, q := range quantities {
		for _, s := range q.symbols {
			if slices.ContainsFunc(s.meanings(), func(s symbol) bool { return slices.Contains(c.stems, s.name) }) {
				return c.nodes
			}
		}
	}
	return 1
}

// values returns those of q at a node, from 0, or nil if it has none.
func (c *course) values(q *quantity, node int) []float64 {
	return q.values(len(c.t), func(s symbol) []float64 {
		column := c.columns[s.name]
		if slices.Contains(c.stems, s.name) {
			column = c.columns[atNode(s.name, node)]
		}
		switch x, isParameter := c.parameters.Get(s.name); {
		case s.measure != "":
		case s.delay != "":
			return c.delayed(column, s.delay)
		case column != nil:
			return column
		case s.name == "t":
			return c.t
		case isParameter:
			return slices.Repeat([]float64{x}, len(c.t))
		}
		return nil
	})
}

// delayed returns a column at t + shift, where the shift is an expression in the parameters.
func (c *course) delayed(column []float64, shift string) []float64 {
	known := map[string]float64{}
	for i, name := range c.parameters.Names {
		known[name] = c.parameters.Values[i]
	}
	by, err := expr.Constant(shift, known)
	if err != nil || len(column) != len(c.t) {
		return nil
	}
	past, span := make([]float64, len(c.t)), c.span()
	for i, t := range c.t {
		var periods float64 // in each of which an angle may gain some turns
		if t += by; c.periodic {
			periods = math.Floor(t / span.High)
			t -= span.High * periods
		}
		if past[i] = math.NaN(); span.Holds(t) {
			k := max(1, sort.SearchFloat64s(c.t, t))
			past[i] = column[k-1] + (column[k]-column[k-1])*(t-c.t[k-1])/(c.t[k]-c.t[k-1]) + periods*(column[len(column)-1]-column[0])
		}
	}
	return past
}

// within returns the indices from the last time before a window to the first after it.
func (c *course) within(window figure.Range) (from, to int) {
	return max(0, sort.SearchFloat64s(c.t, window.Low)-1), min(len(c.t), sort.SearchFloat64s(c.t, window.High)+1)
}
