package result

// Chart says where in a plane of two parameters some solutions are stable.
type Chart struct {
	Name       string           `json:"name"`
	Kind       string           `json:"kind"` // of the solutions: equilibrium, periodic, rotating or modulated
	Vary       []string         `json:"vary"` // the two axes
	Bounds     Named[[]float64] `json:"bounds"`
	Parameters Named[float64]   `json:"parameters"`         // all of them, where the chart was begun
	Pattern    Pattern          `json:"pattern,omitzero"`   // only in a network
	Branches   []string         `json:"branches,omitempty"` // whose orbits a periodic chart follows
	Delay      string           `json:"delay,omitzero"`     // the parameter over whose every value it classifies

	Failure  Failure   `json:"failure,omitzero"`
	Warnings []string  `json:"warnings,omitempty"`
	Curves   []Branch  `json:"curves"`
	Stable   []Polygon `json:"stable"`
	Regions  []Region  `json:"regions"` // none for equilibria at given delays
	Probes   []Probe   `json:"probes"`
}

// Failure says why a chart, or another job beside the branches, could not be begun or finished.
type Failure struct {
	Reason  string `json:"reason"` // no-convergence or interrupted
	Message string `json:"message"`
}

// Polygon lists the corners of an area anticlockwise, or those of a hole in one
// clockwise. Each has the parameters of Chart.Vary, and the first is not repeated.
type Polygon [][2]float64

// Census counts the solutions that coexist at some parameters.
type Census struct {
	Stable   int `json:"stable"`
	Unstable int `json:"unstable"`
}

// Region is all that part of a Chart which has the same Solutions and Class.
type Region struct {
	Solutions Census    `json:"solutions"`
	Class     string    `json:"class,omitzero"` // over every delay: stable, unstable or switching
	Polygons  []Polygon `json:"polygons"`
}

// Probe is what is found at one point of a Chart.
type Probe struct {
	Parameters Named[float64] `json:"parameters"` // the varied ones
	Stable     bool           `json:"stable"`     // some solution is
	Unstable   int            `json:"unstable"`   // the least number of unstable values among the solutions
	Solutions  Census         `json:"solutions"`
	Class      string         `json:"class,omitzero"` // as in a Region
}
