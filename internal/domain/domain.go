// Package domain reports where a system's equations have no finite value.
package domain

import (
	"fmt"
	"strings"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Error names an equation and the state at which it is not finite.
type Error struct{ message string }

func (e *Error) Error() string { return e.message }

// Check returns an *Error if a value f of the system's field at the inputs u, or
// an entry a of its Jacobian, is not finite. Either may be nil.
func Check(sys models.System, f, a, u [][]float64) error {
	for row, values := range f {
		if k := notFinite(values); k >= 0 {
			return describe(sys, "the equation", row, values[k], u, k)
		}
	}
	for e, values := range a {
		if k := notFinite(values); k >= 0 {
			return describe(sys, "a derivative of the equation", sys.Field().Entries()[e].Output, values[k], u, k)
		}
	}
	return nil
}

func notFinite(values []float64) int {
	for k, x := range values {
		if !linalg.Finite(x) {
			return k
		}
	}
	return -1
}

func describe(sys models.System, what string, row int, value float64, u [][]float64, k int) error {
	sig := sys.Signature()
	used := map[int]bool{}
	for _, e := range sys.Field().Entries() {
		used[e.Input] = used[e.Input] || e.Output == row
	}
	var state []string
	for i, in := range sig.Inputs {
		if !used[i] {
			continue
		}
		name := sig.Variables[in.Variable]
		if in.Delay != models.Now {
			name = "delayed " + name
		}
		state = append(state, fmt.Sprintf("%s = %.6g", name, u[i][k]))
	}
	at := "every state"
	if len(state) > 0 {
		at = strings.Join(state, ", ")
	}
	return &Error{fmt.Sprintf("%s for %s' is %v at %s", what, sig.Variables[row], value, at)}
}
