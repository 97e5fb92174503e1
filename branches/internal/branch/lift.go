package branch

import (
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
)

// Lift writes an event of one pattern in the variables of another.
func Lift(e Event, from, to models.Pattern) Event {
	if from.Place == nil || to.Place == nil {
		return e
	}
	dim := CellDim(from)
	copies := make([]collocation.Copy, len(to.Cells))
	for k, node := range to.Cells {
		cell, phase := from.Place(node)
		copies[k] = collocation.Copy{First: cell * dim, Phase: phase}
	}
	spread := func(x []float64) (y []float64) {
		for _, c := range copies {
			y = append(y, x[c.First:][:dim]...)
		}
		return y
	}
	if e.Profile == nil {
		if e.State = spread(e.State); e.Tangent != nil {
			e.Tangent = append(e.Tangent[:1:1], spread(e.Tangent[1:])...)
		}
		return e
	}
	if tangent := *e.Profile; e.Tangent != nil {
		tangent.Values = e.Tangent[2:]
		e.Tangent = collocation.Pack(tangent.Spread(copies, dim), e.Tangent[:2]...)
	}
	e.Profile, e.Min, e.Max = new(e.Profile.Spread(copies, dim)), spread(e.Min), spread(e.Max)
	return e
}
