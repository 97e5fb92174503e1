package branches

import (
	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// Spec says what to follow and how far. Only Pattern and Vary are required.
type Spec struct {
	Pattern models.Pattern
	Vary    Range
	Mesh    collocation.Settings
	Steps   continuation.Steps

	// Subharmonic is the number of periods of the forcing in an orbit that is found from a state. The default is 1.
	Subharmonic int

	// Progress, if not nil, is called with each point as it is found.
	Progress func(Point)

	// Checkpoint, if not nil, is called after each step. It may ask for the branch so far, as if it had been interrupted.
	Checkpoint func(soFar func() *Branch)

	// Resume, if not nil, is this same branch as an interrupted run left it. What it has is not computed again.
	Resume *Branch

	_ struct{} // fields are given by name, so that more can come
}

// Range is the interval in which a parameter varies.
type Range struct {
	Parameter int // index into the parameters of the system's Signature
	Low, High float64
	Marks     []float64 // values at which an exact solution is wanted
}

// Branch is a curve of equilibria or of periodic orbits.
type Branch struct {
	Pattern models.Pattern
	Vary    Range
	Parent  Origin // zero if the branch has a start of its own

	// On a curve of bifurcations, Second is the other parameter.
	// Otherwise both are zero.
	Curve  bifurcation.Critical
	Second Range

	Points []Point // from Ends[0] to Ends[1]; none if the branch could not start
	Events []Event // in the order of Points
	Ends   [2]End

	// Warnings say where the branch is less certain than usual.
	Warnings []string

	// Bookmark is nil unless the branch was interrupted.
	Bookmark *Bookmark

	samples []branch.Event // from which a chart can set out
}

// Origin is an event of a branch.
type Origin struct {
	Branch *Branch
	Event  int  // index into Branch.Events, or if End into Branch.Ends
	End    bool // the event is the Solution of an end
}

// Point is a solution on a Branch.
type Point struct {
	Parameters []float64 // all of them

	State    []float64 // of an equilibrium; nil for an orbit
	Period   float64   // of an orbit; zero for an equilibrium
	Min, Max []float64 // of each variable over an orbit

	// Winding is nil unless some angle winds, and then has the turns of each variable in a period. Such an angle has the Min 0,
	// and the Max of its turns. The time of a forced orbit is one.
	Winding []int

	// At a bifurcation, and all along a curve of them, these describe the critical value.
	Omega float64     // its frequency at a Hopf point
	Angle float64     // its argument, in [0, π], on an orbit
	Hopf  *NormalForm // at a Hopf point, unless the critical pair is repeated

	// Unstable counts the unstable roots or multipliers of all modes, with
	// multiplicity, and without the trivial multiplier or a critical value.
	Unstable int

	// Doubtful marks a point whose spectrum could not be resolved.
	// Unstable then repeats that of the last point whose spectrum could.
	Doubtful bool

	// Essential is the radius of the essential spectrum of a neutral or a difference equation, and otherwise 0.
	Essential float64

	Sketch Sketch

	_ struct{} // as in a Spec
}

// NormalForm says what orbits a Hopf point gives birth to.
type NormalForm struct {
	// L1 is Re(c1)/ω for an eigenvector of unit length in the whole network. The orbits
	// are born stable within their plane if it is negative. It is zero if its sign is unknown.
	L1 float64

	// Wave is the number of the orbits' wave in a circulant network, and otherwise -1.
	Wave int
}

// Mark is the Kind of an Event at which the parameter takes one of Range.Marks.
const Mark = branch.Mark

// Event is a located point of a Branch: a bifurcation or a Mark.
type Event struct {
	Point
	Index int // into Branch.Points
	Kind  bifurcation.Kind

	// Error estimates the error of the varied parameters, discretisation included.
	Error float64

	// These describe the critical value of a bifurcation.
	Mode     int // index into the modes of the pattern
	Repeated int // how many copies of it cross together in that mode; at least 1
	Critical complex128
	Slope    float64 // at a Hopf point in one parameter, the derivative of its real part

	// Spectra has every mode at a mark, and the critical one at a bifurcation.
	Spectra []Spectrum

	// Along is, on a curve, the curve's own critical value.
	Along complex128

	// Profile is the orbit over one period; nil for an equilibrium.
	Profile *collocation.Profile

	// Response is the orbit's phase response curve, at a mark, after [Branch.Respond].
	Response *collocation.Profile

	// Tangent is the direction of the branch at a tangential pitchfork or
	// transcritical point, and nil elsewhere. It holds the rate of the parameter,
	// and then those of the State, or of the Period and the Profile's values.
	Tangent []float64
}

// Spectrum holds the leading roots or multipliers of one mode, leading first.
// The trivial multiplier is among them.
type Spectrum struct {
	Mode   int
	Values []complex128
}

// End says where and why a Branch stops.
type End struct {
	Reason     continuation.Reason
	Parameters []float64 // all of them
	Message    string    // for a failure, its cause and what to try

	// Solution is the bifurcation that the branch ends on, if a curve can start there.
	// Its Index is not used.
	Solution *Event
}

// The reasons for which a branch ends, besides those of package continuation.
// A branch that ends on a bifurcation has its bifurcation.Kind as the reason.
const (
	Closed     = branch.Closed
	Homoclinic = branch.Homoclinic
	ZeroDelay  = branch.ZeroDelay
)

// Sketch is a rough picture of a solution, small enough to keep for every point.
type Sketch struct {
	// Values[v][k] is the variable v of an orbit at Phases[k]. Only the first few variables are there.
	Phases []float64
	Values [][]float64

	// Spectra has the leading values that are unstable or nearly so, in the
	// tangential mode and the least stable of the others.
	Spectra []Spectrum
}

// Bookmark says how to go on with a Branch that was interrupted.
type Bookmark struct {
	Start int // the point from which the branch was followed both ways

	// These are at the last point from which the unfinished way can be taken up, if there is one.
	Points, Steps     int     // how many there are up to it, from the start
	Length            float64 // of the last step
	Unknowns, Tangent []float64
	Scales            []float64 // of the first few unknowns, or of all for an equilibrium
	Mesh              []float64 // of an orbit
}
