package relay

// Forcing finds the jumps and the brief pulses in the terms of a model that depend on the time alone.
// Its parameters are those of the model, then the time, and then the Values of a node.
// It is not safe for concurrent use.
type Forcing interface {
	// Uses reports whether those terms hold the parameter k.
	Uses(k int) bool

	// Resolve returns how far a step from a towards b may go at the parameters p without missing
	// anything, and whether a term jumps just after that.
	Resolve(p []float64, a, b float64) (until float64, jumps bool)
}
