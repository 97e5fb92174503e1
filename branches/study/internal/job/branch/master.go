package branch

import (
	"fmt"
	"strings"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
)

var masterSection = source.Section{Name: "master = { ... }", Keys: []string{"real", "imaginary"}}

// readMaster reads the key master of p, whose marks and pattern are known.
func readMaster(r *tables.Reader, n *source.Value, p *plan.BranchPlan) {
	if n == nil || r.Err() != nil || n.Type == source.Boolean && !n.Bool {
		return
	}
	if p.Master = new(branch.Window); n.Type != source.Boolean && r.Is(n, source.Table, "master = true, or { real = [-2, 2], imaginary = 1 }") && r.Table(n, masterSection) {
		if ends := n.Get("real"); ends != nil {
			if x := r.Numbers(ends, "[-2, 2]"); len(x) == 2 && x[0] < x[1] {
				p.Master.Real = [2]float64(x)
			} else {
				r.Fail(ends, "real holds the least and the greatest real part, as in real = [-2, 2]")
			}
		}
		p.Master.Imaginary = r.Positive(n.Get("imaginary"))
	}
	switch {
	case r.Model.Network == nil:
		r.Fail(n, "a master stability chart is that of a network; add a [network] with the row sum that is meant, and couple the nodes with sum(...)")
	case p.Curve != "":
		r.Fail(n, "master does not go with a curve; start a branch in one parameter at one of its marks")
	case len(p.Vary[0].Marks) == 0:
		r.Fail(n, fmt.Sprintf("the master stability chart is given at the marks, and the branch has none; add mark = { %s = [...] }", r.Model.Varied(p.Vary)[0]))
	case p.Pattern != nil && !p.HasMaster():
		r.Fail(n, `a master stability chart needs pattern = "synchronous", and links that all have the same values, so that one eigenvalue describes a mode`)
	}
}

func formatMaster(w branch.Window) string {
	var pairs []string
	if w.Real != [2]float64{} {
		pairs = append(pairs, "real = "+source.FormatNumbers(w.Real[:]))
	}
	if w.Imaginary != 0 {
		pairs = append(pairs, "imaginary = "+source.FormatNumber(w.Imaginary))
	}
	if pairs == nil {
		return "true"
	}
	return "{ " + strings.Join(pairs, ", ") + " }"
}
