// Package kinds lists the kinds of branch.
package kinds

import (
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/curve"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/track"
)

// all has them in the order in which messages name them.
var all = []track.Kind{
	equilibrium.Kind{},
	orbit.Kind{},
	curve.Kind(bifurcation.Hopf),
	curve.Kind(bifurcation.Fold),
	curve.Kind(bifurcation.Pitchfork),
	curve.Kind(bifurcation.PeriodDoubling),
	curve.Kind(bifurcation.NeimarkSacker),
	curve.Kind(bifurcation.Homoclinic),
}

// Named returns the kind with the given name, or nil.
func Named(name string) track.Kind {
	if i := slices.IndexFunc(all, func(k track.Kind) bool { return k.Name() == name }); i >= 0 {
		return all[i]
	}
	return nil
}

// Solution returns the kind of solution with the given name, or nil.
func Solution(name string) track.SolutionKind {
	k, _ := Named(name).(track.SolutionKind)
	return k
}

// Of returns the kind of the solution p.
func Of(p branch.Point) track.SolutionKind {
	for _, k := range all {
		if s, ok := k.(track.SolutionKind); ok && s.Holds(p) {
			return s
		}
	}
	panic("kinds: a point holds no solution")
}

// Names returns those of the kinds that vary the given number of parameters.
func Names(varies int) (names []string) {
	for _, k := range all {
		if k.Varies() == varies {
			names = append(names, k.Name())
		}
	}
	return names
}

// StartingAt returns the names of the kinds that vary the given number of parameters, and can start at a site.
func StartingAt(at track.Site, varies int) []string {
	names := slices.DeleteFunc(Names(varies), func(name string) bool { return !Named(name).StartsAt(at) })
	place := func(name string) int { return slices.Index(curve.Meeting(at.Type), bifurcation.Kind(name)) }
	slices.SortStableFunc(names, func(a, b string) int { return place(a) - place(b) })
	return names
}

// SiteOf returns the site of e, which lies on a curve of the kind along, if on any.
func SiteOf(e branch.Event, along bifurcation.Kind) track.Site {
	return track.Site{Type: e.Kind, Solution: Of(e.Point).Name(), Along: along, Transversal: e.Mode != 0, Critical: &e.Critical}
}
