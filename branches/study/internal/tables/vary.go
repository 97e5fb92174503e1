package tables

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

// Vary returns the ranges in the order of the file, if checkCount accepts their number.
func (r *Reader) Vary(table *source.Value, checkCount func(int) error) (vary plan.Ranges) {
	if !r.Is(table, source.Table, "vary = { tau = [0, 5] }") {
		return nil
	}
	if err := checkCount(len(table.Items)); err != nil {
		r.Fail(table, err.Error())
	}
	for _, n := range table.Items {
		r.Index(n, "parameter", r.Model.Parameters.Names)
		ends := r.Numbers(n, "[low, high]")
		if len(ends) != 2 {
			r.Fail(n, n.Name()+" must be two numbers, [low, high]")
			return nil
		}
		one, err := r.Model.ResolveRange(plan.Range{Parameter: n.Key, Low: ends[0], High: ends[1]})
		if err != nil {
			r.Fail(n, err.Error())
		}
		r.WarnIfUsed(n, n.Key)
		vary = append(vary, one)
	}
	return vary
}

// Marks adds to the ranges of p the marks in its table.
func (r *Reader) Marks(table *source.Value, p *plan.BranchPlan) {
	marks := table.Get("mark")
	if !r.Is(marks, source.Table, "mark = { tau = [1, 2] }") {
		return
	}
	for _, n := range marks.Items {
		vary := r.RangeOf(n, table, p, "mark")
		if vary == nil {
			return
		}
		items := n.Items
		if n.Type != source.List {
			items = []*source.Value{n}
		}
		for _, item := range items {
			vary.Marks = append(vary.Marks, r.InRange(item, "mark", n.Key, *vary))
		}
		slices.Sort(vary.Marks)
		vary.Marks = slices.Compact(vary.Marks)
	}
}

// RangeOf returns the range that the key n of a mark or a probe names, or nil. The plan p is that of table.
func (r *Reader) RangeOf(n, table *source.Value, p *plan.BranchPlan, what string) *branch.Range {
	k, _ := r.Index(n, "parameter", r.Model.Parameters.Names)
	i := p.Vary.Index(k)
	if i < 0 {
		r.Fail(n, fmt.Sprintf(`cannot %s %q: the %s varies "%s"`, what, n.Key, noun(table), strings.Join(r.Model.Varied(p.Vary), `" and "`)))
		return nil
	}
	return &p.Vary[i]
}

// InRange returns the value that a mark or a probe gives the named parameter.
func (r *Reader) InRange(n *source.Value, what, name string, vary branch.Range) float64 {
	x := r.Number(n)
	if !vary.Holds(x) {
		r.Fail(n, fmt.Sprintf("the %s %s = %g is outside the range [%g, %g] of vary", what, name, x, vary.Low, vary.High))
	}
	return x
}
