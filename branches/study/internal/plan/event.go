package plan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/kinds"
	"github.com/contin-dde/contin/branches/internal/track"
)

// EventType describes a type of event to a study. What starts there is for package kinds to say.
type EventType struct {
	Kind     bifurcation.Kind
	Prefix   string // of its labels
	Solution Kind   // at the event; "" if any kind has it
	OnCurve  bool   // it is of codimension two

	atEnd   bool   // a family of orbits can end on it
	instead string // what happens there, for the message that no branch is born
}

var eventTypes = []EventType{
	{Kind: branch.Mark, Prefix: "M"},
	{Kind: bifurcation.Hopf, Prefix: "H", Solution: Equilibrium, atEnd: true},
	{Kind: bifurcation.PeriodDoubling, Prefix: "PD", Solution: Periodic, atEnd: true},
	{Kind: bifurcation.Fold, Prefix: "F", instead: "the branch only turns back there"},
	{Kind: bifurcation.Pitchfork, Prefix: "P"},
	{Kind: bifurcation.Transcritical, Prefix: "T"},
	{Kind: bifurcation.NeimarkSacker, Prefix: "NS", Solution: Periodic, instead: "a torus is"},
	{Kind: bifurcation.Homoclinic, Prefix: "HC", Solution: Periodic, instead: "the orbits end there", atEnd: true},
	codimensionTwo(bifurcation.BogdanovTakens, "BT"),
	codimensionTwo(bifurcation.Cusp, "CP"),
	codimensionTwo(bifurcation.GeneralizedHopf, "GH"),
	codimensionTwo(bifurcation.ZeroHopf, "ZH"),
	codimensionTwo(bifurcation.DoubleHopf, "DH"),
	codimensionTwo(bifurcation.FoldFlip, "FF"),
	codimensionTwo(bifurcation.Resonance, "R"),
	codimensionTwo(bifurcation.Interaction, "I"),
}

func codimensionTwo(k bifurcation.Kind, prefix string) EventType {
	return EventType{Kind: k, Prefix: prefix, instead: "only curves meet there", OnCurve: true}
}

// starting returns the kinds that vary the given number of parameters, and can start at some such event.
func (e EventType) starting(varies int) []string {
	return kinds.StartingAt(track.Site{Type: e.Kind}, varies)
}

// GivesBirth reports whether a new branch in one parameter is born at such an event.
func (e EventType) GivesBirth() bool { return e.Kind != branch.Mark && len(e.starting(1)) > 0 }

// child returns the kind of the branch that starts at such an event, or "" if that depends on its parent.
func (e EventType) child() Kind {
	if names := e.starting(1); len(names) == 1 {
		return Kind(names[0])
	}
	return ""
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
	switch curves := e.starting(2); {
	case p.Curve != "" && !slices.Contains(curves, string(p.Curve)):
		return fmt.Errorf("a curve from a %s point has the kind %s, not %s", e.Kind, formatChoice(curves), p.Curve)
	case p.Curve != "":
	case len(e.starting(1)) == 0:
		return fmt.Errorf("no branch of equilibria or periodic orbits is born at a %s point (%s); follow a %s curve from it, in two parameters",
			e.Kind, e.instead, formatChoice(curves))
	case p.bornRotating(e):
	case e.child() != "" && p.Kind != "" && p.Kind != e.child():
		return fmt.Errorf("the branch born at a %s point has kind = %q, not %q", e.Kind, p.Word(e.child()), p.KindName())
	}
	return nil
}

// CheckOn says why parent can have no such event, if it cannot.
func (e EventType) CheckOn(parent *BranchPlan) error {
	switch {
	case e.Kind == branch.Mark, e.OnCurve && parent.Curve != "", e.atEnd && parent.Kind != Equilibrium:
		return nil
	case e.OnCurve:
		return fmt.Errorf("a %s point lies on a curve in two parameters, and branch %q varies one", e.Kind, parent.Name)
	case parent.Curve != "":
		return fmt.Errorf(`branch %q is a curve; start at a point of codimension two on it, or give it a mark and write type = "mark"`, parent.Name)
	case e.Solution != "" && e.Solution != parent.Kind:
		return fmt.Errorf("branch %q has kind = %q, so it has no %s points", parent.Name, parent.KindName(), e.Kind)
	}
	return nil
}

// forBranch returns what an event of parent is to a branch in one parameter.
func (e EventType) forBranch(parent *BranchPlan) EventType {
	return TypeOf(track.Site{Type: e.Kind, Along: parent.Curve}.InOneParameter())
}

// DefaultCurve returns the kind of curve that is meant at e, which lies on a curve of the kind along, if on any.
func DefaultCurve(label string, e branch.Event, along bifurcation.Kind) (bifurcation.Kind, error) {
	if e.Kind == branch.Mark && along == "" {
		return "", fmt.Errorf("%s is a mark on a branch in one parameter, and a curve starts at a bifurcation", label)
	}
	names := TypeOf(e.Kind).starting(2)
	if len(names) > 1 {
		names = kinds.StartingAt(kinds.SiteOf(e, along), 2)
	}
	switch len(names) {
	case 0:
		return "", fmt.Errorf("no curve starts at a %s point", e.Kind)
	case 1:
		return bifurcation.Kind(names[0]), nil
	}
	return "", fmt.Errorf("%s is a %s point, where several curves can start; give the kind: %s", label, e.Kind, formatChoice(names))
}
