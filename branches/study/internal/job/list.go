package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/schedule"
)

// List is the jobs of a study, in the order of their kinds.
type List []Job

// Run computes the jobs of the study s, going on from an earlier state, which may be empty.
func (l List) Run(ctx context.Context, s *plan.Study, earlier State, settings Settings) State {
	run := NewRun(diagram.New(s), settings)
	run.Earlier = earlier
	if settings.Save != nil {
		run.checkpoint = &checkpoint{interval: cmp.Or(settings.SaveEvery, defaultSaveEvery), earlier: earlier.Diagram}
	}
	queues := make([]schedule.Queue, len(l))
	for i, j := range l {
		queues[i] = j.Start(run)
	}
	if c := run.checkpoint; c != nil {
		stop := schedule.Periodically(c.interval, func() {
			if state, changed := c.snapshot(); changed {
				settings.Save(state)
			}
		})
		defer stop()
	}
	schedule.Run(ctx, run.Workers, queues, func() { run.checkpoint.commit(run.Diagram, run.records) })
	return State{Diagram: run.Diagram, Records: run.records, Partial: ctx.Err() != nil}
}

// Status returns that of all the jobs together.
func (l List) Status(res *result.Result) (s Status) {
	for _, j := range l {
		s = max(s, j.Status(res))
	}
	return s
}

// Restore returns the state that res stores of the study s.
func (l List) Restore(s *plan.Study, res *result.Result) (State, error) {
	if l.Status(res) == Absent {
		return State{}, errors.New("it has no branches, and nothing else")
	}
	for _, j := range l {
		if c, ok := j.(Checker); ok {
			if err := c.Check(res); err != nil {
				return State{}, err
			}
		}
	}
	state := State{Diagram: diagram.New(s), Partial: res.Partial}
	for _, j := range l {
		if err := j.Restore(&state, res); err != nil {
			return State{}, err
		}
	}
	for _, br := range state.Diagram.Branches {
		if err := state.Diagram.CheckDescent(br); err != nil {
			return State{}, fmt.Errorf("branch %q: %w", br.Name, err)
		}
	}
	state.Diagram.Link()
	return state, nil
}
