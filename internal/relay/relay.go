// Package relay classifies the switching functions of a model, finds the jumps of its forcing and lists the values of its nodes and links,
// for the packages that compile it, couple it and follow it.
package relay

// Kind says what the field does at the zeros of a switching function, and what that means for a synchronous group of nodes.
type Kind int

const (
	// Corner leaves the field continuous.
	Corner Kind = iota

	// OwnJump is that of a node, by its own state. It enters every mode alike.
	OwnJump

	// LinearJump depends on the senders. Its effect is linear in their perturbations, and so splits into modes as any coupling does.
	LinearJump

	// OrderedJump may have an effect that depends on which node switches first. No linear mode holds that.
	OrderedJump
)
