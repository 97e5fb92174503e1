package models

import (
	"fmt"
	"math"
	"strings"
)

// Structure is what a system has beyond its equations. The zero value is none.
// A system gives it by a method of the same name.
//
// The frequency and the time are its last variables, in that order. They are shared: all the nodes of a
// network have the same, no mode perturbs them, and their rates do not depend on the state.
type Structure struct {
	// Angles is nil, or gives for each variable the period with which the equations repeat in it, and 0 if they do not.
	Angles []float64

	// Forced tells that the last variable is the time. It has the rate 1, unless it is an angle: it then
	// counts the periods of the forcing, as a branch of orbits needs it to.
	Forced bool

	// Frame, unless nil, is the symmetry along which the frame of the variables moves. The rate at which
	// it does is a further variable, the frequency, whose own rate is 0.
	Frame *Symmetry

	// Totals, unless nil, has an output for each first integral. It takes the inputs of the Field, and its mean over an
	// equilibrium or an orbit is that integral less the value that it is to have.
	// Redundant names, for each, an equation that the others then imply at rest.
	Totals    Function
	Redundant []int
	Integrals []Integral // says what each is
}

// Symmetry is a motion that maps solutions to solutions. By the angle φ, it turns each pair of
// variables by Rate φ, and adds Shift[v] φ to the variable v.
type Symmetry struct {
	Turns []Turn
	Shift []float64 // for the variables of one node; nil if it shifts none
}

// Turn is a pair of variables that a Symmetry turns, as the parts of a complex one.
type Turn struct {
	Re, Im int
	Rate   float64
}

// StructureOf returns that of sys.
func StructureOf(sys System) Structure {
	if s, ok := sys.(interface{ Structure() Structure }); ok {
		return s.Structure()
	}
	return Structure{}
}

// Shared returns the number of variables that all the nodes share.
func (s Structure) Shared() (n int) {
	if s.Forced {
		n++
	}
	if s.Frame != nil {
		n++
	}
	return n
}

// Variables returns those of sys that are not shared: the ones that its equations were written in.
func Variables(sys System) []string {
	all := sys.Signature().Variables
	return all[:len(all)-StructureOf(sys).Shared()]
}

// Twist is the Variable of an input at the sender that is none of its variables, but the angle by which the symmetry of the
// Frame has moved it. That is zero but in a twisted state.
const Twist = -1

// Describe says in words what s does to the named variables.
func (s Symmetry) Describe(variables []string) string {
	var turns, shifts, parts []string
	times := func(rate float64) string {
		if rate == 1 {
			return ""
		}
		return fmt.Sprintf(" at the rate %g", rate)
	}
	for _, t := range s.Turns {
		name := fmt.Sprintf("(%s, %s)", variables[t.Re], variables[t.Im])
		if whole, ok := strings.CutPrefix(variables[t.Re], "re("); ok && variables[t.Im] == "im("+whole {
			name = strings.TrimSuffix(whole, ")")
		}
		turns = append(turns, name+times(t.Rate))
	}
	for v, rate := range s.Shift {
		if rate != 0 {
			shifts = append(shifts, variables[v]+times(rate))
		}
	}
	if turns != nil {
		parts = append(parts, "rotation of "+strings.Join(turns, ", "))
	}
	if shifts != nil {
		parts = append(parts, "shift of "+strings.Join(shifts, ", "))
	}
	return strings.Join(parts, " with ")
}

// Difference returns x - y for the variable v, less whole turns if that is an angle.
func (s Structure) Difference(v int, x, y float64) float64 {
	if s.Angles != nil && s.Angles[v] != 0 {
		return math.Remainder(x-y, s.Angles[v])
	}
	return x - y
}
