package result

// Pulse is a run of a network of pulse-coupled oscillators, from time 0. Nodes count from 1.
type Pulse struct {
	Nodes int     `json:"nodes"`
	Time  float64 `json:"time"` // that the run reached

	Failure     Failure    `json:"failure,omitzero"`
	Warnings    []string   `json:"warnings,omitempty"`
	Synchronous *Synchrony `json:"synchronous,omitempty"` // if the network has such a state

	// These leave out the first tenth of the time.
	MeanRate float64   `json:"mean_rate"`
	MeanCV   float64   `json:"mean_cv"` // over the nodes that are not Quiet
	Rates    []float64 `json:"rates"`   // by node: 1 over the mean interval between spikes, or 0 without one
	CVs      []float64 `json:"cvs"`     // by node: the intervals' standard deviation over their mean, or 0 if Quiet
	Quiet    []int     `json:"quiet"`   // the nodes with fewer than two intervals

	Stimuli []Stimulus  `json:"stimuli"` // in order of time
	Stages  []Stage     `json:"stages"`  // the stretches of time between them
	Trace   Trace       `json:"trace,omitzero"`
	Spikes  [][]float64 `json:"spikes"` // the firing times of nodes 1, 2, ..., for as many nodes as were kept
}

// Synchrony is the state in which all oscillators fire together.
type Synchrony struct {
	Period   float64   `json:"period"`
	Diagonal float64   `json:"diagonal"`           // of every stability operator
	Disk     *Disk     `json:"disk,omitempty"`     // holds the eigenvalues of every stability operator
	Operator *Operator `json:"operator,omitempty"` // if the study gives a perturbation
}

// Disk is a disk in the complex plane, with its centre on the real axis.
type Disk struct {
	Centre float64 `json:"centre"`
	Radius float64 `json:"radius"`
}

// Operator is the matrix that takes small perturbations of the synchronous phases
// over one period. It holds for all that have the rank order of Perturbation.
type Operator struct {
	Perturbation []float64 `json:"perturbation"` // by node
	Image        []float64 `json:"image"`        // the operator times Perturbation
	Spectrum     []Complex `json:"spectrum"`     // by falling modulus; the trivial 1 is listed

	// Row i has Values[i][k] in column Columns[i][k], and zeros elsewhere.
	Columns [][]int     `json:"columns"`
	Values  [][]float64 `json:"values"`
}

// Stimulus is an input from outside the network to every node.
type Stimulus struct {
	Time float64 `json:"time"`
	Kind string  `json:"kind"` // pulse or kick
	Size float64 `json:"size"` // the jump of the potential, or the bound on the random jumps of the phase
}

// Stage says how the network fires from one Stimulus, or the start, to the next, or the end.
type Stage struct {
	Time     [2]float64 `json:"time"`
	MeanRate float64    `json:"mean_rate"` // as those of a Pulse, without the stage's first tenth
	MeanCV   float64    `json:"mean_cv"`

	// Spread is the time between the first and the last spike of each volley, for as long
	// as the nodes fire in volleys: each of them once, and all before the first pulse arrives.
	Spread      []float64 `json:"spread"`
	Synchronous bool      `json:"synchronous"` // the stage ends in such volleys
}

// Trace holds the potentials of some nodes at evenly spaced times.
type Trace struct {
	Nodes      []int       `json:"nodes"`
	T          []float64   `json:"t"`
	Potentials [][]float64 `json:"potentials"` // for each of Nodes, at each of T
}
