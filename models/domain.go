package models

import (
	"fmt"
	"strings"

	"github.com/contin-dde/contin/internal/linalg"
)

// DomainError names an equation and the state at which it is not finite.
type DomainError struct{ message string }

func (e *DomainError) Error() string { return e.message }

// CheckFinite returns a *DomainError if a value f of the system's field at the inputs u, or
// an entry a of its Jacobian, is not finite. Either may be nil.
func CheckFinite(sys System, f, a, u [][]float64) error {
	for row, values := range f {
		if k := notFinite(values); k >= 0 {
			return domainError(sys, "the equation", row, values[k], u, k)
		}
	}
	for e, values := range a {
		if k := notFinite(values); k >= 0 {
			return domainError(sys, "a derivative of the equation", sys.Field().Entries()[e].Output, values[k], u, k)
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

func domainError(sys System, what string, row int, value float64, u [][]float64, k int) error {
	if rest, ok := sys.(atRest); ok && rest.integrals != nil && rest.integrals.failure.Load() != nil {
		return rest.integrals.failure.Load()
	}
	sig, prime := sys.Signature(), "'"
	if MemoryOf(sys).IsAlgebraic(row) {
		prime = ""
	}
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
		if in.Delay != Now {
			name = "delayed " + name
		}
		state = append(state, fmt.Sprintf("%s = %.6g", name, u[i][k]))
	}
	at := "every state"
	if len(state) > 0 {
		at = strings.Join(state, ", ")
	}
	return &DomainError{fmt.Sprintf("%s for %s%s is %v at %s", what, sig.Variables[row], prime, value, at)}
}
