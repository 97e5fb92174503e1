package branch

import (
	"context"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/schedule"
)

// runner computes branches for the diagram of a run.
type runner struct{ *job.Run }

// Start runs the branches in generations: first those with a start, then those whose event is known
// by then, and so on. Only when the study names no more that can start does follow add a generation.
func (j *branchJob) Start(run *job.Run) schedule.Queue {
	for _, p := range j.study.Branches {
		run.Diagram.Branches = append(run.Diagram.Branches, &diagram.Branch{BranchPlan: *p})
	}
	f := &follower{runner: runner{run}, reached: map[*diagram.Branch]int{}}
	return func(stage schedule.Stage) schedule.Batch {
		switch ready, blocked := f.waiting(); {
		case stage != schedule.Ready:
			return f.generation(blocked)
		case len(ready) == 0 && len(f.queue) > 0:
			return schedule.Batch{Tasks: []schedule.Task{f.advance}}
		default:
			return f.generation(ready)
		}
	}
}

// waiting returns the branches that can start, and those that wait for what no branch of the study is known to give.
func (r runner) waiting() (ready, blocked []*diagram.Branch) {
	for _, br := range r.Diagram.Branches {
		switch {
		case br.Computed != nil:
		case br.From == nil || r.Diagram.ParentOf(br.From) != nil:
			ready = append(ready, br)
		case r.Diagram.Named(br.From.Branch) == nil:
			blocked = append(blocked, br)
		}
	}
	return ready, blocked
}

// generation returns the batch that computes branches of the study. They are labelled
// afterwards, in order, so that the result does not depend on which ends first.
func (f *follower) generation(all []*diagram.Branch) schedule.Batch {
	more := make([][]*diagram.Branch, len(all)) // what a search adds to each
	batch := schedule.Batch{Done: func() {
		for i, first := range all {
			f.Diagram.Branches = slices.Insert(f.Diagram.Branches, slices.Index(f.Diagram.Branches, first)+1, more[i]...)
			for _, br := range slices.Concat(all[i:i+1], more[i]) {
				f.Diagram.AssignLabels(br)
				f.add(pending{br, br, br.Follow})
			}
		}
	}}
	for i, br := range all {
		from, err := f.Diagram.Attach(br) // now, while no branch is changing
		batch.Tasks = append(batch.Tasks, func(ctx context.Context) {
			if br.Search != nil {
				more[i] = f.search(ctx, br)
				return
			}
			if err != nil {
				br.Computed = cannotStart(ctx, br, err)
			} else {
				br.Computed = f.compute(ctx, br, from)
			}
			f.finish(br)
		})
	}
	return batch
}

// finish reports the end of br, of which nothing is computed if it was dropped.
func (r runner) finish(br *diagram.Branch) {
	p := r.ProgressOf(&br.BranchPlan)
	if p.Done = true; br.Computed != nil {
		p.Points = len(br.Computed.Points)
	}
	br.Computed = guard(br, func() *branch.Branch {
		r.Report(p)
		return br.Computed
	})
}
