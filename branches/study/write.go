package study

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
)

// Study returns the text of a study that gives the branches and charts of d, under the same
// names. Each branch has a table of its own, and finds its event by place, since a run
// may number the labels in another order. A network file is included, if it fits.
func (d *Diagram) Study() string {
	var w writer
	s := d.study
	if s.title != "" {
		w.pair("title", quote(s.title))
	}
	for _, name := range []string{"model", "parameters", "network"} {
		table := s.root.get(name)
		if name == "parameters" {
			s.writeParameters(&w)
			continue
		}
		if table == nil {
			continue
		}
		w.heading("[" + name + "]")
		for _, n := range table.items {
			if name == "network" && n.key == "file" && len(s.input.Files[0].Text) <= maxStudySize/2 {
				w.pair("text", quote(s.input.Files[0].Text))
			} else {
				w.pair(n.key, spellNode(n))
			}
		}
	}
	for _, j := range d.jobs {
		if j.chart == "" {
			d.writeBranch(&w, j)
		}
	}
	for _, c := range d.charts { // no command changes one
		w.table("[[chart]]", s.chart(c.Name).table)
	}
	for _, run := range d.simulations {
		d.writeSimulation(&w, run)
	}
	w.table("[phase]", s.root.get("phase"))
	w.table("[pulse]", s.root.get("pulse"))
	return w.String()
}

// writeParameters writes those of the study, with the values that were set from outside in their place.
func (s *Study) writeParameters(w *writer) {
	table := s.root.get("parameters")
	if table == nil && s.parameters.set.Names == nil {
		return
	}
	w.heading("[parameters]")
	for _, name := range s.parameters.names {
		if x, ok := s.parameters.set.Get(name); ok {
			w.pair(name, spellNumber(x))
		} else if n := table.get(name); n != nil {
			w.pair(name, spellNode(n))
		}
	}
}

func (d *Diagram) writeSimulation(w *writer, run result.Simulation) {
	w.heading("[[simulation]]")
	for _, n := range d.study.simulation(run.Name).table.items {
		if parent, i := d.labelled(run.Parent.Label); n.key == "from" && parent != nil {
			w.pair(n.key, d.spellSite(parent, i))
		} else {
			w.pair(n.key, spellNode(n))
		}
	}
}

// spellSite spells the from that picks the i-th site of parent.
func (d *Diagram) spellSite(parent *job, i int) string {
	return inline([]string{"branch", "type", "near"},
		[]string{quote(parent.name), quote(string(located(parent.branch)[i].Kind)), spellNamed(d.study.place(parent, i), spellNumber)})
}

func (d *Diagram) writeBranch(w *writer, j *job) {
	b := d.study.exporter(j).settings()
	w.heading("[[branch]]")
	if endsWith(j.branch, continuation.Interrupted) {
		w.WriteString("# This branch was interrupted; the study computes all of it.\n")
	}
	w.pair("name", quote(b.Name))
	w.pair("kind", quote(b.Kind))
	if parent, i := d.labelled(b.Parent.Label); parent != nil {
		w.pair("from", d.spellSite(parent, i))
	} else if j.from != nil {
		w.pair("from", spellNode(j.from.node))
	}
	w.pair("start", spellNamed(b.Start, spellNumber))
	w.pair("set", spellNamed(b.Set, spellNumber))
	if b.Pattern.Name != "" {
		w.pair("pattern", spellShape(j.pattern.shape))
	}
	w.pair("vary", spellNamed(b.Bounds, spellNumbers))
	w.pair("mark", spellNamed(b.Mark, spellNumbers))
	if b.Response {
		w.pair("response", "true")
	}
	if m := b.Mesh; j.kind != equilibrium {
		w.pair("mesh", spellGiven(meshSection, float64(m.Intervals), float64(m.Degree), m.Tolerance))
	}
	w.pair("steps", spellGiven(stepsSection, b.Steps.Initial, b.Steps.Min, b.Steps.Max, float64(b.Steps.Count)))
}

// place returns coordinates that tell the i-th site of j from the others of
// its type: the parameters, and for each rival there whatever differs most.
func (s *Study) place(j *job, i int) result.Named[float64] {
	events := located(j.branch)
	e := events[i]
	near := named(s.varied(j.vary), j.vary.of(e.Parameters))
	for _, rival := range events {
		if rival.Kind != e.Kind || j.vary.apart(e, rival) > coincident {
			continue
		}
		best, most := "", 1e-6
		for _, name := range append([]string{period}, j.pattern.variables()...) {
			if apart := distinction(s.measure(name, j.pattern), e, rival, j.branch.Points); apart > most {
				best, most = name, apart
			}
		}
		if best != "" && !slices.Contains(near.Names, best) {
			near.Names, near.Values = append(near.Names, best), append(near.Values, s.measure(best, j.pattern)(e))
		}
	}
	return near
}

// distinction returns how far apart two events are in a coordinate, relative to its size on their branch.
func distinction(measure func(branches.Event) float64, e, f branches.Event, points []branches.Point) float64 {
	const noise = 1e-8 // what is left of a coordinate that should be 0
	size := max(noise, math.Abs(measure(e)))
	for _, p := range points {
		size = max(size, math.Abs(measure(branches.Event{Point: p})))
	}
	return math.Abs(measure(e)-measure(f)) / size
}
