package result

// Phase is the reduction of a weakly coupled network to the phases of its nodes.
// After a Failure it holds what was computed until then.
type Phase struct {
	Strength   string         `json:"strength"`   // the parameter that scales the coupling
	Delay      string         `json:"delay"`      // the parameter in which the intervals are given
	Parameters Named[float64] `json:"parameters"` // all of them
	Nodes      int            `json:"nodes"`

	Failure  Failure  `json:"failure,omitzero"`
	Warnings []string `json:"warnings,omitempty"`

	// The Cycle x of a node without links has the Period T. Its Response Z is the time
	// by which a small kick advances it, per unit of the kick. Each has its own mesh.
	Period   float64 `json:"period,omitzero"`
	Cycle    Profile `json:"cycle,omitzero"`
	Response Profile `json:"response,omitzero"`

	// H(p) = Σ A[k] cos kp + B[k] sin kp is the mean of Z(t)·G(x(t), x(t + pT/2π)),
	// where G is a link of unit weight and strength, at zero Delay.
	A []float64 `json:"a"`
	B []float64 `json:"b"`

	Waves       []Wave      `json:"waves"`            // of a circulant network, by their number
	Paired      *Stability  `json:"paired,omitempty"` // of the phases 0, 0, π, π, 0, 0, ..., if the network has that state
	Synchronous []Frequency `json:"synchronous"`      // by delay, and then by frequency
}

// Wave is the state of a phase model in which node j+1 is Wave/N of a period ahead of node j.
type Wave struct {
	Wave     int `json:"wave"`
	Clusters int `json:"clusters"` // the number of distinct phases
	Stability
}

// Stability holds ascending intervals of the delay, between zero and one period.
type Stability struct {
	Stable [][2]float64 `json:"stable"`

	// Neutral is where no eigenvalue is unstable, but one is zero within its error.
	Neutral [][2]float64 `json:"neutral,omitempty"`
}

// Frequency is a synchronous state of the phase model that keeps its delay, however long.
type Frequency struct {
	Delay   float64 `json:"delay"`
	Omega   float64 `json:"omega"`
	Period  float64 `json:"period"`
	Stable  bool    `json:"stable"`
	Neutral bool    `json:"neutral,omitzero"` // as in Stability
}
