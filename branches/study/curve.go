package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/internal/spell"
)

// Curve asks for the curve of bifurcations through an event, in two parameters. It takes
// the pattern, the mesh and the steps of its parent, and those of its marks that lie in its ranges.
type Curve struct {
	Label string
	Name  string // by default made from the label, as rest/H1-curve

	// Kind is by default the event's. At a point of codimension two it
	// is needed unless only one other kind of curve can start there.
	Kind bifurcation.Kind

	// Vary has two ranges. If it has fewer, the parent's make up the rest.
	Vary []Range
}

// Curve returns the diagram with one more curve, and the name of that. If d has
// the curve from that event already, in the same ranges, it returns d itself and
// the name there. If ctx is cancelled, the points so far are kept.
func (d *Diagram) Curve(ctx context.Context, settings Settings, c Curve) (next *Diagram, name string, err error) {
	j, err := d.planCurve(c)
	if err != nil {
		return nil, "", err
	}
	return d.grow(ctx, settings, j)
}

func (d *Diagram) planCurve(c Curve) (*job, error) {
	j, parent, e, err := d.offspring(c.Label)
	if err != nil {
		return nil, err
	}
	if c.Kind == "" {
		if c.Kind, err = defaultCurve(c.Label, e, parent.curve); err != nil {
			return nil, err
		}
	}
	if j.setKind(string(c.Kind)); j.curve == "" {
		return nil, fmt.Errorf("unknown kind of curve %q; %s", c.Kind, spell.Hint(string(c.Kind), spellKinds(curveKinds)))
	}
	if err := j.from.event.checkStart(&j.plan); err != nil {
		return nil, err
	}
	j.name = cmp.Or(c.Name, d.newName(parent, c.Label+"-curve"))
	if j.vary, err = d.study.revise(parent.vary, c.Vary); err != nil {
		return nil, err
	}
	if len(j.vary) < 2 {
		j.vary = parent.vary.merged(j.vary)
	}
	switch names := list(d.study.varied(parent.vary)); {
	case len(j.vary) == 1:
		return nil, fmt.Errorf("%w; give a range for another besides %s", j.checkCount(1), names)
	case len(j.vary) > 2 && len(c.Vary) == 1:
		return nil, fmt.Errorf("branch %q varies %s; give a range for the one to keep beside %s", parent.name, names, c.Vary[0].Parameter)
	}
	return j, j.checkCount(len(j.vary))
}

// defaultCurve returns the kind of curve that is meant at e, which lies on a curve of the kind along, if on any.
func defaultCurve(label string, e branches.Event, along bifurcation.Kind) (bifurcation.Kind, error) {
	t := typeOf(e.Kind)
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
		return "", fmt.Errorf("%s is a %s point, where several curves can start; give the kind: %s", label, e.Kind, either(others))
	}
	return others[0], nil
}
