package branch

import (
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
)

// Lift writes an event of one pattern in the variables of another. An equilibrium that gains a frame has the frequency 0.
func Lift(e Event, from, to models.Pattern) Event {
	if e.State != nil && models.StructureOf(to.System).Shared() > models.StructureOf(from.System).Shared() {
		e.State, e.Tangent = append(slices.Clip(e.State), 0), nil
	}
	if from.Place == nil || to.Place == nil {
		return e
	}
	dim, shared := CellDim(from), models.StructureOf(to.System).Shared()
	var copies []collocation.Copy // of each variable
	for _, node := range to.Cells {
		cell, phase := from.Place(node)
		for v := range dim {
			copies = append(copies, collocation.Copy{First: cell*dim + v, Phase: phase})
		}
	}
	for v := range shared {
		copies = append(copies, collocation.Copy{First: len(from.Cells)*dim + v})
	}
	untwist := func(x []float64, linear bool) []float64 {
		for k := 0; k < len(to.Cells) && from.Twist != nil; k++ {
			models.StructureOf(from.System).Frame.Move(x[k*dim:][:dim], from.Twist(to.Cells[k]), linear)
		}
		return x
	}
	if e.Profile == nil {
		if e.State = untwist(spread(e.State, copies), false); e.Tangent != nil {
			e.Tangent = append(e.Tangent[:1:1], untwist(spread(e.Tangent[1:], copies), true)...)
		}
		return e
	}
	profile := func(x collocation.Profile, linear bool) collocation.Profile {
		if x = x.Spread(copies, 1); from.Twist != nil {
			x.Values = collocation.Sample(x.Mesh, x.Degree, x.Dim, func(y []float64, s float64) {
				x.At(y, s)
				untwist(y, linear)
			}).Values
		}
		return x
	}
	if tangent := *e.Profile; e.Tangent != nil {
		tangent.Values, tangent.Advance = e.Tangent[2:], nil
		e.Tangent = collocation.Pack(profile(tangent, true), e.Tangent[:2]...)
	}
	e.Profile, e.Min, e.Max, e.Winding = new(profile(*e.Profile, false)), spread(e.Min, copies), spread(e.Max, copies), spread(e.Winding, copies)
	return e
}

// spread returns the value in x of each of the copies, or nil if x is.
func spread[T float64 | int](x []T, copies []collocation.Copy) (y []T) {
	for k := 0; k < len(copies) && x != nil; k++ {
		y = append(y, x[copies[k].First])
	}
	return y
}
