package branch

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/models"
)

func read(r *tables.Reader, list *source.Value) job.Job {
	j := &branchJob{study: r.Study, from: map[string]*source.Value{}, boxes: map[string]*source.Value{}}
	r.EachTable(list, section, func(table *source.Value) {
		p := readPlan(r, table)
		r.AddBranch(table, p)
		j.from[p.Name], j.boxes[p.Name] = table.Get("from"), table.Get("search")
	})
	return j
}

func readPlan(r *tables.Reader, table *source.Value) *plan.BranchPlan {
	p := &plan.BranchPlan{Parameters: slices.Clone(r.Model.Parameters.Values)}
	p.Name = r.Name(r.Need(table, "name", `"rest"`))
	p.SetKind(r.Choice(r.Need(table, "kind", `"equilibrium"`), plan.KindNames()...))
	r.Structure(table.Get("kind"), p)
	p.Follow = r.Integer(table.Get("follow"), 0, math.MaxInt32)
	p.Vary = r.Vary(r.Need(table, "vary", "{ tau = [0, 5] }"), p.CheckCount)
	r.Marks(table, p)
	readResponse(r, table.Get("response"), p)
	p.Mesh = r.Mesh(table.Get("mesh"), p.Kind != plan.Equilibrium || p.Follow > 0)
	p.Steps = r.Steps(table.Get("steps"))
	p.Pattern = r.Pattern(table.Get("pattern"), p)
	readMaster(r, table.Get("master"), p)

	start, search, set, from := table.Get("start"), table.Get("search"), table.Get("set"), table.Get("from")
	switch {
	case r.Err() != nil:
	case search != nil && (p.Curve != "" || p.Kind != plan.Equilibrium):
		r.Fail(search, `search finds equilibria; give it to a branch of kind = "equilibrium" or "rotating", and reach the rest with follow or from`)
	case search != nil && from != nil:
		r.Fail(from, "a branch takes search or from, not both")
	case p.Curve != "" && from == nil:
		r.Fail(cmp.Or(start, table), fmt.Sprintf("a curve starts at an event, not from a state; find one on a branch in one parameter, and write from = { branch = ..., type = %q }", p.Curve))
	case p.Curve != "" && p.Follow > 0:
		r.Fail(table.Get("follow"), "follow does not go through curves; name what starts on this one with from")
	case start == nil && search == nil && from == nil:
		r.Fail(table, fmt.Sprintf("branch %q needs start = { %s = ... }, or from = { branch = ..., type = ... }",
			p.Name, r.Model.System.Signature().Variables[0]))
	case start != nil && from != nil:
		r.Fail(from, "a branch takes start or from, not both")
	case from != nil && set != nil:
		r.Fail(set, "set goes with start: a branch with from takes its parameters from the event")
	case from != nil && table.Get("subharmonic") != nil:
		r.Fail(table.Get("subharmonic"), "subharmonic goes with start: a branch with from takes its period from the event")
	case from != nil:
		p.From = readOrigin(r, from, p)
	default:
		r.Subharmonic(table.Get("subharmonic"), p)
		r.Start(table, p)
	}
	return p
}

// readOrigin reads what can be checked without the other branches.
func readOrigin(r *tables.Reader, n *source.Value, p *plan.BranchPlan) *plan.Origin {
	o := r.Origin(n)
	if err := o.Event.CheckStart(p); err != nil {
		r.Fail(n, err.Error())
	}
	return o
}

// readResponse reads the key response of p, whose kind and marks are known.
func readResponse(r *tables.Reader, n *source.Value, p *plan.BranchPlan) {
	if p.Response = r.Is(n, source.Boolean, "") && n.Bool; !p.Response {
		return
	}
	switch {
	case p.Curve != "":
		r.Fail(n, `response does not go with a curve; start a branch of kind = "periodic" at one of its marks`)
	case p.Kind == plan.Equilibrium && p.Follow == 0:
		r.Fail(n, `an equilibrium has no phase; remove response, or use kind = "periodic"`)
	case p.Rotating || models.StructureOf(r.Model.System).Forced:
		r.Fail(n, "a phase response is that of an orbit whose phase alone is free, and so not of a forced or a modulated one; remove response")
	case !r.Model.Memory().Retarded():
		r.Fail(n, "a phase response is not computed for equations with "+r.Model.MemoryKinds()+"; remove response")
	case len(p.Vary[0].Marks) == 0:
		r.Fail(n, fmt.Sprintf("the response is given at the marks, and the branch has none; add mark = { %s = [...] }", r.Model.Varied(p.Vary)[0]))
	case len(r.Model.System.Delays().Entries()) > 0:
		r.Fail(n, "a delay depends on the state, and a phase response needs constant delays")
	}
}

// Link checks each branch against its parent, as far as that is known before a run.
func (j *branchJob) Link(r *tables.Reader) {
	for _, p := range r.Branches {
		if p.From == nil || p.From.Label != "" {
			continue
		}
		from := j.from[p.Name]
		if parent := r.BranchName(from.Get("branch")); parent != nil {
			checkParent(r, from, p, parent)
		}
		p.From.Near = r.Near(from, p.From)
	}
	if r.Err() == nil && len(r.Branches) > 0 && !r.HasStart() {
		r.Fail(j.from[r.Branches[0].Name], "every branch has from, so there is no event to start at; give one of them start")
	}
}

func checkParent(r *tables.Reader, from *source.Value, p, parent *plan.BranchPlan) {
	o, chain := p.From, []string{p.Name}
	for q := parent; q != nil && q.From != nil && len(chain) <= len(r.Branches); q = r.Branch(q.From.Branch) {
		if chain = append(chain, q.Name); q == p {
			r.Fail(from, fmt.Sprintf("branch %q starts from itself: %s; give one branch of the cycle start", p.Name, strings.Join(chain, " -> ")))
			return
		}
	}
	err := o.Event.CheckOn(parent)
	if err == nil && parent.Curve == "" { // a curve has the frame of its own parent
		err = p.CheckFrame(parent)
	}
	if err = cmp.Or(err, p.CheckParent(parent)); err != nil {
		r.Fail(from, err.Error())
	}
	if o.Event.Kind == branch.Mark && !slices.ContainsFunc(parent.Vary, func(r branch.Range) bool { return len(r.Marks) > 0 }) {
		r.Fail(from, fmt.Sprintf("branch %q has no marks; give it mark = { %s = [...] }", parent.Name, r.Model.Varied(parent.Vary)[0]))
	}
}
