// Package branch is the job of the [[branch]] tables. It also computes the branches
// that follow adds, and those that a command asks for: Switch, Curve and Extend.
package branch

import (
	"strconv"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/convert"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/continuation"
)

var section = source.Section{Name: "[[branch]]", Keys: []string{"name", "kind", "vary", "start", "search", "set", "subharmonic", "from", "pattern", "mark", "follow", "response", "master", "mesh", "steps"}}

// Kind registers the job.
var Kind = job.Kind{Key: "branch", Section: section, Read: read}

// branchJob has its plans in the study, where other jobs can see them.
type branchJob struct {
	study *plan.Study
	from  map[string]*source.Value // the key from of each branch that has one
	boxes map[string]*source.Value // and the key search
}

func (j *branchJob) Describe(d *job.Description) {
	for _, p := range j.study.Branches {
		d.Add("branch", j.study.Model.Describe(p), p.Warnings...)
	}
}

func (*branchJob) Store(to *result.Result, from job.State) {
	to.Branches = convert.Export(from.Diagram, "")
}

func (j *branchJob) Restore(to *job.State, from *result.Result) error {
	if len(from.Branches) > 0 && j.study.Model.System == nil {
		return job.ErrNoModel
	}
	return convert.Import(to.Diagram, from.Branches, "")
}

func (*branchJob) Status(res *result.Result) job.Status { return job.StatusOfBranches(res.Branches) }

// Write gives each branch a table of its own, whether the study, follow or a command asked for it.
func (j *branchJob) Write(w *source.Writer, from job.State) {
	for _, br := range from.Diagram.Branches {
		if br.Chart == "" {
			j.writeBranch(w, from.Diagram, br)
		}
	}
}

func (j *branchJob) writeBranch(w *source.Writer, d *diagram.Diagram, br *diagram.Branch) {
	b := convert.Settings(j.study.Model, br)
	w.Heading(section.Name)
	if diagram.EndsWith(br.Computed, continuation.Interrupted) {
		w.WriteString("# This branch was interrupted; the study computes all of it.\n")
	}
	w.Pair("name", source.Quote(b.Name))
	w.Pair("kind", source.Quote(b.Kind))
	if from := job.FormatFrom(d, b.Parent.Label); from != "" {
		w.Pair("from", from)
	} else if br.From != nil {
		w.Pair("from", source.Format(j.from[br.Name]))
	}
	w.Pair("start", source.FormatTable(b.Start.Names, b.Start.Values, source.FormatNumber))
	if br.Start == nil && j.boxes[br.Name] != nil { // it has found nothing
		w.Pair("search", source.Format(j.boxes[br.Name]))
	}
	w.Pair("set", source.FormatTable(b.Set.Names, b.Set.Values, source.FormatNumber))
	if b.Subharmonic > 0 {
		w.Pair("subharmonic", strconv.Itoa(b.Subharmonic))
	}
	if b.Pattern.Name != "" {
		w.Pair("pattern", plan.WriteShape(br.Pattern.Shape))
	}
	w.Pair("vary", source.FormatTable(b.Bounds.Names, b.Bounds.Values, source.FormatNumbers))
	w.Pair("mark", source.FormatTable(b.Mark.Names, b.Mark.Values, source.FormatNumbers))
	if b.Response {
		w.Pair("response", "true")
	}
	if b.Master != nil {
		w.Pair("master", formatMaster(*br.Master))
	}
	if br.Kind != plan.Equilibrium {
		w.Pair("mesh", tables.FormatMesh(br.Mesh))
	}
	w.Pair("steps", tables.FormatSteps(br.Steps))
}
