package chart

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
)

func read(r *tables.Reader, list *source.Value) job.Job {
	j := &chartJob{model: r.Model}
	r.EachTable(list, section, func(table *source.Value) {
		c := readChart(r, table)
		r.AddOther(table, plan.Named{Name: c.Name, Chart: true, Starts: c.Start != nil || c.Search != nil})
		j.charts = append(j.charts, c)
	})
	return j
}

func readChart(r *tables.Reader, table *source.Value) *chartPlan {
	c := &chartPlan{table: table, BranchPlan: plan.BranchPlan{Parameters: slices.Clone(r.Model.Parameters.Values)}}
	c.Name = r.Name(r.Need(table, "name", `"death"`))
	c.SetKind(cmp.Or(r.Choice(table.Get("kind"), plan.SolutionNames()...), string(plan.Equilibrium)))
	r.Structure(cmp.Or(table.Get("kind"), table), &c.BranchPlan)
	c.Vary = r.Vary(r.Need(table, "vary", "{ tau = [0, 5], kappa = [0, 1] }"), func(n int) error {
		if n != 2 {
			return fmt.Errorf("a chart varies two parameters, not %d", n)
		}
		return nil
	})
	r.Marks(table, &c.BranchPlan)
	readProbes(r, c)
	c.Mesh = r.Mesh(table.Get("mesh"), c.Kind == plan.Periodic)
	c.Steps = r.Steps(table.Get("steps"))
	c.Pattern = r.Pattern(table.Get("pattern"), &c.BranchPlan)

	refuse := func(why string, keys ...string) {
		for _, key := range keys {
			if n := table.Get(key); n != nil {
				r.Fail(n, key+" does not go with "+why)
			}
		}
	}
	if c.Kind == plan.Periodic {
		refuse(fmt.Sprintf("kind = %q, which charts the orbits of the branches that it names, at their parameters", c.KindName()), "start", "search", "set", "delay")
		readFamilies(r, c)
		return c
	}
	refuse(`a chart of equilibria; write kind = "periodic" to chart their orbits`, "branches")
	if table.Get("search") == nil {
		r.Need(table, "start", fmt.Sprintf("{ %s = 0.1 }", r.Model.System.Signature().Variables[0]))
	}
	r.Start(table, &c.BranchPlan)
	if n := table.Get("delay"); n != nil {
		refuse("delay, since such a chart has no curves", "mark")
		refuse("delay, since such a chart classifies the one equilibrium that is found from start", "search")
		readDelay(r, n, c)
	}
	return c
}

func readProbes(r *tables.Reader, c *chartPlan) {
	probes := c.table.Get("probe")
	if probes == nil || r.Err() != nil {
		return
	}
	names := r.Model.Varied(c.Vary)
	example := fmt.Sprintf("probe = [{ %s = ..., %s = ... }]", names[0], names[1])
	items := probes.Items
	if probes.Type != source.List {
		items = []*source.Value{probes}
	}
	for _, table := range items {
		if !r.Is(table, source.Table, example) {
			return
		}
		var at [2]float64
		for _, n := range table.Items {
			if vary := r.RangeOf(n, c.table, &c.BranchPlan, "probe"); vary != nil {
				at[c.Vary.Index(vary.Parameter)] = r.InRange(n, "probe", n.Key, *vary)
			}
		}
		if len(table.Items) != 2 {
			r.Fail(table, "a probe needs both parameters; write "+example)
		}
		c.probes = append(c.probes, at)
	}
}

func readDelay(r *tables.Reader, n *source.Value, c *chartPlan) {
	c.delay = r.Text(n)
	k := slices.Index(r.Model.Parameters.Names, c.delay)
	if k < 0 {
		r.Fail(n, fmt.Sprintf("unknown parameter %q; %s", c.delay, spell.Hint(c.delay, r.Model.Parameters.Names)))
		return
	}
	delaysAt := func(x float64) []float64 {
		parameters := slices.Clone(c.Parameters)
		parameters[k] = x
		return r.Model.Delays(parameters)
	}
	switch {
	case c.Rotating:
		r.Fail(n, "a rotating solution changes with the delay, so it has no chart over every delay; remove the key, or put the parameter in vary")
	case !r.Model.Memory().Retarded():
		r.Fail(n, "a chart over every delay does not go with "+r.Model.MemoryKinds()+"; remove the key, or put the parameter in vary")
	case models.StateDependent(r.Model.System):
		r.Fail(n, "a chart over every delay does not go with state-dependent delays; remove the key, or put the parameter in vary")
	case c.Vary.Index(k) >= 0:
		r.Fail(n, fmt.Sprintf("the chart classifies over every value of %s, so that cannot be in vary too", c.delay))
	case slices.Equal(delaysAt(0), delaysAt(1)):
		r.Fail(n, fmt.Sprintf("no delay of the equations depends on %q", c.delay))
	}
}

func readFamilies(r *tables.Reader, c *chartPlan) {
	names := r.Need(c.table, "branches", `["spiking"]`)
	if !r.Is(names, source.List, `branches = ["spiking"]`) {
		return
	}
	if len(names.Items) == 0 {
		r.Fail(names, "branches is empty; name the periodic branches whose orbits to chart")
	}
	known := *c // takes up the first pattern that is known, to compare the others with
	for _, n := range names.Items {
		if family := r.BranchName(n); family != nil {
			if err := known.takeFamily(r.Model, family); err != nil {
				r.Fail(n, err.Error())
			}
		}
		c.families = append(c.families, n.Text)
	}
}

// takeFamily gives c the pattern of one of its branches, or says why that cannot be charted.
func (c *chartPlan) takeFamily(m *plan.Model, family *plan.BranchPlan) error {
	c.Pattern = cmp.Or(c.Pattern, family.Pattern)
	switch {
	case family.KindName() != c.KindName():
		return fmt.Errorf(`branch %q has kind = %q, and a chart of orbits needs %q ones`, family.Name, family.KindName(), c.KindName())
	case c.Vary.Index(family.Vary[0].Parameter) < 0:
		return fmt.Errorf("branch %q varies %s, which the chart does not", family.Name, m.Varied(family.Vary)[0])
	case family.Pattern != nil && !c.Pattern.HasShape(family.Pattern.Shape):
		return fmt.Errorf("branch %q has the pattern %s, and the chart %s; give each pattern a chart of its own",
			family.Name, plan.FormatShape(family.Pattern.Shape), plan.FormatShape(c.Pattern.Shape))
	}
	return nil
}
