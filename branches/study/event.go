package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
)

// eventType describes a type of event to a study.
type eventType struct {
	kind   bifurcation.Kind
	prefix string // of its labels

	// The kinds of the solution at the event and of the branch that starts
	// there. Where they are not given, any kind has it and passes itself on.
	solution, child kind

	barren  string             // why no branch in one parameter starts there, if none does
	curves  []bifurcation.Kind // the kinds of curve that can
	onCurve bool               // it is of codimension two
	atEnd   bool               // a family of orbits can end on it
}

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

var eventTypes = []eventType{
	{kind: branches.Mark, prefix: "M", curves: curveKinds},
	{kind: hopf, prefix: "H", solution: equilibrium, child: periodic, curves: kinds(hopf), atEnd: true},
	{kind: periodDoubling, prefix: "PD", solution: periodic, child: periodic, curves: kinds(periodDoubling), atEnd: true},
	{kind: fold, prefix: "F", barren: "the branch only turns back there", curves: kinds(fold)},
	{kind: pitchfork, prefix: "P", curves: kinds(pitchfork)},
	{kind: bifurcation.Transcritical, prefix: "T", curves: kinds(pitchfork)},
	{kind: neimarkSacker, prefix: "NS", solution: periodic, barren: "a torus is", curves: kinds(neimarkSacker)},
	{kind: homoclinic, prefix: "HC", solution: periodic, barren: "the orbits end there", curves: kinds(homoclinic), atEnd: true},
	meeting(bifurcation.BogdanovTakens, "BT", fold, pitchfork, hopf),
	meeting(bifurcation.Cusp, "CP", fold),
	meeting(bifurcation.GeneralizedHopf, "GH", hopf, fold),
	meeting(bifurcation.ZeroHopf, "ZH", hopf, fold, pitchfork),
	meeting(bifurcation.DoubleHopf, "DH", hopf, neimarkSacker),
	meeting(bifurcation.FoldFlip, "FF", fold, pitchfork, periodDoubling),
	meeting(bifurcation.Resonance, "R", fold, pitchfork, periodDoubling, neimarkSacker),
	meeting(bifurcation.Interaction, "I", hopf, fold, pitchfork, periodDoubling, neimarkSacker),
}

func kinds(ks ...bifurcation.Kind) []bifurcation.Kind { return ks }

// meeting returns a type of codimension two, at which the given curves meet.
func meeting(k bifurcation.Kind, prefix string, curves ...bifurcation.Kind) eventType {
	return eventType{kind: k, prefix: prefix, barren: "only curves meet there", curves: curves, onCurve: true}
}

func spellKinds(ks []bifurcation.Kind) []string {
	words := make([]string, len(ks))
	for i, k := range ks {
		words[i] = string(k)
	}
	return words
}

// either spells a choice of kinds.
func either(ks []bifurcation.Kind) string {
	words, last := spellKinds(ks), len(ks)-1
	if last == 0 {
		return words[0]
	}
	return list(words[:last]) + " or " + words[last]
}

func typeOf(k bifurcation.Kind) eventType {
	if i := slices.IndexFunc(eventTypes, func(t eventType) bool { return t.kind == k }); i >= 0 {
		return eventTypes[i]
	}
	return eventType{kind: k, prefix: string(k)}
}

// parseLabel returns the type and the number of a label, or 0 if it is not one.
func parseLabel(label string) (eventType, int) {
	for _, e := range eventTypes {
		digits, ok := strings.CutPrefix(label, e.prefix)
		if i, _ := strconv.ParseInt(digits, 10, 32); ok && i > 0 && strconv.Itoa(int(i)) == digits {
			return e, int(i)
		}
	}
	return eventType{}, 0
}

// checkStart says why p cannot start at such an event, whichever branch has it.
func (e eventType) checkStart(p *plan) error {
	switch {
	case p.curve != "" && !slices.Contains(e.curves, p.curve):
		return fmt.Errorf("a curve from a %s point has the kind %s, not %s", e.kind, either(e.curves), p.curve)
	case p.curve != "":
	case e.barren != "":
		return fmt.Errorf("no branch of equilibria or periodic orbits is born at a %s point (%s); follow a %s curve from it, in two parameters",
			e.kind, e.barren, either(e.curves))
	case e.child != "" && p.kind != "" && p.kind != e.child:
		return fmt.Errorf("the branch born at a %s point has kind = %q, not %q", e.kind, e.child, p.kind)
	}
	return nil
}

// checkOn says why parent can have no such event, if it cannot.
func (e eventType) checkOn(parent *plan) error {
	switch {
	case e.kind == branches.Mark, e.onCurve && parent.curve != "", e.atEnd && parent.kind != equilibrium:
		return nil
	case e.onCurve:
		return fmt.Errorf("a %s point lies on a curve in two parameters, and branch %q varies one", e.kind, parent.name)
	case parent.curve != "":
		return fmt.Errorf(`branch %q is a curve; start at a point of codimension two on it, or give it a mark and write type = "mark"`, parent.name)
	case e.solution != "" && e.solution != parent.kind:
		return fmt.Errorf("branch %q has kind = %q, so it has no %s points", parent.name, parent.kind, e.kind)
	}
	return nil
}

// seenFrom returns what an event of parent is to a branch in one parameter: a mark on a
// curve is one of the curve's bifurcations, unless the solution merely passes through those.
func (e eventType) seenFrom(parent *plan) eventType {
	if e.kind != branches.Mark || parent.curve == "" || parent.curve == fold || parent.curve == neimarkSacker {
		return e
	}
	return typeOf(parent.curve)
}

// solutionAt returns the kind of the solution at e.
func solutionAt(e branches.Event) kind {
	if e.State == nil {
		return periodic
	}
	return equilibrium
}
