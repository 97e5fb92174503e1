package orbit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

const (
	// Two orbits are one if their parameters and periods agree to a hundred times the default
	// tolerance of a mesh. Their extremes, which move as the root of those at a fold, need agree less well.
	sameLeading  = 1e-5
	sameExtremes = 100 * sameLeading

	// constantError is the error of a variable that does not move, relative to its size or to the largest amplitude.
	constantError = 1e-9

	// locatedTurns is the tolerance of turns at a located turning point, which is poorly placed along its branch.
	locatedTurns = 5e-3

	// An orbit is tried for up to maxTurns turns round a shorter one, at turnProbes irregular phases.
	maxTurns, turnProbes = 8, 16

	// constantShare of its scale stands in for the amplitude of a variable that has lost that.
	constantShare = 0.1

	// nearEnd is the share of one turn beyond which a mesh point would leave a sliver of an interval.
	nearEnd = 0.999

	// fewestIntervals is the least that an adaptive mesh has.
	fewestIntervals = 12
)

// Same compares what does not depend on the phase.
func (f *Family) Same(a, b continuation.Point) bool {
	p, q := f.Describe(a), f.Describe(b)
	for k, unit := range append(f.spec.Scales(a.U), p.Period) {
		if math.Abs(a.U[k]-b.U[k]) > sameLeading*unit {
			return false
		}
	}
	return branch.Reframed(f.spec.Pattern, p, q) || f.alike(p, slices.Concat(p.Min, p.Max, f.level(Of(a))), slices.Concat(q.Min, q.Max, f.level(Of(b))), sameExtremes)
}

// level returns the mean of each variable of o. For an angle that winds it is that of an irregular function with its period,
// and of its lead on the last such angle.
func (f *Family) level(o collocation.Orbit) []float64 {
	if o.Advance == nil {
		return o.Mean()
	}
	angles := models.StructureOf(f.spec.Pattern.System).Angles
	return collocation.Sample(o.Mesh, o.Degree, o.Dim, func(x []float64, s float64) {
		o.At(x, s)
		var last, lastTurns float64 // of the last angle that winds, in turns
		for v, gain := range slices.Backward(o.Advance) {
			if gain == 0 {
				continue
			}
			own, turns := x[v]/angles[v], math.Round(gain/angles[v])
			if x[v] = math.Cos(2*math.Pi*own + 1); lastTurns != 0 {
				x[v] += math.Cos(2*math.Pi*(lastTurns*own-turns*last) + 1)
			} else {
				last, lastTurns = own, turns
			}
			x[v] *= angles[v] / 4
		}
	}).Mean()
}

// alike reports whether two lists of states agree to within tol of each variable's amplitude on p. The shared variables do not count.
func (f *Family) alike(p branch.Point, x, y []float64, tol float64) bool {
	s, own := models.StructureOf(f.spec.Pattern.System), len(models.Variables(f.spec.Pattern.System))
	floor := constantError * floats.Distance(p.Min, p.Max, math.Inf(1))
	for k := range x {
		v := k % len(p.Min)
		if v < own && math.Abs(s.Difference(v, x[k], y[k])) > tol*(p.Max[v]-p.Min[v])+constantError*math.Abs(p.Max[v])+floor {
			return false
		}
	}
	return true
}

// turns returns how many times the orbit of pt goes round a shorter one, to within tol of its amplitude.
func (f *Family) turns(pt continuation.Point, tol float64) int {
	o, p := Of(pt), f.Describe(pt)
	x, y := make([]float64, turnProbes*o.Dim), make([]float64, turnProbes*o.Dim)
	if o.Advance != nil { // the rest of it may be constant
		for v, scale := range problemOf(pt).scales(pt) {
			p.Max[v] = max(p.Max[v], p.Min[v]+constantShare*scale)
		}
	}
	most := maxTurns
	for _, turns := range p.Winding {
		most = max(most, turns, -turns)
	}
	for k := most; k > 1; k-- {
		if slices.ContainsFunc(p.Winding, func(turns int) bool { return turns%k != 0 }) {
			continue
		}
		for j := range turnProbes {
			s := float64(j) * math.Phi
			o.At(x[j*o.Dim:][:o.Dim], s)
			o.At(y[j*o.Dim:][:o.Dim], s+1/float64(k))
			if o.Advance != nil {
				floats.AddScaled(y[j*o.Dim:][:o.Dim], -1/float64(k), o.Advance)
			}
		}
		if f.alike(p, x, y, tol) {
			return k
		}
	}
	return 1
}

// oneTurn returns one of the k turns that o makes round a shorter orbit.
func oneTurn(o collocation.Orbit, k int) collocation.Orbit {
	n, _ := slices.BinarySearch(o.Mesh, nearEnd/float64(k))
	mesh := append(floats.ScaleTo(make([]float64, n), float64(k), o.Mesh[:n]), 1)
	x := collocation.Sample(collocation.Regrid(mesh, max(n, fewestIntervals)), o.Degree, o.Dim, func(x []float64, s float64) { o.At(x, s/float64(k)) })
	if o.Advance != nil {
		x.Advance = floats.ScaleTo(make([]float64, o.Dim), 1/float64(k), o.Advance)
	}
	return collocation.Orbit{Profile: x, Period: o.Period / float64(k), Parameters: o.Parameters}
}

// Doubled reports whether the orbit at a located turning point goes twice round a shorter one.
func (f *Family) Doubled(pt continuation.Point) bool { return f.turns(pt, locatedTurns)%2 == 0 }
