package study

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// Diagram is a set of computed branches and charts of one model, with labelled events.
// It never changes: what adds to it returns another, so the old one undoes that.
type Diagram struct {
	dynamics
	study   *Study
	jobs    []*job
	charts  []result.Chart           // without their curves, which are among the jobs
	counts  map[bifurcation.Kind]int // the highest number among the labels of each type
	partial bool                     // it is what a run had when it was stopped, with nothing added
}

// job is a branch of a diagram, or one that is about to be.
type job struct {
	plan // a copy, in which what was left to the event is filled in

	parent result.Parent    // where it starts, once that is known
	branch *branches.Branch // nil until it is done
	labels []string         // of its sites
	chart  string           // the name of the chart whose curve it is, if any
}

// sites returns the places of b that get a label: its events, then the ends that have a solution.
func sites(b *branches.Branch) []branches.Origin {
	var all []branches.Origin
	for i := range b.Events {
		all = append(all, branches.Origin{Branch: b, Event: i})
	}
	for i, end := range b.Ends {
		if end.Solution != nil {
			all = append(all, branches.Origin{Branch: b, Event: i, End: true})
		}
	}
	return all
}

// eventAt returns the event at a site.
func eventAt(o branches.Origin) *branches.Event {
	if o.End {
		return o.Branch.Ends[o.Event].Solution
	}
	return &o.Branch.Events[o.Event]
}

// located returns the event at each site of b.
func located(b *branches.Branch) []branches.Event {
	var all []branches.Event
	for _, o := range sites(b) {
		all = append(all, *eventAt(o))
	}
	return all
}

// named returns the job with the given name, or nil.
func (d *Diagram) named(name string) *job {
	if i := slices.IndexFunc(d.jobs, func(j *job) bool { return j.name == name }); i >= 0 {
		return d.jobs[i]
	}
	return nil
}

// taken reports whether a branch, a chart or a simulation has the name.
func (d *Diagram) taken(name string) bool {
	return d.named(name) != nil || d.study.chart(name) != nil || d.study.simulation(name) != nil
}

// labelled returns the job that has the site with the given label, and its index there; or nil.
func (d *Diagram) labelled(label string) (*job, int) {
	for _, j := range d.jobs {
		if i := slices.Index(j.labels, label); i >= 0 {
			return j, i
		}
	}
	return nil, 0
}

// owner returns the job whose branch is b, or nil.
func (d *Diagram) owner(b *branches.Branch) *job {
	if i := slices.IndexFunc(d.jobs, func(j *job) bool { return j.branch == b }); b != nil && i >= 0 {
		return d.jobs[i]
	}
	return nil
}

// computed returns the branches that have points.
func (d *Diagram) computed() []*branches.Branch {
	var all []*branches.Branch
	for _, j := range d.jobs {
		if j.branch != nil && len(j.branch.Points) > 0 {
			all = append(all, j.branch)
		}
	}
	return all
}

// label gives the next labels to the sites of j that have none.
func (d *Diagram) label(j *job) {
	if j.labels == nil {
		j.labels = make([]string, len(sites(j.branch)))
	}
	for i, e := range located(j.branch) {
		if j.labels[i] == "" {
			d.counts[e.Kind]++
			j.labels[i] = typeOf(e.Kind).prefix + strconv.Itoa(d.counts[e.Kind])
		}
	}
}

// with returns the diagram that also has j, in place of any branch of its name.
func (d *Diagram) with(j *job) *Diagram {
	next := &Diagram{dynamics: d.dynamics, study: d.study, charts: d.charts, counts: maps.Clone(d.counts)}
	next.label(j)
	for _, old := range d.jobs {
		if old.name == j.name {
			next.jobs = append(next.jobs, j)
			continue
		}
		// Branches point to their parents, so a new parent needs new descendants.
		copied := *old
		copied.branch = new(*old.branch)
		next.jobs = append(next.jobs, &copied)
	}
	if d.named(j.name) == nil {
		next.jobs = append(next.jobs, j)
	}
	next.link()
	return next
}

// link points each branch to the event that has the label of its parent.
func (d *Diagram) link() {
	for _, j := range d.jobs {
		if parent, i := d.labelled(j.parent.Label); parent != nil {
			j.branch.Parent = sites(parent.branch)[i]
		}
	}
}

// newName names the branch born at an event after its nearest ancestor that
// a person named, and the event: rest/H1, and on that rest/PD1.
func (d *Diagram) newName(parent *job, label string) string {
	stem := parent.name
	if isGenerated(stem) {
		stem = stem[:strings.LastIndexByte(stem, '/')]
	}
	name := stem + "/" + label
	for n := 2; d.taken(name); n++ {
		name = stem + "/" + label + "-" + strconv.Itoa(n)
	}
	return name
}

// isGenerated reports whether name has the form that newName gives.
func isGenerated(name string) bool {
	slash := strings.LastIndexByte(name, '/')
	label, _, _ := strings.Cut(name[slash+1:], "-")
	_, number := parseLabel(label)
	return slash > 0 && number > 0
}
