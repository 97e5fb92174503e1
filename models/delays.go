package models

import (
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// StateDependent reports whether some delay of sys depends on the state.
func StateDependent(sys System) bool { return len(sys.Delays().Entries()) > 0 }

// Delays returns the delays of sys while it rests in a state, which may be left out unless they depend on it.
func Delays(sys System, parameters []float64, state ...float64) []float64 {
	tau := make([]float64, sys.Delays().Outputs())
	if len(tau) == 0 {
		return tau
	}
	var u [][]float64
	if StateDependent(sys) {
		for _, in := range sys.Signature().Inputs {
			u = append(u, state[in.Variable:][:1])
		}
	}
	sys.Delays().Eval(linalg.Column(tau), u, parameters)
	return tau
}

// Levels orders the delays of sys so that each can be computed from what earlier ones have read.
// The first level holds the constant ones, and may be empty. The second holds those that depend
// only on these and on the present, and so on.
func Levels(sys System) [][]int {
	level, inputs := make([]int, sys.Delays().Outputs()), sys.Signature().Inputs
	for round, changed := 0, true; changed && round <= len(level); round++ {
		changed = false
		for _, at := range sys.Delays().Entries() {
			least := 1
			if d := inputs[at.Input].Delay; d != Now {
				least += level[d]
			}
			if level[at.Output] < least {
				level[at.Output], changed = least, true
			}
		}
	}
	levels := make([][]int, 1+slices.Max(append(level, 0)))
	for d, k := range level {
		levels[k] = append(levels[k], d)
	}
	return levels
}

// ReadInputs fills tau with the delays of sys at a batch of points, level by level. As soon as the
// delay of the input q is known it calls read, which must fill u[q]. That delay is nil for Now.
func ReadInputs(sys System, levels [][]int, tau, u [][]float64, parameters []float64, read func(q int, tau []float64) error) error {
	inputs := sys.Signature().Inputs
	for q, in := range inputs {
		if in.Delay == Now {
			if err := read(q, nil); err != nil {
				return err
			}
		}
	}
	for _, level := range levels {
		if len(level) == 0 {
			continue
		}
		sys.Delays().Eval(tau, u, parameters)
		for q, in := range inputs {
			if _, ok := slices.BinarySearch(level, in.Delay); ok {
				if err := read(q, tau[in.Delay]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Slip is a term by which a delay's own change enters the variational equation. The entry From
// multiplies an input x(t - tau), and tau depends on another input by the entry By of the Jacobian
// of the delays. So the entry To, which multiplies that other input, gains -a[From] x'(t - tau) ∂tau[By].
type Slip struct{ To, From, By int }

// Linearization returns the entries of the variational equation of sys: those of its RestField, and then any
// that the slips give, which begin as zero. An entry has all its slips before it gives rise to one.
// At an equilibrium they all vanish.
func Linearization(sys System) (entries []Entry, slips []Slip) {
	entries, inputs := slices.Clip(RestField(sys).Entries()), sys.Signature().Inputs
	if !StateDependent(sys) {
		return entries, nil
	}
	readers, causes := map[int][]int{}, map[int][]int{} // by delay
	for e, at := range entries {
		readers[inputs[at.Input].Delay] = append(readers[inputs[at.Input].Delay], e)
	}
	for by, at := range sys.Delays().Entries() {
		causes[at.Output] = append(causes[at.Output], by)
	}
	added := map[Entry]int{}
	for _, d := range slices.Backward(slices.Concat(Levels(sys)...)) {
		for _, from := range readers[d] {
			for _, by := range causes[d] {
				at := Entry{Output: entries[from].Output, Input: sys.Delays().Entries()[by].Input}
				if _, ok := added[at]; !ok {
					inner := inputs[at.Input].Delay
					added[at], readers[inner], entries = len(entries), append(readers[inner], len(entries)), append(entries, at)
				}
				slips = append(slips, Slip{added[at], from, by})
			}
		}
	}
	return entries, slips
}

// DelayName names a delayed variable that has the delay d, as the equations spell it, if sys has a method that does.
func DelayName(sys System, d int) string {
	if s, ok := sys.(interface{ DelayName(d int) string }); ok {
		return s.DelayName(d)
	}
	return "a variable"
}
