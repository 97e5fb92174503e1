// Package result holds what a study computes, and stores it as JSON.
//
// The types mirror the file, which docs/result.md describes field by field.
package result

// Result is the outcome of a study. It holds all that is needed to go on from
// any of its events.
type Result struct {
	Title     string         `json:"title"`
	Study     Study          `json:"study"`
	Set       Named[float64] `json:"set,omitzero"`        // the parameters that were set from outside the study
	Partial   bool           `json:"partial,omitzero"`    // the run was not over, and can be resumed
	Structure []string       `json:"structure,omitempty"` // what was found in the equations, for a person to read
	Auxiliary []string       `json:"auxiliary,omitempty"` // the variables of a node that only name an integral or a delayed derivative
	Branches  []Branch       `json:"branches"`
	Charts    []Chart        `json:"charts"`

	Simulations []Simulation `json:"simulations"`
	Phase       *Phase       `json:"phase,omitempty"`
	Pulse       *Pulse       `json:"pulse,omitempty"`
}

// Study is the input from which a Result was computed.
type Study struct {
	Text  string `json:"text"`
	Files []File `json:"files"`
}

// File is a file that a study reads, under the name that the study gives it.
type File struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Branch is a family of equilibria or of periodic orbits in one parameter, or a curve
// of their bifurcations in two, with the settings that gave it.
type Branch struct {
	Name         string           `json:"name"`
	Kind         string           `json:"kind"`
	SolutionKind string           `json:"solution_kind,omitzero"` // of a curve: equilibrium, periodic, rotating or modulated
	Vary         []string         `json:"vary"`
	Bounds       Named[[]float64] `json:"bounds"`           // low and high, for each of Vary
	Pattern      Pattern          `json:"pattern,omitzero"` // only in a network
	Mode         Mode             `json:"mode,omitzero"`    // the critical one, of a curve in a network
	Parent       Parent           `json:"parent,omitzero"`
	Start        Named[float64]   `json:"start,omitzero"`       // in place of a Parent
	Set          Named[float64]   `json:"set,omitzero"`         // the parameters at Start that are not the study's
	Subharmonic  int              `json:"subharmonic,omitzero"` // the periods of the forcing in the orbit from Start
	Mark         Named[[]float64] `json:"mark,omitzero"`
	Response     bool             `json:"response,omitzero"` // its marks have phase response curves
	Master       *Window          `json:"master,omitempty"`  // they have master stability charts, with what was asked of their window
	Mesh         Mesh             `json:"mesh,omitzero"`
	Steps        Steps            `json:"steps,omitzero"`

	Ends     [2]End   `json:"ends"`
	Warnings []string `json:"warnings,omitempty"`
	Points   []Point  `json:"points"` // from Ends[0] to Ends[1]
	Events   []Event  `json:"events"`

	Bookmark *Bookmark `json:"bookmark,omitempty"` // only if it was interrupted
}

// Bookmark tells a resumed run where to go on with a Branch. It means nothing to other readers.
type Bookmark struct {
	Start    int       `json:"start"`
	Points   int       `json:"points"`
	Steps    int       `json:"steps"`
	Length   float64   `json:"length"`
	Unknowns []float64 `json:"unknowns,omitempty"`
	Tangent  []float64 `json:"tangent,omitempty"`
	Scales   []float64 `json:"scales,omitempty"`
	Mesh     []float64 `json:"mesh,omitempty"`
}

// Pattern is the class of a network's solutions to which a Branch belongs.
type Pattern struct {
	Name       string `json:"name"` // synchronous, wave, clusters, balanced, partition or full
	Wave       int    `json:"wave,omitzero"`
	Modulation int    `json:"modulation,omitzero"` // the wave in time of a modulated solution, whose Wave is its twist
	Clusters   []int  `json:"clusters,omitempty"`  // their sizes

	// Partition has the nodes of each cluster, from 1, if the name is balanced or partition.
	Partition [][]int `json:"partition,omitempty"`
}

// Mesh holds the settings for orbits that were not left to their defaults.
type Mesh struct {
	Intervals int     `json:"intervals,omitzero"`
	Degree    int     `json:"degree,omitzero"`
	Tolerance float64 `json:"tolerance,omitzero"`
}

// Steps holds the settings for steps that were not left to their defaults.
type Steps struct {
	Initial float64 `json:"initial,omitzero"`
	Min     float64 `json:"min,omitzero"`
	Max     float64 `json:"max,omitzero"`
	Count   int     `json:"count,omitzero"`
}

// Parent is the event at which a Branch starts.
type Parent struct {
	Branch string `json:"branch"`
	Label  string `json:"label"`
}

// End says where and why a Branch stops.
type End struct {
	Reason     string         `json:"reason"`
	Parameters Named[float64] `json:"parameters"`
	Message    string         `json:"message"`

	// Solution is the bifurcation that the branch ends on, if a curve can start there.
	// It is not among Branch.Events.
	Solution *Event `json:"solution,omitempty"`
}

