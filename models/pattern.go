package models

import (
	"slices"

	"github.com/contin-dde/contin/internal/quadrature"
)

// Pattern is a class of solutions of a network, such as the synchronous ones:
// a small System that they solve, and the linear modes into which the
// variational equation of the whole network splits along them.
type Pattern struct {
	System System

	// Modes[0] is the tangential mode: the linearisation of System, or for a
	// wave that of Unfolded. The others are transversal.
	Modes []Mode

	// The variables of System are those of some cells in turn, each of which
	// stands for one or more nodes. Cells lists the first node of each, and
	// Place says that a node is in the state of a cell, the fraction phase of a
	// period ahead. Both are nil for a single system.
	Cells []int
	Place func(node int) (cell int, phase float64)

	// Sizes is the number of nodes that each cell stands for. If it is nil, they all stand for as many.
	Sizes []int

	// Pieces is nil if the cells all drive one another, or may. Otherwise it numbers, for each cell, the set of those that do.
	Pieces []int

	// Twist is nil but for a twisted state. It gives the angle by which the symmetry of the frame moves a node from its cell.
	Twist func(node int) float64

	// Nodes is the size of the network.
	Nodes int

	// Hopf is nil but for synchrony and partitions. It returns a pattern without modes in which the
	// orbits are born simply, when a mode has the given imaginary root; and the number
	// of their wave, or -1. The System is nil if there is no such pattern.
	Hopf func(mode Mode, root complex128) (born Pattern, wave int)

	// Transversal is nil but for synchrony with links that are all alike. It returns the mode that any other eigenvalue would give.
	Transversal func(eigenvalue complex128) Mode

	// Unfolded is nil but for a wave, where it is the system of the first nodes,
	// one for each phase. The modes then take their coefficients from it.
	Unfolded System

	// Rest is nil but for a wave, whose orbits are born at Hopf points of the pattern that it returns.
	Rest func() Pattern

	// Seeds are systems of one node whose cycle, spread over the phases, is a
	// guess for an orbit. Only patterns that have no synchronous start give any.
	Seeds []System
}

// Mode is the linear equation z' = Σ Terms in Dim unknowns, along a solution
// of a Pattern. It is complex if one of its weights is; its conjugate is then
// not listed.
type Mode struct {
	Dim   int
	Terms []Term

	// Index is 0 for the tangential mode alone. For clusters it is the one within
	// which the mode acts, counted from 1, for a wave it is the Bloch block,
	// and for a partition the number of its block.
	Index int

	// Eigenvalue is, for synchrony and for a block of one node, the eigenvalue of the coupling matrix that gives the mode.
	Eigenvalue complex128

	// Multiplicity is the number of copies of the mode in the whole network,
	// conjugates included.
	Multiplicity int

	// Neutral is the number of roots at 0, or multipliers at 1, that first integrals and a symmetry give one copy
	// of it. They say nothing of stability, and are set aside. The orbit's own multiplier is not among them.
	Neutral int
}

// Term adds Weight * a[Entry](t) * z[Variable](t - tau[Delay]) to z'[Equation],
// where a holds the entries of the system's Linearization along the solution.
// If the Delay is Spread, the entry is that of a distributed delay, and the term is an integral.
// The equation of an algebraic variable has 0 in place of z'.
type Term struct {
	Equation int
	Input
	Entry  int
	Weight complex128
}

// Plain returns the pattern of a single system. Its one mode is its linearisation, without the shared variables.
func Plain(sys System) Pattern {
	if CheckMemory(sys) != nil { // there is no linearisation, and a branch reports why
		return Pattern{System: sys}
	}
	mode := Variational(sys)
	mode.Dim = len(Variables(sys))
	mode.Terms = slices.DeleteFunc(mode.Terms, func(t Term) bool { return t.Variable >= mode.Dim })
	_, redundant := Conditions(sys)
	mode.Neutral = len(redundant)
	return Pattern{System: sys, Modes: []Mode{mode}}
}

// Variational returns the linearisation of sys in all its variables.
func Variational(sys System) Mode {
	sig := sys.Signature()
	mode := Mode{Dim: len(sig.Variables), Multiplicity: 1}
	entries, _ := Linearization(sys)
	for e, at := range entries {
		mode.Terms = append(mode.Terms, Term{Equation: at.Output, Input: sig.Inputs[at.Input], Entry: e, Weight: 1})
	}
	for _, t := range quadrature.TermsOf(RestField(sys)) {
		for e, at := range t.Entries {
			if at.Through == quadrature.Past {
				mode.Terms[t.First+e].Delay = Spread
			}
		}
	}
	return mode
}

// Real reports whether the mode has real coefficients.
func (m Mode) Real() bool {
	for _, t := range m.Terms {
		if imag(t.Weight) != 0 {
			return false
		}
	}
	return true
}
