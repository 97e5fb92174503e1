package plan

import (
	"cmp"
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// Complete fills in what p left to the event e of parent, and checks it. The origin of p is the label of e.
func (m *Model) Complete(p, parent *BranchPlan, e branch.Event) error {
	if p.Parameters = e.Parameters; p.Curve != "" || p.Kind == "" {
		p.Rotating = parent.Rotating
	}
	if err := p.CheckFrame(parent); err != nil {
		return err
	}
	if p.Pattern != nil { // it was read before the frame was known
		var err error
		if p.Pattern, err = m.Pattern(p.Pattern.Shape, p.Rotating); err != nil {
			return err
		}
	}
	complete := m.completeBranch
	if p.Curve != "" {
		complete = completeCurve
	}
	if err := complete(p, parent, e); err != nil {
		return err
	}
	for _, vary := range p.Vary {
		if k := vary.Parameter; !vary.Holds(p.Parameters[k]) {
			return fmt.Errorf("%s is at %s = %.9g, outside the range [%g, %g] of vary; widen the range",
				p.From.Label, m.Parameters.Names[k], p.Parameters[k], vary.Low, vary.High)
		}
	}
	return nil
}

func (m *Model) completeBranch(p, parent *BranchPlan, e branch.Event) (err error) {
	seen, born := p.From.Event.forBranch(parent), m.DefaultShape(parent, e)
	p.Kind = cmp.Or(p.Kind, seen.child(), parent.Kind)
	transversal := seen.Kind != branch.Mark && e.Mode != 0
	if transversal && p.Pattern != nil && p.Pattern.Shape.Balanced { // it asks for the coarsest that holds the mode
		if parent.Pattern.Partitioned() {
			p.Pattern = nil
		} else if mode, ok := sameMode(p.Pattern, parent.Pattern, e.Mode); ok {
			born, p.Pattern = m.Network.Born(p.Pattern.Shape, mode, e.Critical, false), nil
		}
	}
	if p.Pattern == nil {
		if p.Pattern, err = m.Pattern(born, p.Rotating); err != nil {
			return err
		}
	}
	if err := p.CheckParent(parent); err != nil {
		return err
	}
	if transversal && p.Pattern.Stays(parent.Pattern) {
		return fmt.Errorf("%s is transversal, so the branch born there leaves the pattern %s; its default pattern is %s",
			p.From.Label, FormatShape(p.Pattern.Shape), FormatShape(born))
	}
	return nil
}

// sameMode returns the mode of the coarsest partition that is the k-th of synchrony, if the eigenvalues tell which that is.
func sameMode(coarsest, synchronous *Pattern, k int) (models.Mode, bool) {
	const agreement = 1e-8 // of two eigensolvers, relative to the largest value
	if ShapeName(synchronous.Shape) != Synchronous {
		return models.Mode{}, false
	}
	var size float64
	for _, mode := range synchronous.Modes {
		size = max(size, cmplx.Abs(mode.Eigenvalue))
	}
	want := synchronous.Modes[k]
	same := slices.DeleteFunc(slices.Clone(coarsest.Modes[1:]), func(mode models.Mode) bool {
		return mode.Dim != want.Dim || cmplx.Abs(mode.Eigenvalue-want.Eigenvalue) > agreement*size
	})
	if len(same) != 1 {
		return models.Mode{}, false
	}
	return same[0], true
}

func completeCurve(p, parent *BranchPlan, e branch.Event) error {
	p.Pattern = cmp.Or(p.Pattern, parent.Pattern)
	if e.Kind == bifurcation.GeneralizedHopf && p.Curve == bifurcation.Fold {
		p.Kind = Periodic
	}
	if p.Kind = cmp.Or(p.Kind, SolutionAt(e)); p.Kind == Equilibrium && parent.Pattern.Unfolded != nil {
		return fmt.Errorf("%s is the end of a wave, which is a pattern of orbits; start the curve at that point of a branch of equilibria", p.From.Label)
	}
	return p.CheckParent(parent)
}

// DefaultShape returns the default shape of a branch in one parameter that starts at an event of parent.
func (m *Model) DefaultShape(parent *BranchPlan, e branch.Event) network.Shape {
	p, k := parent.Pattern, TypeOf(e.Kind).forBranch(parent).Kind
	if m.Network == nil || k == branch.Mark {
		return p.Shape
	}
	if parent.Rotating {
		return m.Network.BornInFrame(p.Shape, p.Modes[e.Mode], e.Critical, k == bifurcation.Hopf)
	}
	return m.Network.Born(p.Shape, p.Modes[e.Mode], e.Critical, k == bifurcation.Hopf)
}

// bornRotating reports whether p asks for the rotating solutions that are born at such an event of equilibria.
func (p *BranchPlan) bornRotating(e EventType) bool {
	return p.Rotating && p.Kind == Equilibrium && e.Kind == bifurcation.Hopf
}

// CheckFrame says why p, if it varies one parameter, cannot start in the frame of parent.
func (p *BranchPlan) CheckFrame(parent *BranchPlan) error {
	e := p.From.Event.forBranch(parent)
	if p.Curve != "" || p.Rotating == parent.Rotating != p.bornRotating(e) {
		return nil
	}
	return fmt.Errorf("branch %q has %s solutions, so at its %s point kind must be %q, not %q",
		parent.Name, parent.Word(parent.Kind), e.Kind, parent.Word(cmp.Or(e.child(), parent.Kind)), p.KindName())
}

// CheckParent says why p cannot start on parent, if it cannot. A pattern or a kind that is not known yet fits.
func (p *BranchPlan) CheckParent(parent *BranchPlan) error {
	if p.Curve != "" {
		return p.checkParentOfCurve(parent)
	}
	e := p.From.Event.forBranch(parent)
	switch err := e.CheckStart(p); {
	case err != nil:
		return err
	case e.Kind == branch.Mark && parent.Kind != "" && p.Kind != parent.Kind:
		return fmt.Errorf("from a mark the same solution is followed, so kind must be %q, as on branch %q", parent.Word(parent.Kind), parent.Name)
	case e.child() == "" && parent.Kind != "" && p.Kind != parent.Kind:
		return fmt.Errorf("the branch born at a %s point has its parent's kind, so kind must be %q, as on branch %q", e.Kind, parent.Word(parent.Kind), parent.Name)
	case p.Pattern == nil || parent.Pattern == nil:
		return nil
	}
	switch to, from := p.Pattern.Shape, parent.Pattern.Shape; {
	case to.Balanced && p.From.Label == "" && e.Kind != branch.Mark: // the event may refine it
	case !p.Pattern.Holds(parent.Pattern):
		return fmt.Errorf("the pattern %s cannot hold the solutions of branch %q, whose pattern is %s; choose one that does, such as \"full\"",
			FormatShape(to), parent.Name, FormatShape(from))
	case to.Wave != from.Wave && to.Wave != 0 && parent.Rotating:
		return errors.New(`a twisted state does not branch off a synchronous one; give it a start of its own, or use pattern = "full"`)
	case (to.Wave != from.Wave && to.Wave != 0 || to.Modulation != from.Modulation && to.Modulation != 0) && e.Kind != bifurcation.Hopf:
		return fmt.Errorf("a wave branches off a synchronous state only at a hopf point, not at a %s point", e.Kind)
	}
	return nil
}

func (p *BranchPlan) checkParentOfCurve(parent *BranchPlan) error {
	switch {
	case p.From.Event.Kind == branch.Mark && p.Curve != parent.Curve:
		return fmt.Errorf("a %s curve starts at a mark only on a %s curve, and branch %q has kind = %q", p.Curve, p.Curve, parent.Name, parent.KindName())
	case p.Pattern != nil && parent.Pattern != nil && !p.Pattern.HasShape(parent.Pattern.Shape):
		return fmt.Errorf("a curve keeps the pattern of its parent, which on branch %q is %s; remove the key, or find the event on a branch of the pattern %s",
			parent.Name, FormatShape(parent.Pattern.Shape), FormatShape(p.Pattern.Shape))
	}
	return nil
}
