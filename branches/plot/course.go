package plot

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models/expr"
)

// course is a solution in time: a simulation, or one period of an orbit.
type course struct {
	t          []float64 // ascending
	columns    map[string][]float64
	variables  []string // of one node
	names      []string // of all the columns
	nodes      int      // if more than 1, the variable v of node j is the column v_j
	member     string   // what a node is called
	parameters result.Named[float64]
	periodic   bool
}

// newCourse returns the course with the given state. Its variables are those of a pattern.
func newCourse(t []float64, state result.Named[[]float64], pattern result.Pattern, parameters result.Named[float64]) *course {
	c := &course{t: t, columns: map[string][]float64{}, variables: stems(state.Names, pattern), member: "node", parameters: parameters}
	c.nodes = len(state.Names) / max(len(c.variables), 1)
	if pattern.Name == "clusters" {
		c.member = "cluster"
	}
	c.add(state)
	return c
}

func (c *course) add(columns result.Named[[]float64]) {
	for i, name := range columns.Names {
		c.columns[name], c.names = columns.Values[i], append(c.names, name)
	}
}

// sampled returns one period of a profile, or nil if there is none.
func sampled(p result.Profile, period float64, pattern result.Pattern, parameters result.Named[float64]) *course {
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
		t[k] = s * period
	}
	c := newCourse(t, state, pattern, parameters)
	c.periodic = true
	return c
}

func (c *course) quantities() []string {
	return slices.Concat([]string{"t"}, c.variables, c.parameters.Names, c.names)
}

func (c *course) span() figure.Range { return figure.Range{Low: c.t[0], High: c.t[len(c.t)-1]} }

// count returns the number of nodes at which the quantities may differ.
func (c *course) count(quantities ...*quantity) int {
	for _, q := range quantities {
		if slices.ContainsFunc(q.symbols, func(s symbol) bool { return slices.Contains(c.variables, s.name) }) {
			return c.nodes
		}
	}
	return 1
}

// values returns those of q at a node, from 0, or nil if it has none.
func (c *course) values(q *quantity, node int) []float64 {
	return q.values(len(c.t), func(s symbol) []float64 {
		column := c.columns[s.name]
		if slices.Contains(c.variables, s.name) && column == nil {
			column = c.columns[s.name+"_"+strconv.Itoa(node+1)]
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
		if t += by; c.periodic {
			t -= span.High * math.Floor(t/span.High)
		}
		if past[i] = math.NaN(); span.Holds(t) {
			k := max(1, sort.SearchFloat64s(c.t, t))
			past[i] = column[k-1] + (column[k]-column[k-1])*(t-c.t[k-1])/(c.t[k]-c.t[k-1])
		}
	}
	return past
}

// within returns the indices from the last time before a window to the first after it.
func (c *course) within(window figure.Range) (from, to int) {
	return max(0, sort.SearchFloat64s(c.t, window.Low)-1), min(len(c.t), sort.SearchFloat64s(c.t, window.High)+1)
}

// mostNodes is how many get lines of their own.
const mostNodes = 6

// each calls draw for the first few of count nodes, from the one given, and adds their keys to p.
func (c *course) each(p *figure.Panel, first, count int, draw func(node int, pen figure.Pen)) {
	for node := first; node < min(count, mostNodes); node++ {
		pen := pen(hue(node))
		if !c.periodic {
			pen.Width = 0.7
		}
		if count < c.nodes {
			pen.Colour = black // the line is no one node's
		}
		draw(node, pen)
		if count > 1 {
			p.Keys = append(p.Keys, figure.Key{Text: figure.Plain(fmt.Sprintf("%s %d", c.member, node+1)), Pen: stable.pen(pen.Colour), Common: true})
		}
	}
}

// timeAxis returns the axis of t, and whether it may be shown.
func (r request) timeAxis(span figure.Range) (figure.Axis, bool) {
	return r.x.axis(named("t").label(), span), r.x.allows("t")
}

// series returns a panel of the chosen quantity against time, or else one for each of the names.
func (r request) series(c *course, names ...string) (panels []*figure.Panel) {
	x, ok := r.timeAxis(c.span())
	if !ok {
		return nil
	}
	if r.y.quantity != nil {
		names = []string{""}
	}
	from, to := c.within(x.Range)
	for _, name := range names {
		q := r.y.or(name)
		p := &figure.Panel{X: x, Y: r.y.axis(q.label(), fitted), Wide: !c.periodic}
		c.each(p, 0, c.count(q), func(node int, pen figure.Pen) {
			if y := c.values(q, node); y != nil {
				p.Lines = append(p.Lines, figure.Line{Points: pairs(c.t[from:to], y[from:to]), Join: figure.Series, Pen: pen})
			}
		})
		slices.Reverse(p.Lines) // the first node lies on top
		if p.Lines != nil {
			panels = append(panels, p)
		}
	}
	return panels
}

// phasePlane returns the panel of one quantity against another, by default the first two variables.
// A window of time cuts the course.
func (r request) phasePlane(c *course) []*figure.Panel {
	from, to := 0, len(c.t)
	if *r.x.subject == "t" {
		window, _ := r.timeAxis(c.span())
		from, to = c.within(window.Range)
		r.x = choice{}
	}
	// An axis that is not chosen takes the first variable that the other leaves.
	spare := slices.DeleteFunc(slices.Clone(c.variables), func(name string) bool {
		return r.x.quantity != nil && r.x.allows(name) || r.y.quantity != nil && r.y.allows(name)
	})
	var axes [2]*quantity
	for i, chosen := range [2]choice{r.x, r.y} {
		if axes[i] = chosen.quantity; axes[i] != nil {
			continue
		}
		if len(spare) == 0 {
			return nil
		}
		axes[i], spare = named(spare[0]), spare[1:]
	}
	p := &figure.Panel{X: r.x.axis(axes[0].label(), fitted), Y: r.y.axis(axes[1].label(), fitted)}
	c.each(p, 0, c.count(axes[:]...), func(node int, pen figure.Pen) {
		if points := pairs(c.values(axes[0], node), c.values(axes[1], node)); points != nil {
			p.Lines = append(p.Lines, figure.Line{Points: points[from:to], Join: figure.Trail, Pen: pen})
		}
	})
	if p.Lines == nil {
		return nil
	}
	slices.Reverse(p.Lines)
	return one(p)
}
