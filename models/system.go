// Package models describes autonomous retarded equations
//
//	x'(t) = f(u; p),  u[i] = x[v_i](t - tau[d_i]),
//
// and holds a catalogue of well-known ones.
package models

// Function is a smooth map y = g(u; p), evaluated at a batch of points at once:
// u[i][k] is input i at point k, and y[r][k] is output r there. All the outputs
// of one call have the same length, no input is shorter, and no output overlaps an input.
//
// A Function must be safe for concurrent use. Outside its domain it gives NaN.
type Function interface {
	// Outputs returns the length of y.
	Outputs() int

	// Entries lists the elements of ∂y/∂u that are not identically zero.
	// An element that is listed more than once is the sum of its entries.
	Entries() []Entry

	// Eval stores g(u; p) in y.
	Eval(y, u [][]float64, p []float64)

	// Jacobian stores g(u; p) in y, and the value of Entries()[e] in a[e].
	Jacobian(y, a, u [][]float64, p []float64)

	// Sensitivity stores ∂g/∂p[k] in dy.
	Sensitivity(dy, u [][]float64, p []float64, k int)
}

// Entry is the place of ∂y[Output]/∂u[Input] in a Jacobian.
type Entry struct {
	Output, Input int
}

// Now is the Delay of an Input that is not delayed.
const Now = -1

// Input is a state variable at the present time or at a delayed one.
type Input struct {
	Variable int // index into Signature.Variables
	Delay    int // index into the outputs of System.Delays, or Now

	// Shift moves the time ahead by that fraction of the period. It is zero
	// but in the system of a wave, which has only periodic solutions.
	Shift float64
}

// Present reports whether the input is the variable's present value.
func (in Input) Present() bool { return in.Delay == Now && in.Shift == 0 }

// Signature names the unknowns and the parameters of a System,
// and lists the inputs of its functions.
type Signature struct {
	Variables  []string
	Parameters []string
	Inputs     []Input
}

// System is a delay differential equation, or an ordinary one if it has no delays.
// What its methods return must not change, and callers must not modify it.
type System interface {
	Signature() Signature

	// Field returns f, with one output for each variable.
	Field() Function

	// Delays returns tau as a function of the inputs of the Signature, with
	// one output for each delay. The delays are constant if it has no entries;
	// it must then accept a nil u. No delay may depend on an input that it delays itself.
	Delays() Function
}

// Node is a System that is one node of a network with coupling matrix A:
//
//	x_i' = f(u_i, s_i; p),  s_i = Σ_j A[i][j] g(u_i, w_j; p),
//
// where u_i are the inputs of the Signature at the receiver i, and w_j are
// inputs at the sender j. Its Field is f, which takes u and then s.
type Node interface {
	System

	// Link returns g, which takes u and then w, and says what w is.
	Link() (g Function, sender []Input)
}

// Separable is a Node whose link may be a sum of products, each of a factor of the
// receiver and one of the sender. A network's sums then need only one product with A.
type Separable interface {
	Node

	// Factors returns nil if the link is no such sum.
	Factors() *Factors
}

// Factors says that the output k of a link is the sum of a[r](u) b[r](w) over the r with Output[r] = k.
type Factors struct {
	Receiver, Sender Function // a and b
	Output           []int
}
