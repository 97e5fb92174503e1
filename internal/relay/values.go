package relay

import "slices"

// Place says whose value a name in the equations of a node stands for.
type Place uint8

// The places of a Value.
const (
	Receiver Place = iota
	Sender
	Link
)

// Value is a constant that differs from node to node, or from link to link.
type Value struct {
	Name string
	Of   Place
}

// Values are those that the equations of a node use. Each function of the node takes a row for each after its other
// inputs, and has no entries by them. Its delays then take the rows of the sums too, as its field does.
type Values struct {
	Inputs []Value

	// OfDelay lists, for each delay, the Inputs that it depends on.
	OfDelay [][]int

	// Echoes tells, for each input at the sender, that it is the receiver's variable after all, with the delay of the link.
	Echoes []bool
}

// Valued is a node whose equations may use values.
type Valued interface{ Values() Values }

// Echo reports whether the input q at the sender is the receiver's variable.
func (v Values) Echo(q int) bool { return v.Echoes != nil && v.Echoes[q] }

// Delaying returns the Inputs that the delay d depends on. A negative d is no delay.
func (v Values) Delaying(d int) []int {
	if d < 0 || v.OfDelay == nil {
		return nil
	}
	return v.OfDelay[d]
}

// OnLink reports whether the delay d may differ between the links into one node.
func (v Values) OnLink(d int) bool {
	return slices.ContainsFunc(v.Delaying(d), func(k int) bool { return v.Inputs[k].Of != Receiver })
}
