package study

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
)

// Settings controls a run. None of them changes its result.
type Settings struct {
	// Workers is the most branches to compute at once; by default GOMAXPROCS.
	Workers int

	// Progress, if not nil, is called after each point and at the end of each
	// branch. The calls come from several goroutines, but one at a time.
	Progress func(Progress)
}

// Progress says how far a branch has come.
type Progress struct {
	Branch    string
	Points    int
	Parameter string  // the one that varies
	Value     float64 // its value at the latest point
	Done      bool
}

// job is a branch during a run.
type job struct {
	plan // a copy, in which the parent's pattern and parameters are filled in

	// Where the branch starts, if it has from.
	parent result.Parent
	event  branches.Event

	branch *branches.Branch // nil until it is done
	labels []string         // of the branch's events
}

// runner holds the state of one run.
type runner struct {
	*Study
	settings Settings
	jobs     []*job
	counts   map[bifurcation.Kind]int // of the labels given so far
	mu       sync.Mutex               // held while reporting progress
}

// Run computes the branches. One that fails does not stop the others: its ends
// say what went wrong. If ctx is cancelled, Run returns what it has so far.
//
// The branches run in waves: first those with a start, then those whose event
// is known by then, and so on. Events are labelled between waves, in the order
// of the file, so that the result does not depend on which branch ends first.
func (s *Study) Run(ctx context.Context, settings Settings) *result.Result {
	if settings.Workers <= 0 {
		settings.Workers = runtime.GOMAXPROCS(0)
	}
	r := &runner{Study: s, settings: settings, counts: map[bifurcation.Kind]int{}}
	for _, p := range s.plans {
		r.jobs = append(r.jobs, &job{plan: *p})
	}
	for wave := r.nextWave(); len(wave) > 0; wave = r.nextWave() {
		var group errgroup.Group
		group.SetLimit(settings.Workers)
		// Parents are looked up first, while no job is changing.
		parents := make([]*job, len(wave))
		for i, j := range wave {
			parents[i] = r.parentOf(j)
		}
		for i, j := range wave {
			group.Go(func() error {
				j.branch = r.compute(ctx, j, parents[i])
				return nil
			})
		}
		_ = group.Wait() // a failure is told by the ends of its branch
		for _, j := range wave {
			r.label(j)
		}
	}
	res := &result.Result{Title: s.title, Study: s.input}
	for _, j := range r.jobs {
		res.Branches = append(res.Branches, s.export(j))
	}
	return res
}

// nextWave returns the jobs that can start. If there are none, it returns
// those that wait for a label that will never be given, so that they fail.
func (r *runner) nextWave() []*job {
	var ready, stuck []*job
	for _, j := range r.jobs {
		switch {
		case j.branch != nil:
		case j.from == nil || r.parentOf(j) != nil:
			ready = append(ready, j)
		case j.from.label != "":
			stuck = append(stuck, j)
		}
	}
	if len(ready) == 0 {
		return stuck
	}
	return ready
}

// parentOf returns the finished job on which j starts, or nil.
func (r *runner) parentOf(j *job) *job {
	if j.from == nil {
		return nil
	}
	for _, other := range r.jobs {
		named := j.from.parent != nil && j.from.parent.name == other.name
		if other.branch != nil && (named || slices.Contains(other.labels, j.from.label)) {
			return other
		}
	}
	return nil
}

func (r *runner) label(j *job) {
	for _, e := range j.branch.Events {
		prefix := string(e.Kind)
		if i := slices.IndexFunc(eventTypes, func(t eventType) bool { return t.kind == e.Kind }); i >= 0 {
			prefix = eventTypes[i].prefix
		}
		r.counts[e.Kind]++
		j.labels = append(j.labels, prefix+strconv.Itoa(r.counts[e.Kind]))
	}
}

// compute returns the branch of j, whatever goes wrong.
func (r *runner) compute(ctx context.Context, j, parent *job) *branches.Branch {
	progress := Progress{Branch: j.name, Parameter: r.parameters.names[j.vary.Parameter]}
	b := j.guard(func() *branches.Branch {
		if ctx.Err() != nil {
			return j.unstarted(continuation.Interrupted, "interrupted before the branch began")
		}
		if err := r.attach(j, parent); err != nil {
			return j.unstarted(continuation.NoConvergence, "cannot start: "+err.Error())
		}
		b := r.follow(ctx, j, func(p branches.Point) {
			progress.Points++
			progress.Value = p.Parameters[j.vary.Parameter]
			r.report(progress)
		})
		if !makeFinite(b, j.vary) {
			return j.unstarted(continuation.NoConvergence, internalError("a solution is not finite"))
		}
		return b
	})
	progress.Points, progress.Done = len(b.Points), true
	return j.guard(func() *branches.Branch {
		r.report(progress)
		return b
	})
}

// guard turns a panic, which no caller of Run could recover, into a failed branch.
func (j *job) guard(f func() *branches.Branch) (b *branches.Branch) {
	defer func() {
		if cause := recover(); cause != nil {
			b = j.unstarted(continuation.NoConvergence, internalError(fmt.Sprint(cause)))
		}
	}()
	return f()
}

func internalError(cause string) string {
	return "internal error: " + cause + "; please report this, with the study"
}

func (r *runner) follow(ctx context.Context, j *job, progress func(branches.Point)) *branches.Branch {
	spec := branches.Spec{Pattern: r.model.patterns[j.pattern], Vary: j.vary, Mesh: j.mesh, Steps: j.steps, Progress: progress}
	switch {
	case j.from != nil:
		return branches.Switch(ctx, spec, j.event)
	case j.kind == periodic:
		return branches.Orbits(ctx, spec, slices.Clone(j.parameters), slices.Clone(j.start))
	default:
		return branches.Equilibria(ctx, spec, slices.Clone(j.parameters), slices.Clone(j.start))
	}
}

// attach finds the event at which j starts, if it has from.
func (r *runner) attach(j, parent *job) error {
	if j.from == nil {
		return nil
	}
	if parent == nil {
		return r.unknownLabel(j.from.label)
	}
	i, err := r.pick(j.from, parent)
	if err != nil {
		return err
	}
	j.parent = result.Parent{Branch: parent.name, Label: parent.labels[i]}
	j.event = parent.branch.Events[i]
	j.parameters = j.event.Parameters
	if err := j.fits(&parent.plan, parent.pattern); err != nil {
		return err
	}
	j.pattern = parent.pattern
	if k := j.vary.Parameter; j.parameters[k] < j.vary.Low || j.parameters[k] > j.vary.High {
		return fmt.Errorf("%s is at %s = %.9g, outside the range [%g, %g] of vary; widen the range",
			j.parent.Label, r.parameters.names[k], j.parameters[k], j.vary.Low, j.vary.High)
	}
	return nil
}

func (r *runner) unknownLabel(label string) error {
	var labels []string
	for _, j := range r.jobs {
		labels = append(labels, j.labels...)
	}
	if len(labels) == 0 {
		return errors.New("no branch has an event, so there is no " + label)
	}
	return fmt.Errorf("no event is labelled %s; there are %s", label, list(labels))
}

func (r *runner) report(p Progress) {
	if r.settings.Progress != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.settings.Progress(p)
	}
}

// unstarted returns a branch with no points.
func (j *job) unstarted(reason continuation.Reason, message string) *branches.Branch {
	end := branches.End{Reason: reason, Parameters: j.parameters, Message: message}
	return &branches.Branch{Ends: [2]branches.End{end, end}}
}
