package branch

import (
	"context"
	"fmt"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/memory"
)

func (j *branchJob) CheckMemory() error {
	for _, p := range j.study.Branches {
		if err := p.CheckMemory(fmt.Sprintf("branch %q", p.Name)); err != nil {
			return err
		}
	}
	return nil
}

// pointMemory estimates what a point takes once the result is written: itself, its copies
// in a checkpoint and in the result, and three of its text.
func pointMemory(p branch.Point) memory.Bytes {
	const bytesPerPoint, bytesPerNumber = 2000, 150
	numbers := len(p.State) + len(p.Min) + len(p.Max)
	for _, values := range p.Sketch.Values {
		numbers += len(values) / 2 // they have few digits, and no names
	}
	return memory.Bytes(bytesPerPoint + bytesPerNumber*numbers)
}

// traceWithinMemory is trace, once the branch fits beside the others that are running. It refuses one
// that cannot fit, and ends one at the last point with which the result can still be written.
func (r runner) traceWithinMemory(ctx context.Context, spec branch.Spec, br *diagram.Branch, from branch.Origin) *branch.Branch {
	release := memory.Reserve(ctx, br.Memory())
	defer release()
	if err := br.CheckMemory("it"); err != nil {
		return cannotStart(ctx, br, err)
	}
	limited, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	progress := spec.Progress
	spec.Progress = func(p branch.Point) {
		progress(p)
		if err := memory.Within("the result", r.Hold(pointMemory(p)), "take longer steps or a narrower range"); err != nil {
			stop(err)
		}
	}
	b := trace(limited, track.Spec{Spec: spec}, &br.BranchPlan, from)
	for k := range b.Ends {
		if end := &b.Ends[k]; ctx.Err() == nil && limited.Err() != nil && end.Reason == continuation.Interrupted {
			end.Reason, end.Message, b.Bookmark = continuation.NoConvergence, context.Cause(limited).Error(), nil
		}
	}
	return b
}
