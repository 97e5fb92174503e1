package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/internal/spell"
)

var (
	simulationSection = section{"[[simulation]]", []string{
		"name", "time", "sample", "history", "from", "kick", "set", "drive", "noise", "perturb", "seed", "record", "tolerance", "step",
	}}
	perturbSection = section{"perturb = { ... }", []string{"weights", "delays"}}
	recordSection  = section{"record = { ... }", []string{"variables", "from"}}
)

const (
	maxSimulated = 200_000    // variables of the whole network
	maxRecorded  = 10_000_000 // numbers in the output of a study's simulations
)

// simulationPlan is a [[simulation]] table. Its expressions are compiled when it
// runs, since they may use parameters that come from an event.
type simulationPlan struct {
	plan
	source       *source
	start, end   float64
	first, every float64 // of the samples
	samples      int
	record       []int // elements of the state
	numbers      int   // in its output
}

// simulation returns the plan of the named simulation, or nil.
func (s *Study) simulation(name string) *simulationPlan {
	if i := slices.IndexFunc(s.simulations, func(p *simulationPlan) bool { return p.name == name }); i >= 0 {
		return s.simulations[i]
	}
	return nil
}

func (s *Study) readSimulations(r *reader, root *node) {
	r.eachTable(root.get("simulation"), simulationSection, func(table *node) {
		s.simulations = append(s.simulations, s.readSimulation(r, table))
	})
}

func (s *Study) readSimulation(r *reader, table *node) *simulationPlan {
	p := &simulationPlan{plan: plan{table: table}, source: r.source}
	name := r.need(table, "name", `"run"`)
	if p.name = s.readName(r, name); r.err == nil && s.simulation(p.name) != nil {
		r.fail(name, fmt.Sprintf("another simulation is already called %q; choose another name", p.name))
	}
	variables := s.model.system.Signature().Variables
	if size := s.model.nodes() * len(variables); size > maxSimulated {
		r.fail(table, fmt.Sprintf("the network has %d variables, and a simulation takes at most %d; take fewer nodes", size, maxSimulated))
	}
	p.readTime(r, r.need(table, "time", "[0, 100]"))
	switch history, from := table.get("history"), table.get("from"); {
	case r.err != nil:
		return p
	case history == nil && from == nil:
		r.fail(table, fmt.Sprintf("simulation %q needs history = { %s = ... }, or from = { branch = ..., type = ... }", p.name, variables[0]))
	case history != nil && from != nil:
		r.fail(from, "a simulation takes history or from, not both; to start beside the event, use kick")
	case from != nil:
		p.from = readEvent(r, from)
		if p.from.label == "" {
			s.readBranchName(r, from.get("branch"))
			p.from.near = s.readNear(r, p.from)
		} else if len(s.plans)+len(s.charts) == 0 {
			r.fail(from, "the study has no branch, so there is no event to start at; give history")
		}
	}
	driven := 0
	for _, d := range s.pose(r, p, nil).Drives {
		driven += len(d.Signals)
	}
	s.readOutput(r, p, driven)
	return p
}

func (p *simulationPlan) readTime(r *reader, n *node) {
	if n == nil {
		return
	}
	if n.shape != aList {
		p.end = r.number(n)
	} else if span := r.numbers(n, ""); len(span) == 2 {
		p.start, p.end = span[0], span[1]
	} else {
		r.fail(n, "time needs a start and an end, as in time = [0, 100]")
	}
	if span := p.end - p.start; !(span > 1e-6*math.Abs(p.start) && 1e-100 < span && span < 1e100) {
		r.fail(n, fmt.Sprintf("time must end well after it starts, by more than 1e-6 of its start so that steps can be told apart; it runs from %.12g to %.12g", p.start, p.end))
	}
}

// readOutput reads what is recorded and when, beside the given number of drives.
func (s *Study) readOutput(r *reader, p *simulationPlan, driven int) {
	record := p.table.get("record")
	if p.first = p.start; r.table(record, recordSection) && record.get("from") != nil {
		p.first = r.between(record.get("from"), p.start, p.end)
	}
	if r.err != nil {
		return
	}
	variables, n := s.model.system.Signature().Variables, s.model.nodes()
	wanted := make([]bool, n*len(variables))
	names := record.get("variables")
	if r.is(names, aList, fmt.Sprintf("variables = [%q]", variables[0])) {
		for _, item := range names.items {
			v, lo, hi := s.model.element(r.string(item), variables)
			if v < 0 {
				r.fail(item, fmt.Sprintf("unknown variable %q; %s", item.text, spell.Hint(item.text, variables)))
			}
			for i := lo; i < hi; i++ {
				wanted[v*n+i] = true
			}
		}
	}
	for i := range n {
		for v := range variables {
			if names == nil || wanted[v*n+i] {
				p.record = append(p.record, v*n+i)
			}
		}
	}
	columns, span := float64(1+len(p.record)+driven), p.end-p.first
	p.every = cmp.Or(r.positive(p.table.get("sample")), roundDown(span/min(2000, 1e6/columns)), 1)
	count, others := math.Floor(span/p.every*(1+1e-12))+1, 0
	for _, other := range s.simulations {
		others += other.numbers
	}
	if total := count*columns + float64(others); total > maxRecorded {
		r.fail(cmp.Or(p.table.get("sample"), p.table), fmt.Sprintf("the simulations would record %.3g numbers, above the limit of %d; "+
			"raise sample, or keep less with record = { variables = [%q], from = ... }", total, maxRecorded, variables[0]))
		return
	}
	p.samples, p.numbers = int(count), int(count*columns)
}

// roundDown returns the largest number up to x that is 1, 2 or 5 times a power of ten.
func roundDown(x float64) float64 {
	if x <= 0 {
		return 0
	}
	digits := strconv.FormatFloat(x, 'e', 9, 64)
	y, _ := strconv.ParseFloat(string("0122255555"[digits[0]-'0'])+digits[11:], 64) // it is well formed
	return y
}

func (p *simulationPlan) describe() string {
	text := fmt.Sprintf("%s: t from %g to %g, %d samples of %d variables", p.name, p.start, p.end, p.samples, len(p.record))
	if p.from != nil {
		text += p.from.describe()
	}
	for _, key := range []string{"kick", "drive", "noise", "perturb"} {
		if p.table.get(key) != nil {
			text += ", with " + key
		}
	}
	return text
}
