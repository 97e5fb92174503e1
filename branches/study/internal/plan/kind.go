package plan

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/kinds"
	"github.com/contin-dde/contin/branches/internal/track"
)

// Kind is the type of the solutions on a branch.
type Kind string

// The kinds of solution.
const (
	Equilibrium Kind = track.Equilibrium
	Periodic    Kind = track.Periodic
)

// inFrame gives the word for each kind of solution in a rotating frame.
var inFrame = map[Kind]Kind{Equilibrium: "rotating", Periodic: "modulated"}

// Word returns that for the solutions of a kind in the frame of p.
func (p *BranchPlan) Word(k Kind) Kind {
	if p.Rotating {
		return inFrame[k]
	}
	return k
}

// SolutionNames returns the words for the kinds of branch in one parameter.
func SolutionNames() []string {
	names := kinds.Names(1)
	for _, name := range kinds.Names(1) {
		if word, ok := inFrame[Kind(name)]; ok {
			names = append(names, string(word))
		}
	}
	return names
}

// parseKind undoes Word.
func parseKind(word Kind) (k Kind, rotating bool) {
	for k, framed := range inFrame {
		if word == framed {
			return k, true
		}
	}
	return word, false
}

// CurveNames returns the words for the kinds of curve.
func CurveNames() []string { return kinds.Names(2) }

// KindNames returns every word that the key kind of a branch may have.
func KindNames() []string { return append(SolutionNames(), CurveNames()...) }

// KindName returns the key kind, as a study and a result have it.
func (p *BranchPlan) KindName() string { return cmp.Or(string(p.Curve), string(p.Word(p.Kind))) }

// SetKind undoes KindName, and reports whether the word is a kind.
func (p *BranchPlan) SetKind(word string) bool {
	if k := bifurcation.Kind(word); slices.Contains(CurveNames(), word) {
		p.Curve, p.Kind = k, TypeOf(k).Solution
		return true
	}
	p.Kind, p.Rotating = parseKind(Kind(word))
	return kinds.Solution(string(p.Kind)) != nil
}

// SetSolutionKind gives a curve the kind of solution that was stored with it, and reports whether it can have that.
// A curve whose event was not reached has no points, and may not know its solutions.
func (p *BranchPlan) SetSolutionKind(k Kind, hasPoints bool) bool {
	if p.Curve != "" {
		k, p.Rotating = parseKind(k)
	}
	if p.Curve != "" && p.Kind == "" && kinds.Solution(string(k)) != nil {
		p.Kind = k
	}
	return p.Curve == "" || k == p.Kind && (k != "" || !hasPoints)
}

// SolutionAt returns the kind of the solution at e.
func SolutionAt(e branch.Event) Kind { return Kind(kinds.Of(e.Point).Name()) }

// formatChoice lists a choice of words.
func formatChoice(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return List(words)
	}
	return List(words[:last]) + " or " + words[last]
}
