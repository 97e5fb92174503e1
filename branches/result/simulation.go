package result

// Simulation is a solution in time.
type Simulation struct {
	Name       string         `json:"name"`
	Parameters Named[float64] `json:"parameters"`      // all of them, before any drive
	Parent     Parent         `json:"parent,omitzero"` // the event that it starts on
	Nodes      int            `json:"nodes,omitzero"`  // only in a network
	Method     string         `json:"method,omitzero"` // dormand-prince, or rosenbrock if that took any steps
	Steps      int            `json:"steps"`

	Failure  Failure  `json:"failure,omitzero"`
	Warnings []string `json:"warnings,omitempty"`
	Settled  Settled  `json:"settled"`

	T     []float64        `json:"t"`
	State Named[[]float64] `json:"state"`          // at each of T; in a network v_1, w_1, v_2, ...
	Drive Named[[]float64] `json:"drive,omitzero"` // the driven parameters at each of T
}

// Settled says what a Simulation does at its end.
type Settled struct {
	State  string         `json:"state"` // rest, periodic, rotating, modulated or neither
	Period float64        `json:"period,omitzero"`
	Min    Named[float64] `json:"min,omitzero"` // over the last period, or over the end of the run
	Max    Named[float64] `json:"max,omitzero"`

	Frequency *float64 `json:"frequency,omitempty"` // the mean rate of the phase, if it is rotating or modulated

	// These describe a network that is periodic, rotating or at rest. Nodes count from 1.
	Lags     []float64 `json:"lags,omitempty"`     // the fraction of a period by which each node is ahead of the first
	Clusters [][]int   `json:"clusters,omitempty"` // the nodes that are in step, or in the same state
	Wave     *int      `json:"wave,omitempty"`     // the k for which node j+1 is k/N of a period ahead of node j
}
