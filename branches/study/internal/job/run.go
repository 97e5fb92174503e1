package job

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/internal/memory"
)

// Settings controls a run, as study.Settings does.
type Settings struct {
	Workers   int
	Progress  func(Progress) // may be nil
	Save      func(State)    // may be nil
	SaveEvery time.Duration
}

// Progress says how far a table has come, as study.Progress does.
type Progress struct {
	Branch    string
	Points    int
	Parameter string
	Value     float64
	Done      bool
}

// Run is what the jobs share while they compute.
type Run struct {
	// Diagram has the branches so far. Only a task that runs alone, or the end of a batch, may add to it.
	Diagram *diagram.Diagram
	Earlier State // of an interrupted run; it may be empty
	Workers int

	checkpoint *checkpoint // nil if nothing is saved
	anew       []string    // the branches that are not to be taken from Earlier

	progress   func(Progress)
	progressMu sync.Mutex

	held atomic.Int64 // the bytes that the points so far will take in the result

	records   result.Result
	recordsMu sync.Mutex
}

// NewRun returns a run that computes branches for d, with nothing earlier and no checkpoints.
func NewRun(d *diagram.Diagram, settings Settings) *Run {
	if settings.Workers <= 0 {
		settings.Workers = runtime.GOMAXPROCS(0)
	}
	return &Run{Diagram: d, Earlier: State{Diagram: diagram.New(d.Plan)}, Workers: settings.Workers, progress: settings.Progress}
}

// Record lets a job change its field of the records, one job at a time, and checkpoints them together with the diagram.
// No branch may be running. The change must replace a slice and not write to it, since a checkpoint may hold the old one.
func (r *Run) Record(change func(records *result.Result)) {
	r.recordsMu.Lock()
	defer r.recordsMu.Unlock()
	change(&r.records)
	r.checkpoint.commit(r.Diagram, r.records)
}

// Hold notes that the result grows by so much, and returns its size.
func (r *Run) Hold(size memory.Bytes) memory.Bytes { return memory.Bytes(r.held.Add(int64(size))) }

// Report passes on progress, one call at a time.
func (r *Run) Report(p Progress) {
	if r.progress != nil {
		r.progressMu.Lock()
		defer r.progressMu.Unlock()
		r.progress(p)
	}
}

// ProgressOf returns the progress of p before its first point.
func (r *Run) ProgressOf(p *plan.BranchPlan) Progress {
	return Progress{Branch: p.Name, Parameter: r.Diagram.Plan.Model.Varied(p.Vary)[0]}
}

// Spec returns the settings of p, which has its pattern, for package branches.
func (r *Run) Spec(p *plan.BranchPlan) branch.Spec {
	var mu sync.Mutex // a chart reports from several goroutines
	progress := r.ProgressOf(p)
	return branch.Spec{Pattern: p.Pattern.Pattern, Vary: p.Vary[0], Mesh: p.Mesh, Steps: p.Steps, Subharmonic: p.Subharmonic, Progress: func(at branch.Point) {
		mu.Lock()
		defer mu.Unlock()
		progress.Points++
		progress.Value = at.Parameters[p.Vary[0].Parameter]
		r.Report(progress)
	}}
}

// Recompute has the named branches computed from their start, whatever Earlier has of them. It is for Job.Start to call.
func (r *Run) Recompute(names ...string) { r.anew = append(r.anew, names...) }

// EarlierBranch returns a copy of what an earlier run has of br, or nil.
func (r *Run) EarlierBranch(br *diagram.Branch) *branch.Branch {
	old := r.Earlier.Diagram.Named(br.Name)
	if old == nil || old.Parent != br.Parent || !slices.Equal(old.Start, br.Start) || len(old.Computed.Points) == 0 || slices.Contains(r.anew, br.Name) {
		return nil
	}
	b := *old.Computed
	b.Events = slices.Clone(b.Events)
	return &b
}
