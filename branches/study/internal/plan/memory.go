package plan

import (
	"cmp"
	"fmt"

	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/models"
)

// These estimate the peak of the live heap. They follow what the solvers keep, and are within a factor
// of two of what rings of 100 to 4,000 variables take. What they miss is caught as it is allocated.
const (
	// bytesPerMode holds the spectra of a mode at the ends and the samples of a step.
	bytesPerMode = 2500

	// restBytes, for each variable of a mode at rest, are some 50 complex Krylov vectors of nine values each.
	// restTermBytes, for each of its terms, are that in a few sparse matrices and their factors.
	restBytes, restTermBytes = 8000, 600

	// usualIntervals is a mesh that a smooth orbit needs.
	usualIntervals = 20

	// blockBytes, for each element of an interval's blocks, are two LUs with room to grow: on the mesh,
	// and for the multipliers or on a finer mesh.
	blockBytes = 20

	// valueBytes, for each value of an orbit, are some 30 vectors: points, tangents and Krylov vectors.
	// termBytes, for each term at a Gauss point, are its coefficient in four sweeps.
	valueBytes, termBytes = 240, 32

	// curveFactor allows for the complex bordered system that defines a curve, beside the branch's own.
	curveFactor = 2
)

// Memory estimates what the solvers take to follow p. It is 0 while the pattern or the kind is left to an event.
func (p *BranchPlan) Memory() memory.Bytes {
	if p.Pattern == nil || p.Kind == "" {
		return 0
	}
	modes, widest := p.Pattern.Modes, p.Pattern.Modes[0]
	for _, mode := range modes {
		if mode.Dim > widest.Dim {
			widest = mode
		}
	}
	dim := float64(widest.Dim)
	size := restBytes*dim + restTermBytes*float64(len(widest.Terms))
	if p.Kind != Equilibrium {
		degree := float64(p.Mesh.WithDefaults().Degree)
		interval := blockBytes*blockElements(widest)*(degree+1)*(degree+1) + valueBytes*dim*(degree+1) + termBytes*float64(len(widest.Terms))*degree
		size = float64(cmp.Or(p.Mesh.Intervals, usualIntervals)) * interval
	}
	if len(p.Vary) > 1 {
		size *= curveFactor
	}
	return memory.Bytes(size + bytesPerMode*float64(len(modes)))
}

// blockElements returns the number of pairs of variables in the diagonal blocks that hold the undelayed terms of a mode.
func blockElements(mode models.Mode) (count float64) {
	// A large block is sparse, and takes as much as so many pairs for each variable, if it is a chain.
	const sparseWidth = 12
	reach := make([]int, mode.Dim)
	for _, t := range mode.Terms {
		if first := min(t.Equation, t.Variable); t.Present() {
			reach[first] = max(reach[first], t.Equation, t.Variable)
		}
	}
	first, last := 0, 0
	for v := range reach {
		if last = max(last, v, reach[v]); last == v {
			count, first = count+float64(v+1-first)*float64(min(v+1-first, sparseWidth)), v+1
		}
	}
	return count
}

// CheckMemory refuses p if it cannot fit. The subject says what p is.
func (p *BranchPlan) CheckMemory(subject string) error {
	need := p.Memory()
	if need == 0 {
		return nil
	}
	return memory.Check(subject+", with "+p.size()+",", need, p.memoryAdvice())
}

func (p *BranchPlan) size() string {
	text := fmt.Sprintf("%d variables", len(p.Pattern.System.Signature().Variables))
	if modes := len(p.Pattern.Modes); modes > 1 {
		text += fmt.Sprintf(" and %d modes", modes)
	}
	return text
}

// memoryAdvice says how p could take less.
func (p *BranchPlan) memoryAdvice() string {
	advice := "take fewer variables"
	switch {
	case p.Pattern != nil && p.Pattern.Shape.Full:
		advice = `use a pattern other than "full", take fewer nodes`
	case p.Pattern != nil && p.Pattern.Nodes > 1:
		advice = "take fewer nodes"
	}
	if p.Kind != Equilibrium {
		advice += ", lower mesh.intervals or mesh.degree"
	}
	return advice
}
