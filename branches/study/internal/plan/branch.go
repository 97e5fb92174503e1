package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
)

// BranchPlan says how to compute a branch: it is a [[branch]] table, or what a command or follow asks for.
// A run fills in a copy with what was left to the event.
type BranchPlan struct {
	Name     string
	Kind     Kind             // "" if it is left to the event
	Rotating bool             // its solutions are of that kind in a frame that rotates
	Curve    bifurcation.Kind // of the points of a curve; "" for a branch in one parameter
	Vary     Ranges
	Mesh     collocation.Settings // of its orbits, or of those that start on it
	Steps    continuation.Steps
	Follow   int

	Response bool           // its orbits at marks get phase response curves, as do those that follow adds
	Master   *branch.Window // likewise, unless it is nil, its synchronous solutions get master stability charts

	Pattern *Pattern // nil if it is left to the event

	// A branch has an origin, or a state to start from, or a box of states to search; or both of those.
	From        *Origin
	Search      *equilibrium.Box
	Start       []float64
	Subharmonic int // the periods of the forcing in the orbit from Start, or 0
	Parameters  []float64
	Warnings    []string
}

// MaxStepCount is the most steps that a branch may take in each direction.
const MaxStepCount = 1_000_000

// MaxSubharmonic is the most periods of a forcing that an orbit may be asked to last.
const MaxSubharmonic = 100

// CheckCount says why p cannot vary n parameters, if it cannot.
func (p *BranchPlan) CheckCount(n int) error {
	switch {
	case p.Curve != "" && n != 2:
		return fmt.Errorf("a %s curve varies two parameters, not %d", p.Curve, n)
	case p.Curve == "" && n == 2:
		return fmt.Errorf("a branch varies one parameter, not 2; only a curve of bifurcations varies two (%s)", List(CurveNames()))
	case p.Curve == "" && n != 1:
		return fmt.Errorf("a branch varies one parameter, not %d", n)
	}
	return nil
}

// CheckLimits holds the settings of p to what a study may ask for.
func (p *BranchPlan) CheckLimits() error {
	within := func(x, low, high float64) bool { return x == 0 || low <= x && x <= high }
	switch m, s := p.Mesh, p.Steps; {
	case slices.ContainsFunc(p.Vary, func(r branch.Range) bool {
		return !slices.IsSorted(r.Marks) || slices.ContainsFunc(r.Marks, func(x float64) bool { return !r.Holds(x) })
	}):
		return errors.New("its marks are out of order or out of bounds")
	case !within(float64(m.Intervals), collocation.MinIntervals, collocation.MaxIntervals),
		!within(float64(m.Degree), collocation.MinDegree, collocation.MaxDegree),
		!within(m.Tolerance, collocation.MinTolerance, collocation.MaxTolerance):
		return errors.New("its mesh settings are beyond their limits")
	case p.Subharmonic < 0 || p.Subharmonic > MaxSubharmonic:
		return errors.New("its subharmonic is beyond its limits")
	case min(s.Initial, s.Min, s.Max) < 0 || s.Count < 0 || s.Count > MaxStepCount:
		return errors.New("its step settings are beyond their limits")
	}
	return nil
}

// HasMaster reports whether the branch of p itself has master stability charts.
func (p *BranchPlan) HasMaster() bool {
	return p.Master != nil && p.Curve == "" && p.Pattern != nil && p.Pattern.Transversal != nil && len(p.Vary[0].Marks) > 0
}

// HasResponse reports whether the branch of p itself has phase response curves.
func (p *BranchPlan) HasResponse() bool {
	return p.Response && p.KindName() == string(Periodic) && len(p.Vary[0].Marks) > 0
}

// EmptyBranch returns a branch that has only what p says of it.
func (p *BranchPlan) EmptyBranch() *branch.Branch {
	b := &branch.Branch{Vary: p.Vary[0]}
	if p.Pattern != nil {
		b.Pattern = p.Pattern.Pattern
	}
	if p.Curve != "" {
		b.Curve.Kind, b.Second = p.Curve, p.Vary[1]
	}
	return b
}

// Origin says where a branch starts: at a label, or on a branch and near a place.
type Origin struct {
	Event  EventType
	Label  string
	Branch string
	Near   []Coordinate
}

// AtLabel returns the origin at the event that has the label.
func AtLabel(label string) *Origin {
	e, _ := ParseLabel(label)
	return &Origin{Event: e, Label: label}
}

// Coordinate is the value of a parameter, of a variable or of the period.
type Coordinate struct {
	Name  string
	Value float64
}

// Period names the coordinate that is the period.
const Period = "period"
