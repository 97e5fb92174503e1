package continuation

// Steps bounds the steps along a curve. Lengths are in the norm of the
// Problem's weights. A field that is zero takes its default.
type Steps struct {
	Initial, Min, Max float64
	Count             int // the most steps in one direction
}

// Reason says why a curve ends.
type Reason string

// The reasons for which a Tracker stops.
const (
	Bound         Reason = "bound"
	StepCount     Reason = "step-count"
	NoConvergence Reason = "no-convergence"
	Interrupted   Reason = "interrupted"
)
