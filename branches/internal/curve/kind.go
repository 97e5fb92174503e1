// Package curve holds the kinds of branch whose points are bifurcations, in two parameters.
package curve

import (
	"context"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
)

// Kind is the track.Kind of the curves of one bifurcation.
type Kind bifurcation.Kind

// Name implements track.Kind.
func (k Kind) Name() string { return string(k) }

// Varies implements track.Kind.
func (Kind) Varies() int { return 2 }

// meetings gives the curves that run through each type of point of codimension two.
var meetings = map[bifurcation.Kind][]bifurcation.Kind{
	bifurcation.BogdanovTakens:  {bifurcation.Fold, bifurcation.Pitchfork, bifurcation.Hopf},
	bifurcation.Cusp:            {bifurcation.Fold},
	bifurcation.GeneralizedHopf: {bifurcation.Hopf, bifurcation.Fold},
	bifurcation.ZeroHopf:        {bifurcation.Hopf, bifurcation.Fold, bifurcation.Pitchfork},
	bifurcation.DoubleHopf:      {bifurcation.Hopf, bifurcation.NeimarkSacker},
	bifurcation.FoldFlip:        {bifurcation.Fold, bifurcation.Pitchfork, bifurcation.PeriodDoubling},
	bifurcation.Resonance:       {bifurcation.Fold, bifurcation.Pitchfork, bifurcation.PeriodDoubling, bifurcation.NeimarkSacker},
	bifurcation.Interaction:     {bifurcation.Hopf, bifurcation.Fold, bifurcation.Pitchfork, bifurcation.PeriodDoubling, bifurcation.NeimarkSacker},
}

// Meeting returns the curves that meet at a type of point, in the order in which messages name them.
func Meeting(at bifurcation.Kind) []bifurcation.Kind { return meetings[at] }

// StartsAt implements track.Kind. A curve starts at one of its own bifurcations, at a mark on a curve
// of its kind, and where it meets others. If the site lies on a known curve, only another one counts there.
func (k Kind) StartsAt(at track.Site) bool {
	kind := bifurcation.Kind(k)
	switch {
	case at.Type == branch.Mark:
		return at.Along == "" || at.Along == kind
	case meetings[at.Type] == nil:
		return Through(at.Type) == kind
	case !slices.Contains(meetings[at.Type], kind),
		kind == bifurcation.Fold && at.Transversal && at.Type != bifurcation.GeneralizedHopf: // folds are tangential
		return false
	case at.Critical != nil && (at.Type == bifurcation.Interaction || at.Type == bifurcation.Resonance):
		d := departure{critical: bifurcation.Critical{Kind: kind}, value: *at.Critical}
		if !d.fits(at.Solution == track.Periodic) && !d.turnsComplex(at.Type) {
			return false
		}
	}
	// Folds and pitchforks have the same critical value.
	steady := func(k bifurcation.Kind) bool { return k == bifurcation.Fold || k == bifurcation.Pitchfork }
	twice := at.Type == bifurcation.DoubleHopf || at.Type == bifurcation.Interaction
	return twice || kind != at.Along && (!steady(kind) || !steady(at.Along))
}

// Switch implements track.Kind. The spec must have a second range.
func (k Kind) Switch(_ context.Context, spec track.Spec, e branch.Event, parent *branch.Branch) (track.Start, error) {
	f, pt, err := start(spec, bifurcation.Kind(k), e, parent)
	return track.Start{Spec: spec, Family: f, At: pt}, err
}

// Through returns the kind of the curve through a bifurcation. Where two branches
// cross, the curve is the same whether they do so in a pitchfork or not.
func Through(kind bifurcation.Kind) bifurcation.Kind {
	if kind == bifurcation.Transcritical {
		return bifurcation.Pitchfork
	}
	return kind
}
