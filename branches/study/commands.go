package study

import (
	"context"
	"errors"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/job/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

// Range is the interval in which the named parameter varies.
type Range struct {
	Parameter string
	Low, High float64
}

// Switch asks for the branch that is born at a bifurcation, or from a mark for
// the same solution. A mark on a curve is a bifurcation of the curve's kind. Only
// Label is required. The branch takes the mesh and the steps of its parent, and
// those of its marks that lie in its own range.
type Switch struct {
	Label   string
	Name    string         // by default made from the label, as rest/H1
	Vary    []Range        // one; by default the parent's, or of a curve's two the one that is not marked
	Pattern *network.Shape // by default what the critical mode gives
}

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

// Extension asks for more of a branch. With only its name, it asks to finish
// one that was interrupted, or for twice the steps of one that ran out of them.
type Extension struct {
	Branch string
	Vary   []Range // in place of present ranges, which they contain
	Steps  int     // the most in each direction, counted from the start
}

// Failure is the error of a valid request whose computation gave nothing to keep.
// Any other error of a Diagram is a fault of the request.
type Failure struct {
	Reason  continuation.Reason // NoConvergence or Interrupted
	Message string
}

func (f *Failure) Error() string { return f.Message }

// Switch returns the diagram with one more branch, and the name of that.
// If d has the branch already, in the same range and pattern, it returns d
// itself and the name there. If ctx is cancelled, the points so far are kept.
func (d *Diagram) Switch(ctx context.Context, settings Settings, s Switch) (next *Diagram, name string, err error) {
	return d.add(ctx, settings, s.Label, func(parent *diagram.Branch, site int) (*diagram.Branch, error) {
		return branch.PlanSwitch(d.state.Diagram, parent, site, branch.Switch{Name: s.Name, Vary: planRanges(s.Vary), Pattern: s.Pattern})
	})
}

// Curve returns the diagram with one more curve, and the name of that. If d has
// the curve from that event already, in the same ranges, it returns d itself and
// the name there. If ctx is cancelled, the points so far are kept.
func (d *Diagram) Curve(ctx context.Context, settings Settings, c Curve) (next *Diagram, name string, err error) {
	return d.add(ctx, settings, c.Label, func(parent *diagram.Branch, site int) (*diagram.Branch, error) {
		return branch.PlanCurve(d.state.Diagram, parent, site, branch.Curve{Name: c.Name, Kind: c.Kind, Vary: planRanges(c.Vary)})
	})
}

// Extend returns the diagram in which a branch has been computed anew, further.
// Its events keep their labels, and so its children their parents. If ctx is
// cancelled, the points so far are kept if they reach as far as the old ones.
func (d *Diagram) Extend(ctx context.Context, settings Settings, x Extension) (*Diagram, error) {
	next, err := branch.Extend(ctx, d.state.Diagram, settings.internal(), branch.Extension{Branch: x.Branch, Vary: planRanges(x.Vary), Steps: x.Steps})
	if err != nil {
		return nil, exportFailure(err)
	}
	return d.with(next), nil
}

// add computes the branch that planAt gives for the labelled event.
func (d *Diagram) add(ctx context.Context, settings Settings, label string, planAt func(parent *diagram.Branch, site int) (*diagram.Branch, error)) (*Diagram, string, error) {
	parent, site := d.state.Diagram.Labelled(label)
	if parent == nil {
		_, _, err := d.Result().Find(label) // which names the nearest labels
		return nil, "", err
	}
	br, err := planAt(parent, site)
	if err != nil {
		return nil, "", err
	}
	next, name, err := branch.Add(ctx, d.state.Diagram, settings.internal(), br)
	if err != nil {
		return nil, "", exportFailure(err)
	}
	return d.with(next), name, nil
}

// with returns the diagram that has the branches of next, which is d itself if they are its own.
func (d *Diagram) with(next *diagram.Diagram) *Diagram {
	if next == d.state.Diagram {
		return d
	}
	return &Diagram{d.study, job.State{Diagram: next, Records: d.state.Records}}
}

func planRanges(vary []Range) []plan.Range {
	out := make([]plan.Range, len(vary))
	for i, r := range vary {
		out[i] = plan.Range(r)
	}
	return out
}

// exportFailure gives the failure of a computation the type that callers can test for.
func exportFailure(err error) error {
	if f, ok := errors.AsType[*branch.Failure](err); ok {
		return (*Failure)(f)
	}
	return err
}

// Added returns the names of the branches that Switch or Curve has added, or Extend has changed,
// so that a run of the study would not give them.
func (d *Diagram) Added() []string { return branch.Added(d.state.Diagram) }
