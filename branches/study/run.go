package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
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

// internal returns the settings of a computation that saves nothing.
func (s Settings) internal() job.Settings {
	out := job.Settings{Workers: s.Workers, SaveEvery: s.SaveEvery}
	if s.Progress != nil {
		out.Progress = func(p job.Progress) { s.Progress(Progress(p)) }
	}
	return out
}

// Run computes the branches and the charts. One that fails does not stop the others:
// it says what went wrong. If ctx is cancelled, Run returns what it has so far.
//
// The branches run in generations: first those with a start, then those whose
// event is known by then, and so on. Only when the study names no more that can
// start does follow add a generation, and only when that has none is a chart computed.
// Events are labelled between generations, in order,
// so that the result does not depend on which branch ends first.
func (s *Study) Run(ctx context.Context, settings Settings) *Diagram {
	return s.run(ctx, settings, job.State{Diagram: diagram.New(s.plan)})
}

func (s *Study) run(ctx context.Context, settings Settings, earlier job.State) *Diagram {
	inner := settings.internal()
	if settings.Save != nil {
		inner.Save = func(state job.State) {
			if res := (&Diagram{s, state}).Result(); s.jobs.Status(res) != job.Absent {
				settings.Save(res)
			}
		}
	}
	return &Diagram{s, s.jobs.Run(ctx, s.plan, earlier, inner)}
}

// Resume is Run, but takes from an earlier result of the study all that is finished there, and goes on with
// its unfinished branches from where they stopped. A chart, a simulation, [phase] or [pulse] that is unfinished begins again.
// If nothing is unfinished, it returns the earlier diagram as it is.
func (s *Study) Resume(ctx context.Context, settings Settings, earlier *result.Result) (*Diagram, error) {
	if err := s.checkUnchanged(earlier); err != nil {
		return nil, fmt.Errorf("%w since the result was begun", err)
	}
	d, err := Restore(earlier)
	switch {
	case err != nil:
		return nil, err
	case earlier.Partial:
		return s.run(ctx, settings, d.state), nil
	case s.jobs.Status(earlier) == job.Unfinished:
		return nil, errors.New("the result was added to after it was interrupted; finish its branches with extend, in a session")
	}
	return d, nil
}

// checkUnchanged returns nil if res was computed from just this study, and otherwise says what has changed.
func (s *Study) checkUnchanged(res *result.Result) error {
	switch {
	case res.Study.Text != s.input.Text:
		return errors.New("the study has changed")
	case !slices.Equal(res.Study.Files, s.input.Files):
		return errors.New("the network file has changed")
	case !slices.Equal(res.Set.Names, s.set.Names) || !slices.Equal(res.Set.Values, s.set.Values):
		return errors.New("the values that are set differ")
	}
	return nil
}
