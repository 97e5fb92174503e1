package study

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// Settings controls a computation. None of them changes its result.
type Settings struct {
	// Workers is the most branches to compute at once; by default GOMAXPROCS.
	Workers int

	// Progress, if not nil, is called after each point and at the end of each
	// branch or chart. The calls come from several goroutines, but one at a time.
	Progress func(Progress)

	// Save, if not nil, is called during a run with the result so far, which Resume can go on from.
	// The calls come from one other goroutine, at least SaveEvery apart: by default, 2 seconds.
	Save      func(*result.Result)
	SaveEvery time.Duration
}

// Progress says how far a branch or a chart has come.
type Progress struct {
	Branch    string
	Points    int     // 0 at the end of a branch that is dropped, as it repeats another
	Parameter string  // the first that varies
	Value     float64 // its value at the latest point
	Done      bool
}

// runner computes branches of a diagram.
type runner struct {
	*Diagram
	settings Settings
	earlier  *Diagram // of an interrupted run; it may be empty
	keeper   *keeper
	mu       sync.Mutex // held while reporting progress
}

func newRunner(d *Diagram, settings Settings) *runner {
	if settings.Workers <= 0 {
		settings.Workers = runtime.GOMAXPROCS(0)
	}
	return &runner{Diagram: d, settings: settings, earlier: new(Diagram)}
}

// Run computes the branches and the charts. One that fails does not stop the others:
// it says what went wrong. If ctx is cancelled, Run returns what it has so far.
//
// The branches run in generations: first those with a start, then those whose
// event is known by then, and so on. Only when the study names no more that can
// start does follow add a generation, and only when that has none is a chart drawn.
// Events are labelled between generations, in order,
// so that the result does not depend on which branch ends first.
func (s *Study) Run(ctx context.Context, settings Settings) *Diagram {
	return s.run(ctx, settings, new(Diagram))
}

func (s *Study) run(ctx context.Context, settings Settings, earlier *Diagram) *Diagram {
	r := newRunner(&Diagram{study: s, counts: map[bifurcation.Kind]int{}}, settings)
	keeper, stop := keep(settings, earlier)
	defer stop()
	r.earlier, r.keeper = earlier, keeper
	for _, p := range s.plans {
		r.jobs = append(r.jobs, &job{plan: *p})
	}
	f := follower{runner: r, reached: map[*job]int{}}
	charts := slices.Clone(s.charts)
	r.charts = make([]result.Chart, len(charts))
	for {
		r.keeper.settle(r.Diagram)
		ready, stuck := r.waiting()
		chart := slices.IndexFunc(charts, r.canDraw)
		if chart < 0 && len(stuck) == 0 {
			chart = slices.IndexFunc(charts, func(c *chartPlan) bool { return c != nil }) // so that it fails
		}
		switch {
		case len(ready) > 0:
		case len(f.leads) > 0:
			f.advance(ctx)
			continue
		case chart >= 0:
			r.charts[chart], charts[chart] = r.draw(ctx, charts[chart]), nil
			continue
		case len(stuck) > 0:
			ready = stuck // so that they fail
		default:
			r.computeDynamics(ctx)
			r.partial = ctx.Err() != nil
			return r.Diagram
		}
		r.computeAll(ctx, ready)
		for _, j := range ready {
			f.add(lead{j, j, j.follow})
		}
	}
}

// waiting returns the jobs that can start, and those that wait for what no branch of the study is known to give.
func (r *runner) waiting() (ready, stuck []*job) {
	for _, j := range r.jobs {
		switch {
		case j.branch != nil:
		case j.from == nil || r.parentOf(j) != nil:
			ready = append(ready, j)
		case r.named(j.from.branch) == nil:
			stuck = append(stuck, j)
		}
	}
	return ready, stuck
}

func (r *runner) computeAll(ctx context.Context, jobs []*job) {
	// Events are looked up first, while no job is changing.
	origins, errs := make([]branches.Origin, len(jobs)), make([]error, len(jobs))
	for i, j := range jobs {
		origins[i], errs[i] = r.attach(j)
	}
	var group errgroup.Group
	group.SetLimit(r.settings.Workers)
	for i, j := range jobs {
		group.Go(func() error {
			if errs[i] != nil {
				j.branch = j.cannotStart(ctx, errs[i])
			} else {
				j.branch = r.compute(ctx, j, origins[i])
			}
			r.finish(j)
			return nil
		})
	}
	_ = group.Wait() // a failure is told by the ends of its branch
	for _, j := range jobs {
		r.label(j)
	}
}

// finish reports the end of j, which has no branch if it was dropped.
func (r *runner) finish(j *job) {
	p := r.progressOf(&j.plan)
	if p.Done = true; j.branch != nil {
		p.Points = len(j.branch.Points)
	}
	j.branch = j.guard(func() *branches.Branch {
		r.report(p)
		return j.branch
	})
}

func (r *runner) progressOf(p *plan) Progress {
	return Progress{Branch: p.name, Parameter: r.study.varied(p.vary)[0]}
}

func (r *runner) report(p Progress) {
	if r.settings.Progress != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.settings.Progress(p)
	}
}
