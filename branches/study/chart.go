package study

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
)

// chartPlan is a [[chart]] table.
type chartPlan struct {
	plan
	probes   [][2]float64
	families []string // the branches whose orbits a periodic chart follows
	delay    string   // the parameter over whose every value it classifies, if any
}

// chart returns the plan of the named chart, or nil.
func (s *Study) chart(name string) *chartPlan {
	if i := slices.IndexFunc(s.charts, func(c *chartPlan) bool { return c.name == name }); i >= 0 {
		return s.charts[i]
	}
	return nil
}

// curveName names the n-th curve of a chart.
func curveName(chart string, n int) string { return chart + "/" + strconv.Itoa(n) }

// chartOf undoes curveName. It returns "" for a name of another form.
func chartOf(name string) string {
	slash := strings.LastIndexByte(name, '/')
	if n, _ := strconv.Atoi(name[slash+1:]); slash > 0 && n > 0 {
		return name[:slash]
	}
	return ""
}

func (s *Study) readCharts(r *reader, root *node) {
	r.eachTable(root.get("chart"), chartSection, func(table *node) {
		s.charts = append(s.charts, s.readChart(r, table))
	})
}

func (s *Study) readChart(r *reader, table *node) *chartPlan {
	c := &chartPlan{plan: plan{table: table, parameters: slices.Clone(s.parameters.values)}}
	c.name = s.readName(r, r.need(table, "name", `"death"`))
	c.kind = cmp.Or(kind(r.choice(table.get("kind"), string(equilibrium), string(periodic))), equilibrium)
	c.vary = s.readVary(r, r.need(table, "vary", "{ tau = [0, 5], kappa = [0, 1] }"), func(n int) error {
		if n != 2 {
			return fmt.Errorf("a chart varies two parameters, not %d", n)
		}
		return nil
	})
	s.readMarks(r, table.get("mark"), &c.plan)
	s.readProbes(r, c)
	c.mesh = readMesh(r, table.get("mesh"), c.kind == periodic)
	c.steps = readSteps(r, table.get("steps"))
	c.pattern = s.readPattern(r, table.get("pattern"), c.kind)

	refuse := func(why string, keys ...string) {
		for _, key := range keys {
			if n := table.get(key); n != nil {
				r.fail(n, key+" does not go with "+why)
			}
		}
	}
	if c.kind == periodic {
		refuse(`kind = "periodic", which charts the orbits of the branches that it names, at their parameters`, "start", "set", "delay")
		s.readFamilies(r, c)
		return c
	}
	refuse(`a chart of equilibria; write kind = "periodic" to chart their orbits`, "branches")
	r.need(table, "start", fmt.Sprintf("{ %s = 0.1 }", s.model.system.Signature().Variables[0]))
	s.readStart(r, &c.plan)
	if n := table.get("delay"); n != nil {
		refuse("delay, since such a chart has no curves", "mark")
		s.readDelay(r, n, c)
	}
	return c
}

func (s *Study) readProbes(r *reader, c *chartPlan) {
	tables := c.table.get("probe")
	if tables == nil || r.err != nil {
		return
	}
	names := s.varied(c.vary)
	example := fmt.Sprintf("probe = [{ %s = ..., %s = ... }]", names[0], names[1])
	items := tables.items
	if tables.shape != aList {
		items = []*node{tables}
	}
	for _, table := range items {
		if !r.is(table, aTable, example) {
			return
		}
		var at [2]float64
		for _, n := range table.items {
			if vary := s.rangeOf(r, n, &c.plan, "probe"); vary != nil {
				at[c.vary.index(vary.Parameter)] = r.inRange(n, "probe", n.key, *vary)
			}
		}
		if len(table.items) != 2 {
			r.fail(table, "a probe needs both parameters; write "+example)
		}
		c.probes = append(c.probes, at)
	}
}

func (s *Study) readDelay(r *reader, n *node, c *chartPlan) {
	c.delay = r.string(n)
	k := slices.Index(s.parameters.names, c.delay)
	if k < 0 {
		r.fail(n, fmt.Sprintf("unknown parameter %q; %s", c.delay, spell.Hint(c.delay, s.parameters.names)))
		return
	}
	delaysAt := func(x float64) []float64 {
		parameters := slices.Clone(c.parameters)
		parameters[k] = x
		return models.Delays(s.model.system, parameters)
	}
	switch {
	case models.StateDependent(s.model.system):
		r.fail(n, "a chart over every delay does not go with state-dependent delays; remove the key, or put the parameter in vary")
	case c.vary.index(k) >= 0:
		r.fail(n, fmt.Sprintf("the chart classifies over every value of %s, so that cannot be in vary too", c.delay))
	case slices.Equal(delaysAt(0), delaysAt(1)):
		r.fail(n, fmt.Sprintf("no delay of the equations depends on %q", c.delay))
	}
}

func (s *Study) readFamilies(r *reader, c *chartPlan) {
	names := r.need(c.table, "branches", `["spiking"]`)
	if !r.is(names, aList, `branches = ["spiking"]`) {
		return
	}
	if len(names.items) == 0 {
		r.fail(names, "branches is empty; name the periodic branches whose orbits to chart")
	}
	known := *c // takes up the first pattern that is known, to compare the others with
	for _, n := range names.items {
		if family := s.readBranchName(r, n); family != nil {
			if err := s.admitFamily(&known, family); err != nil {
				r.fail(n, err.Error())
			}
		}
		c.families = append(c.families, n.text)
	}
}

// admitFamily gives c the pattern of one of its branches, or says why that cannot be charted.
func (s *Study) admitFamily(c *chartPlan, family *plan) error {
	c.pattern = cmp.Or(c.pattern, family.pattern)
	switch {
	case family.spelledKind() != string(periodic):
		return fmt.Errorf(`branch %q has kind = %q, and a chart of orbits needs "periodic" ones`, family.name, family.spelledKind())
	case c.vary.index(family.vary[0].Parameter) < 0:
		return fmt.Errorf("branch %q varies %s, which the chart does not", family.name, s.varied(family.vary)[0])
	case family.pattern != nil && !c.pattern.is(family.pattern.shape):
		return fmt.Errorf("branch %q has the pattern %s, and the chart %s; give each pattern a chart of its own",
			family.name, spellShape(family.pattern.shape), spellShape(c.pattern.shape))
	}
	return nil
}
