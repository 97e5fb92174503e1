package network

import (
	"slices"

	"github.com/contin-dde/contin/models"
)

// cellStructure returns the angles, the forcing and the frame of some cells, which have the shared variables once.
func cellStructure(node models.Node, cells int, links []link) models.Structure {
	of := models.StructureOf(node)
	s, dim := models.Structure{Forced: of.Forced, Frame: of.Frame}, len(models.Variables(node))
	if of.Angles == nil {
		return s
	}
	// A wave that winds comes round the ring a turn further on.
	if slices.ContainsFunc(links, func(l link) bool { return l.shift != 0 }) &&
		!repeatsInSender(node, func(in models.Input) float64 { return of.Angles[max(in.Variable, 0)] }) {
		return s
	}
	s.Angles = slices.Concat(slices.Repeat(of.Angles[:dim], cells), of.Angles[dim:])
	return s
}

// place returns where the k-th of the variables of a cell stands among those of all cells. The last few are shared, and follow the others.
func place(k, cell, cells, dim int) int {
	if k >= dim {
		return (cells-1)*dim + k
	}
	return cell*dim + k
}
