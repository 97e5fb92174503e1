package branches

import "github.com/contin-dde/contin/branches/internal/branch"

// The fields and methods of these types are described with them, in the package that each names.
type (
	// Spec says what to follow and how far. Only Pattern and Vary are required.
	Spec = branch.Spec

	// Range is the interval in which a parameter varies.
	Range = branch.Range

	// Branch is a curve of equilibria or of periodic orbits.
	Branch = branch.Branch

	// Origin is an event of a branch.
	Origin = branch.Origin

	// Point is a solution on a Branch.
	Point = branch.Point

	// NormalForm says what orbits a Hopf point gives birth to.
	NormalForm = branch.NormalForm

	// Event is a located point of a Branch: a bifurcation or a Mark.
	Event = branch.Event

	// Spectrum holds the leading roots or multipliers of one mode, leading first.
	Spectrum = branch.Spectrum

	// End says where and why a Branch stops.
	End = branch.End

	// Sketch is a rough picture of a solution, small enough to keep for every point.
	Sketch = branch.Sketch

	// Bookmark says how to go on with a Branch that was interrupted.
	Bookmark = branch.Bookmark
)

// Mark is the Kind of an Event at which the parameter takes one of Range.Marks.
const Mark = branch.Mark

// The reasons for which a branch ends, besides those of package continuation.
// A branch that ends on a bifurcation has its bifurcation.Kind as the reason.
const (
	Closed     = branch.Closed
	Homoclinic = branch.Homoclinic
	ZeroDelay  = branch.ZeroDelay
)
