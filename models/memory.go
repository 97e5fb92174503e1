package models

import (
	"errors"
	"fmt"
	"slices"
)

// Memory is what a system has beyond differential equations with discrete delays. The zero value is none.
// A system gives it by a method of the same name.
//
// A neutral equation is written with an algebraic variable for the derivative that it delays: x' = f, 0 = f - y.
// A renewal equation is an algebraic one with a distributed delay.
type Memory struct {
	// Algebraic is nil, or tells for each variable that its equation is 0 = f. The index must be 1:
	// these equations fix the present values of these variables, given all else.
	Algebraic []bool

	// Auxiliary is nil, or tells for each variable that it is algebraic and only names an integral or a derivative.
	// It follows from the others, so a start need not give it, and it is no part of the length of an eigenvector.
	Auxiliary []bool

	// Distributed lists the integrals that are added to the Field.
	Distributed []Distributed
}

// Distributed is a distributed delay. It adds to f[Equation] the integral
//
//	∫ k(s; p) g(x(t - s), u, s; p) ds,  from s = tau[From] to tau[To].
//
// In a node it holds no sum, and no variable of a sender: a link reads the variable that the sender has for it.
type Distributed struct {
	Equation int

	// From and To are outputs of the system's Delays, and may depend on the state. From may be Now, and To may be Infinite.
	From, To int

	// Kernel is k, with the one input s; or nil for 1. It may have an integrable singularity at an end.
	Kernel Function

	// Integrand is g. It takes the Inputs, and then s. It is by far the cheapest if it depends on x(t - s) alone.
	Integrand Function

	// Inputs are indices into those of the Signature. The first Past of them are present values there,
	// and stand here for the same variables at t - s.
	Inputs []int
	Past   int
}

// Infinite is the upper bound of a distributed delay that has none.
const Infinite = -2

// Spread is the Delay of a Term that is distributed. No Input of a Signature has it.
const Spread = -3

// MemoryOf returns that of sys.
func MemoryOf(sys System) Memory {
	if s, ok := sys.(interface{ Memory() Memory }); ok {
		return s.Memory()
	}
	return Memory{}
}

// CheckMemory returns what keeps the Memory of sys from being its own.
func CheckMemory(sys System) error {
	m, sig, delays := MemoryOf(sys), sys.Signature(), sys.Delays().Outputs()
	if max(len(m.Algebraic), len(m.Auxiliary)) > len(sig.Variables) {
		return errors.New("the Memory of the system lists more variables than it has")
	}
	for k, d := range m.Distributed {
		var fault string
		switch {
		case d.Integrand == nil:
			fault = "has no Integrand"
		case d.Equation < 0 || d.Equation >= len(sig.Variables):
			fault = "names an Equation that the system lacks"
		case d.From < Now || d.From >= delays || d.To >= delays || d.To < 0 && d.To != Infinite:
			fault = "has a bound that is none of the system's delays"
		case slices.ContainsFunc(d.Inputs, func(q int) bool { return q < 0 || q >= len(sig.Inputs) }):
			fault = "names an input that the system lacks"
		case d.Past < 0 || d.Past > len(d.Inputs) || slices.ContainsFunc(d.Inputs[:d.Past], func(q int) bool { return !sig.Inputs[q].Present() }):
			fault = "must begin its Inputs with Past present values"
		default:
			continue
		}
		return fmt.Errorf("in the Memory of the system, Distributed[%d] %s", k, fault)
	}
	return nil
}

// Retarded reports whether m is none.
func (m Memory) Retarded() bool { return m.Algebraic == nil && m.Distributed == nil }

// IsAlgebraic reports whether the variable v is.
func (m Memory) IsAlgebraic(v int) bool { return v < len(m.Algebraic) && m.Algebraic[v] }

// IsAuxiliary reports whether the variable v is.
func (m Memory) IsAuxiliary(v int) bool { return v < len(m.Auxiliary) && m.Auxiliary[v] }
