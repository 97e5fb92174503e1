package plan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
)

// EventType describes a type of event to a study.
type EventType struct {
	Kind   bifurcation.Kind
	Prefix string // of its labels

	// The kinds of the solution at the event and of the branch that starts
	// there. Where they are not given, any kind has it and passes itself on.
	Solution, child Kind

	NoBranch string             // why no branch in one parameter starts there, if none does
	curves   []bifurcation.Kind // the kinds of curve that can
	OnCurve  bool               // it is of codimension two
	atEnd    bool               // a family of orbits can end on it
}

var eventTypes = []EventType{
	{Kind: branches.Mark, Prefix: "M", curves: curveKinds},
	{Kind: hopf, Prefix: "H", Solution: Equilibrium, child: Periodic, curves: kinds(hopf), atEnd: true},
	{Kind: periodDoubling, Prefix: "PD", Solution: Periodic, child: Periodic, curves: kinds(periodDoubling), atEnd: true},
	{Kind: fold, Prefix: "F", NoBranch: "the branch only turns back there", curves: kinds(fold)},
	{Kind: pitchfork, Prefix: "P", curves: kinds(pitchfork)},
	{Kind: bifurcation.Transcritical, Prefix: "T", curves: kinds(pitchfork)},
	{Kind: neimarkSacker, Prefix: "NS", Solution: Periodic, NoBranch: "a torus is", curves: kinds(neimarkSacker)},
	{Kind: homoclinic, Prefix: "HC", Solution: Periodic, NoBranch: "the orbits end there", curves: kinds(homoclinic), atEnd: true},
	codimensionTwo(bifurcation.BogdanovTakens, "BT", fold, pitchfork, hopf),
	codimensionTwo(bifurcation.Cusp, "CP", fold),
	codimensionTwo(bifurcation.GeneralizedHopf, "GH", hopf, fold),
	codimensionTwo(bifurcation.ZeroHopf, "ZH", hopf, fold, pitchfork),
	codimensionTwo(bifurcation.DoubleHopf, "DH", hopf, neimarkSacker),
	codimensionTwo(bifurcation.FoldFlip, "FF", fold, pitchfork, periodDoubling),
	codimensionTwo(bifurcation.Resonance, "R", fold, pitchfork, periodDoubling, neimarkSacker),
	codimensionTwo(bifurcation.Interaction, "I", hopf, fold, pitchfork, periodDoubling, neimarkSacker),
}

func kinds(ks ...bifurcation.Kind) []bifurcation.Kind { return ks }

// codimensionTwo returns a type of codimension two, at which the given curves meet.
func codimensionTwo(k bifurcation.Kind, prefix string, curves ...bifurcation.Kind) EventType {
	return EventType{Kind: k, Prefix: prefix, NoBranch: "only curves meet there", curves: curves, OnCurve: true}
}

// EventNames returns the words for the types of event.
func EventNames() []string {
	names := make([]string, len(eventTypes))
	for i, e := range eventTypes {
		names[i] = string(e.Kind)
	}
	return names
}

// TypeOf returns the type of the events of a kind.
func TypeOf(k bifurcation.Kind) EventType {
	if i := slices.IndexFunc(eventTypes, func(t EventType) bool { return t.Kind == k }); i >= 0 {
		return eventTypes[i]
	}
	return EventType{Kind: k, Prefix: string(k)}
}

// ParseLabel returns the type and the number of a label, or 0 if it is not one.
func ParseLabel(label string) (EventType, int) {
	for _, e := range eventTypes {
		digits, ok := strings.CutPrefix(label, e.Prefix)
		if i, _ := strconv.ParseInt(digits, 10, 32); ok && i > 0 && strconv.Itoa(int(i)) == digits {
			return e, int(i)
		}
	}
	return EventType{}, 0
}

// CheckStart says why p cannot start at such an event, whichever branch has it.
func (e EventType) CheckStart(p *BranchPlan) error {
	switch {
	case p.Curve != "" && !slices.Contains(e.curves, p.Curve):
		return fmt.Errorf("a curve from a %s point has the kind %s, not %s", e.Kind, formatChoice(e.curves), p.Curve)
	case p.Curve != "":
	case e.NoBranch != "":
		return fmt.Errorf("no branch of equilibria or periodic orbits is born at a %s point (%s); follow a %s curve from it, in two parameters",
			e.Kind, e.NoBranch, formatChoice(e.curves))
	case e.child != "" && p.Kind != "" && p.Kind != e.child:
		return fmt.Errorf("the branch born at a %s point has kind = %q, not %q", e.Kind, e.child, p.Kind)
	}
	return nil
}

// CheckOn says why parent can have no such event, if it cannot.
func (e EventType) CheckOn(parent *BranchPlan) error {
	switch {
	case e.Kind == branches.Mark, e.OnCurve && parent.Curve != "", e.atEnd && parent.Kind != Equilibrium:
		return nil
	case e.OnCurve:
		return fmt.Errorf("a %s point lies on a curve in two parameters, and branch %q varies one", e.Kind, parent.Name)
	case parent.Curve != "":
		return fmt.Errorf(`branch %q is a curve; start at a point of codimension two on it, or give it a mark and write type = "mark"`, parent.Name)
	case e.Solution != "" && e.Solution != parent.Kind:
		return fmt.Errorf("branch %q has kind = %q, so it has no %s points", parent.Name, parent.Kind, e.Kind)
	}
	return nil
}

// forBranch returns what an event of parent is to a branch in one parameter: a mark on a
// curve is one of the curve's bifurcations, unless the solution merely passes through those.
func (e EventType) forBranch(parent *BranchPlan) EventType {
	if e.Kind != branches.Mark || parent.Curve == "" || parent.Curve == fold || parent.Curve == neimarkSacker {
		return e
	}
	return TypeOf(parent.Curve)
}

// DefaultCurve returns the kind of curve that is meant at e, which lies on a curve of the kind along, if on any.
func DefaultCurve(label string, e branches.Event, along bifurcation.Kind) (bifurcation.Kind, error) {
	t := TypeOf(e.Kind)
	switch {
	case e.Kind == branches.Mark && along == "":
		return "", fmt.Errorf("%s is a mark on a branch in one parameter, and a curve starts at a bifurcation", label)
	case e.Kind == branches.Mark:
		return along, nil
	case t.curves == nil:
		return "", fmt.Errorf("no curve starts at a %s point", e.Kind)
	case len(t.curves) == 1:
		return t.curves[0], nil
	}
	// Folds and pitchforks have the same critical value, and folds are tangential.
	steady := func(k bifurcation.Kind) bool { return k == fold || k == pitchfork }
	twice := e.Kind == bifurcation.DoubleHopf || e.Kind == bifurcation.Interaction
	others := slices.DeleteFunc(slices.Clone(t.curves), func(k bifurcation.Kind) bool {
		return !twice && (k == along || steady(k) && steady(along)) || k == fold && e.Mode != 0 && e.Kind != bifurcation.GeneralizedHopf
	})
	if len(others) != 1 {
		return "", fmt.Errorf("%s is a %s point, where several curves can start; give the kind: %s", label, e.Kind, formatChoice(others))
	}
	return others[0], nil
}
