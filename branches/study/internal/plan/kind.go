package plan

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
)

// Kind is the type of the solutions on a branch.
type Kind string

// The kinds of solution.
const (
	Equilibrium Kind = "equilibrium"
	Periodic    Kind = "periodic"
)

// Short names for the tables of this package.
const (
	hopf           = bifurcation.Hopf
	fold           = bifurcation.Fold
	pitchfork      = bifurcation.Pitchfork
	periodDoubling = bifurcation.PeriodDoubling
	neimarkSacker  = bifurcation.NeimarkSacker
	homoclinic     = bifurcation.Homoclinic
)

// curveKinds are the bifurcations that can be followed in two parameters.
var curveKinds = []bifurcation.Kind{hopf, fold, pitchfork, periodDoubling, neimarkSacker, homoclinic}

// CurveNames returns the words for the kinds of curve.
func CurveNames() []string { return kindNames(curveKinds) }

// KindNames returns every word that the key kind of a branch may have.
func KindNames() []string {
	return append([]string{string(Equilibrium), string(Periodic)}, CurveNames()...)
}

// KindName returns the key kind, as a study and a result have it.
func (p *BranchPlan) KindName() string { return cmp.Or(string(p.Curve), string(p.Kind)) }

// SetKind undoes KindName, and reports whether the word is a kind.
func (p *BranchPlan) SetKind(word string) bool {
	if k := bifurcation.Kind(word); slices.Contains(curveKinds, k) {
		p.Curve, p.Kind = k, TypeOf(k).Solution
		return true
	}
	p.Kind = Kind(word)
	return p.Kind == Equilibrium || p.Kind == Periodic
}

// SetSolutionKind gives a curve the kind of solution that was stored with it, and reports whether it can have that.
// A curve whose event was not reached has no points, and may not know its solutions.
func (p *BranchPlan) SetSolutionKind(k Kind, hasPoints bool) bool {
	if p.Curve != "" && p.Kind == "" && (k == Equilibrium || k == Periodic) {
		p.Kind = k
	}
	return p.Curve == "" || k == p.Kind && (k != "" || !hasPoints)
}

// SolutionAt returns the kind of the solution at e.
func SolutionAt(e branches.Event) Kind {
	if e.State == nil {
		return Periodic
	}
	return Equilibrium
}

func kindNames(ks []bifurcation.Kind) []string {
	words := make([]string, len(ks))
	for i, k := range ks {
		words[i] = string(k)
	}
	return words
}

// formatChoice lists a choice of kinds.
func formatChoice(ks []bifurcation.Kind) string {
	words, last := kindNames(ks), len(ks)-1
	if last == 0 {
		return words[0]
	}
	return List(words[:last]) + " or " + words[last]
}
