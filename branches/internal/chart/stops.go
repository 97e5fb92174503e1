package chart

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/continuation"
)

// warnOfStops warns of each end at which b has failed, and if its equilibria are centres.
func (g *grid) warnOfStops(b *branch.Branch) {
	if slices.Contains(b.Warnings, track.CentreWarning) {
		g.warn(track.CentreWarning)
	}
	for _, end := range b.Ends {
		if end.Reason != continuation.NoConvergence && end.Reason != continuation.StepCount && end.Reason != branch.Stalled {
			continue
		}
		what, where := "a branch of the survey", ""
		if b.Curve.Kind != "" {
			what = fmt.Sprintf("a %s curve", b.Curve.Kind)
		}
		if end.Parameters != nil {
			where = " at " + g.plane().Place(end.Parameters)
		}
		g.warn("%s stops%s, so the regions near there may be wrong: %s", what, where, end.Message)
	}
}

// onCurve reports whether the curve b, which could not be followed, was to start on one that was found from elsewhere;
// or where branches cross on a curve of folds.
// They do so on a line that passes exactly through a cusp of that, or touches it. On the lines beside it
// they do not, so there is no other curve.
func (g *grid) onCurve(b *branch.Branch) bool {
	e := branch.EventAt(b.Parent)
	if slices.ContainsFunc(g.curves, func(c *branch.Branch) bool { return g.runsThrough(c, e) }) {
		return true
	}
	if e.Kind != bifurcation.Pitchfork && e.Kind != bifurcation.Transcritical {
		return false
	}
	e.Kind = bifurcation.Fold
	return slices.ContainsFunc(g.curves, func(folds *branch.Branch) bool { return g.runsThrough(folds, e) })
}
