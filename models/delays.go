package models

import "slices"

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
	sys.Delays().Eval(slices.AppendSeq(make([][]float64, 0, len(tau)), slices.Chunk(tau, 1)), u, parameters)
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
