package study

import (
	"context"

	"github.com/contin-dde/contin/branches/result"
)

var pulseSection = section{"[pulse]", nil}

// pulsePlan is the [pulse] table.
type pulsePlan struct{}

func (s *Study) readPulse(r *reader, root *node) {
	if n := root.get("pulse"); n != nil {
		r.fail(n, "[pulse] is "+unavailable)
	}
}

func (*pulsePlan) describe() string { return "" }

func (*Study) computePulse(context.Context) *result.Pulse { return nil }
