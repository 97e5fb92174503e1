package study

import (
	"context"

	"github.com/contin-dde/contin/branches/result"
)

var phaseSection = section{"[phase]", nil}

// phasePlan is the [phase] table.
type phasePlan struct{}

func (s *Study) readPhase(r *reader, root *node) {
	if n := root.get("phase"); n != nil {
		r.fail(n, "[phase] is "+unavailable)
	}
}

func (*phasePlan) describe() string { return "" }

func (*Study) computePhase(context.Context) *result.Phase { return nil }
