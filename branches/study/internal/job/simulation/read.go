package simulation

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

const (
	maxSimulated = 200_000    // variables of the whole network
	maxRecorded  = 10_000_000 // numbers in the output of a study's simulations
)

const (
	// minRelativeSpan is the least length of a run, relative to its start: it leaves ten digits to tell the steps apart.
	minRelativeSpan = 1e-6

	// Within these lengths, the square and the cube of a time stay in the range of a float64.
	minSpan, maxSpan = 1e-100, 1e100

	// Without the key sample, a run has enough samples for a plot, or fewer if it would record too many numbers.
	defaultSamples, defaultRecorded = 2000, 1e6

	// sampleSlack keeps a last sample that rounding puts just too late.
	sampleSlack = 1e-12
)

func read(r *tables.Reader, list *source.Value) job.Job {
	j := &simulationJob{reader: r}
	r.EachTable(list, section, func(table *source.Value) {
		p := j.readSimulation(r, table)
		r.AddOther(table, plan.Named{Name: p.name})
		j.simulations = append(j.simulations, p)
	})
	return j
}

func (j *simulationJob) readSimulation(r *tables.Reader, table *source.Value) *simulation {
	p := &simulation{table: table}
	name := r.Need(table, "name", `"run"`)
	if j.named(r.Text(name)) != nil {
		r.Fail(name, fmt.Sprintf("another simulation is already called %q; choose another name", name.Text))
	}
	p.name = r.Name(name)
	variables := models.Variables(r.Model.System)
	if size := r.Model.Nodes() * len(variables); size > maxSimulated {
		r.Fail(table, fmt.Sprintf("the network has %d variables, and a simulation takes at most %d; take fewer nodes", size, maxSimulated))
	}
	p.readTime(r, r.Need(table, "time", "[0, 100]"))
	switch history, from := table.Get("history"), table.Get("from"); {
	case r.Err() != nil:
		return p
	case history == nil && from == nil:
		r.Fail(table, fmt.Sprintf("simulation %q needs history = { %s = ... }, or from = { branch = ..., type = ... }", p.name, expr.ParseComponent(variables[0]).Name))
	case history != nil && from != nil:
		r.Fail(from, "a simulation takes history or from, not both; to start beside the event, use kick")
	case from != nil:
		p.from = r.Origin(from)
		if p.from.Label == "" {
			r.BranchName(from.Get("branch"))
			p.from.Near = r.Near(from, p.from)
		} else if !r.HasBranches() {
			r.Fail(from, "the study has no branch, so there is no event to start at; give history")
		}
	}
	driven := 0
	for _, d := range p.readProblem(r, nil).Drives {
		driven += len(d.Signals)
	}
	j.readOutput(r, p, driven)
	return p
}

func (p *simulation) readTime(r *tables.Reader, n *source.Value) {
	if n == nil {
		return
	}
	if n.Type != source.List {
		p.end = r.Number(n)
	} else if span := r.Numbers(n, ""); len(span) == 2 {
		p.start, p.end = span[0], span[1]
	} else {
		r.Fail(n, "time needs a start and an end, as in time = [0, 100]")
	}
	if span := p.end - p.start; !(span > minRelativeSpan*math.Abs(p.start) && minSpan < span && span < maxSpan) {
		r.Fail(n, fmt.Sprintf("time must end well after it starts, by more than 1e-6 of its start so that steps can be told apart; it runs from %.12g to %.12g", p.start, p.end))
	}
}

// readOutput reads what is recorded and when, beside the given number of drives.
func (j *simulationJob) readOutput(r *tables.Reader, p *simulation, driven int) {
	record := p.table.Get("record")
	if p.first = p.start; r.Table(record, recordSection) && record.Get("from") != nil {
		p.first = r.Between(record.Get("from"), p.start, p.end)
	}
	if r.Err() != nil {
		return
	}
	variables, n := models.Variables(r.Model.System), r.Model.Nodes()
	wanted := make([]bool, n*len(variables))
	names := record.Get("variables")
	if r.Is(names, source.List, fmt.Sprintf("variables = [%q]", variables[0])) {
		for _, item := range names.Items {
			found := elements(r.Model, r.Text(item), variables)
			if found == nil {
				r.Fail(item, fmt.Sprintf("unknown variable %q; %s", item.Text, spell.Hint(item.Text, variables)))
			}
			for _, e := range found {
				for i := e.lo; i < e.hi; i++ {
					wanted[e.index*n+i] = true
				}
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
	p.every = cmp.Or(r.Positive(p.table.Get("sample")), roundDown(span/min(defaultSamples, defaultRecorded/columns)), 1)
	count, others := math.Floor(span/p.every*(1+sampleSlack))+1, 0
	for _, other := range j.simulations {
		others += other.numbers
	}
	if total := count*columns + float64(others); total > maxRecorded {
		r.Fail(cmp.Or(p.table.Get("sample"), p.table), fmt.Sprintf("the simulations would record %.3g numbers, above the limit of %d; "+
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
