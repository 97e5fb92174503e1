// Package tables reads the parts of a study that its jobs share into the values of package plan:
// the model, the parameters, the network and the sweep, and keys such as vary, start, from and mesh.
package tables

import (
	"errors"
	"fmt"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// The tables that belong to no one job.
var (
	modelSection   = source.Section{Name: "[model]", Keys: []string{"equations", "builtin", "complex", "algebraic", "totals", "period"}}
	networkSection = source.Section{Name: "[network]", Keys: []string{"topology", "size", "radius", "probability", "seed", "circulant", "matrix", "file", "text", "normalize", "directed"}}
	valuesSection  = source.Section{Name: "a value of [nodes] or [links]", Keys: []string{"file", "text", "column", "circulant"}}
	fromSection    = source.Section{Name: "from = { ... }", Keys: []string{"branch", "type", "near"}}
	patternSection = source.Section{Name: "pattern = { ... }", Keys: []string{"wave", "modulation", "clusters", "partition"}}
	meshSection    = source.Section{Name: "mesh = { ... }", Keys: []string{"intervals", "degree", "tolerance"}}
	stepsSection   = source.Section{Name: "steps = { ... }", Keys: []string{"initial", "min", "max", "count"}}
)

// Reader is a source.Reader that evaluates formulas, and builds the plan of a study as it goes.
type Reader struct {
	*source.Reader
	*plan.Study // as far as it has been read

	Set   result.Named[float64] // the parameters that are given from outside; after ReadModel, in the order of the model
	Files []NetworkFile         // that the study names, each once

	constants map[string]float64       // what a number written as a formula may use
	users     map[string][]string      // for a parameter, those whose formulas use it
	named     map[string]*source.Value // the table that has each name
	network   *source.Value            // [network]
	listed    *network.File            // what that gives
}

// NewReader returns a reader of the study f, whose top level and jobs have the given sections.
func NewReader(f *source.File, set result.Named[float64], top source.Section, jobs []source.Section) *Reader {
	r := Reader{
		Reader: source.NewReader(f), Study: new(plan.Study), Set: set,
		constants: map[string]float64{}, users: map[string][]string{}, named: map[string]*source.Value{},
	}
	r.Sections = append([]source.Section{top, modelSection, networkSection, fromSection, patternSection, meshSection, stepsSection}, jobs...)
	r.Evaluate = r.constant
	return &r
}

// Fresh returns a reader of the same study that has no fault and no warning yet. Once the
// study is read, each goroutine may take one to read a table again, with other parameters.
func (r *Reader) Fresh() *Reader {
	next := *r
	next.Reader = source.NewReader(r.File())
	next.Sections, next.Evaluate = r.Sections, next.constant
	return &next
}

func (r *Reader) constant(n *source.Value) float64 {
	x, err := expr.Constant(n.Text, r.constants)
	if err != nil {
		r.FailIn(n, err)
	}
	return x
}

// FailIn reports an error of package expr at its place within the string n.
func (r *Reader) FailIn(n *source.Value, err error) {
	if e, ok := errors.AsType[*expr.Error](err); ok && e.Line > 0 {
		r.FailInString(n, e.Line, e.Column, e.Message)
	} else {
		r.Fail(n, fmt.Sprintf("%s: %v", n.Name(), err))
	}
}

// Name returns the name of a table, which no other table that has been added may have.
func (r *Reader) Name(n *source.Value) string {
	name := r.Text(n)
	switch other, err := r.named[name], plan.CheckName(name); {
	case r.Err() != nil:
	case err != nil:
		r.Fail(n, err.Error())
	case other != nil:
		r.Fail(n, fmt.Sprintf("the %s at line %d is already called %q; choose another name", noun(other), r.Line(other), name))
	}
	return name
}

// AddBranch adds to the study the branch that was read from table.
func (r *Reader) AddBranch(table *source.Value, p *plan.BranchPlan) {
	r.Branches, r.named[p.Name] = append(r.Branches, p), table
}

// AddOther adds to the study a named table that is not a branch.
func (r *Reader) AddOther(table *source.Value, n plan.Named) {
	r.Others, r.named[n.Name] = append(r.Others, n), table
}

// noun returns the key of a repeated table, such as branch or chart.
func noun(table *source.Value) string { return table.Parent.Key }