// Point is a solution on a Branch: an equilibrium has a State, and an orbit
// has a Period, a Min and a Max.
type Point struct {
	Parameters Named[float64] `json:"parameters"` // the varied ones; all of them in an Event
	State      Named[float64] `json:"state,omitzero"`
	Period     float64        `json:"period,omitzero"`
	Min        Named[float64] `json:"min,omitzero"` // of each variable, and then of abs(z) for each complex z
	Max        Named[float64] `json:"max,omitzero"`
	Frequency  *float64       `json:"frequency,omitempty"` // of the frame of a rotating or a modulated solution
	Winding    Named[float64] `json:"winding,omitzero"`    // the turns in a period of each angle that makes any
	Stable     bool           `json:"stable"`
	Unstable   int            `json:"unstable"`

	// Trusted is false where the spectrum could not be resolved, and otherwise nil.
	Trusted *bool `json:"trusted,omitempty"`

	// EssentialRadius is that of the essential spectrum of a neutral or a difference equation, and otherwise 0.
	EssentialRadius float64 `json:"essential_radius,omitzero"`

	// These describe the critical value at a bifurcation, and all along a curve of them.
	Omega       float64  `json:"omega,omitzero"`       // at a Hopf point
	Angle       *float64 `json:"angle,omitempty"`      // on an orbit
	L1          *float64 `json:"l1,omitempty"`         // at a Hopf point whose pair is simple
	Criticality string   `json:"criticality,omitzero"` // supercritical or subcritical, if the sign of L1 is known
	Wave        *int     `json:"wave,omitempty"`       // that is born at a Hopf point of a circulant network

	Sketch *Sketch `json:"sketch,omitempty"` // not in an Event
}

// Sketch is a rough picture of a Point: its orbit at some phases, and the values
// that are unstable or nearly so in its least stable modes.
type Sketch struct {
	Phases   []float64        `json:"phases,omitempty"`
	Values   Named[[]float64] `json:"values,omitzero"` // of the first few variables
	Spectrum []Spectrum       `json:"spectrum,omitempty"`
}

// Event is a located point of a Branch: a bifurcation or a mark.
type Event struct {
	Label string `json:"label"`
	Type  string `json:"type"`
	Index int    `json:"index"` // into Branch.Points
	Point
	Error    float64    `json:"error"`              // of the varied parameters
	Slope    float64    `json:"slope,omitzero"`     // of the critical root's real part, at a Hopf point in one parameter
	Along    *Complex   `json:"along,omitempty"`    // on a curve, the curve's own critical value
	Critical *Complex   `json:"critical,omitempty"` // the root or multiplier, at a bifurcation
	Repeated int        `json:"repeated,omitzero"`  // copies of the critical value in its mode, if several
	Mode     Mode       `json:"mode,omitzero"`      // at a bifurcation in a network
	Breaks   []int      `json:"breaks,omitempty"`   // the clusters of a partition, from 1, whose nodes the mode sets apart
	Spectrum []Spectrum `json:"spectrum"`
	Profile  Profile    `json:"profile,omitzero"`  // of an orbit
	Response Profile    `json:"response,omitzero"` // the phase response curve, at a mark that asks for it
	Master   *Master    `json:"master,omitempty"`  // likewise
	Tangent  Tangent    `json:"tangent,omitzero"`  // at a tangential pitchfork or transcritical point
}

// Tangent is the direction of a Branch at an Event, which tells it from the
// branch that crosses there. Its length and its sign mean nothing.
type Tangent struct {
	Parameters Named[float64]   `json:"parameters"` // the varied ones
	State      Named[float64]   `json:"state,omitzero"`
	Period     float64          `json:"period,omitzero"`
	Frequency  *float64         `json:"frequency,omitempty"`
	Values     Named[[]float64] `json:"values,omitzero"` // laid out as those of the event's Profile
}

// Complex is a complex number: its real part, then its imaginary part.
type Complex [2]float64

// Mode is one of the linear equations into which a network's stability splits.
type Mode struct {
	Name         string   `json:"name"`
	Eigenvalue   *Complex `json:"eigenvalue,omitempty"` // of the coupling matrix, for synchrony, and for a partition's block of one node
	Cluster      int      `json:"cluster,omitzero"`     // inside which a transversal mode acts, from 1
	Block        *int     `json:"block,omitempty"`      // the Bloch block, for a wave; or the number of a mode of a partition, or of synchrony if the links differ
	Multiplicity int      `json:"multiplicity"`
}

// Spectrum holds the leading roots or multipliers of one mode, leading first.
type Spectrum struct {
	Mode   Mode      `json:"mode,omitzero"` // only in a network
	Values []Complex `json:"values"`
}

// Profile is an orbit as a piecewise polynomial of the phase t/T. For each
// interval of Mesh in turn, a variable has Degree+1 Values: at the left end,
// and at the Gauss-Legendre points in ascending order.
type Profile struct {
	Mesh   []float64        `json:"mesh"`
	Degree int              `json:"degree"`
	Values Named[[]float64] `json:"values"`
}
