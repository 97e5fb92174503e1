package tables

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// entry is what a table gives for a variable: a value, or a part of a complex one. It may give nothing.
type entry struct {
	*source.Value
	part expr.Part
}

// number returns that of e, or 0.
func (r *Reader) number(e entry) float64 {
	if e.part != expr.Whole && e.Type == source.String {
		x, err := expr.Formula{Text: e.Text, Values: r.constants, Part: e.part}.Constant()
		if err != nil {
			r.FailIn(e.Value, err)
		}
		return x
	}
	if x := r.Number(e.Value); e.part != expr.Im {
		return x
	}
	return 0
}

// wholeOf returns the name of the complex variable of which the named one is a part, and that part.
// A real variable is its own whole.
func wholeOf(name string) (string, expr.Part) {
	c := expr.ParseComponent(name)
	return expr.Component{Name: c.Name, Order: c.Order}.String(), c.Part
}

// byVariable checks each item of the table with the given key, and returns the entry of each variable of the pattern.
// With clusters or in full, v stands for each of v_1, v_2, ... that has no item of its own; and z stands for re(z) and im(z).
// Derivatives and auxiliary variables may be left out, and the variables that the user did not write have no entry.
func (r *Reader) byVariable(table *source.Value, p *plan.Pattern, key string, check func(entry)) (entries []entry, missing []string) {
	ofNode, memory := models.Variables(r.Model.System), models.MemoryOf(r.Model.System)
	known, isComplex := slices.Clone(ofNode), map[string]bool{}
	for _, v := range p.Variables() {
		name, suffixes := v, []string{""}
		if cut := strings.LastIndexByte(v, '_'); p.Numbered() && cut >= 0 {
			if name = v[:cut]; !slices.Contains(ofNode, v) {
				suffixes = []string{v[cut:], ""}
			}
		}
		if frame := models.StructureOf(p.System).Frame; frame != nil && len(entries) == len(models.Variables(p.System)) && !slices.Contains(ofNode, v) {
			known, entries = append(known, v), append(entries, entry{Value: table.Get(v)})
			continue
		}
		if entries = append(entries, entry{}); !slices.Contains(ofNode, name) {
			continue
		}
		whole, part := wholeOf(name)
		for _, suffix := range slices.Backward(suffixes) {
			if part != expr.Whole && !isComplex[whole+suffix] {
				known, isComplex[whole+suffix] = append(known, whole+suffix), true
			}
			if suffix != "" {
				known = append(known, v)
			}
			for _, e := range []entry{{table.Get(whole + suffix), part}, {table.Get(name + suffix), expr.Whole}} {
				if e.Value != nil { // the last is the most specific
					entries[len(entries)-1] = e
				}
			}
		}
		if entries[len(entries)-1].Value == nil && expr.ParseComponent(name).Order == 0 && !memory.IsAuxiliary(slices.Index(ofNode, name)) && !slices.Contains(missing, name) {
			missing = append(missing, name)
		}
	}
	for _, n := range table.Items {
		if slices.Contains(r.Model.Parameters.Names, n.Key) && !slices.Contains(known, n.Key) {
			r.Fail(n, fmt.Sprintf("%q is a parameter, and %s takes variables; write set = { %s = ... }", n.Key, key, n.Key))
		}
		if r.Index(n, "variable", known); isComplex[n.Key] {
			check(entry{n, expr.Re})
		} else {
			check(entry{n, expr.Whole})
		}
	}
	return entries, missing
}
