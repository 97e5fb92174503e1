package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// addAdvance adds to the values that a lag has read of the variable x what that has gained since the start of this period.
func (p Profile) addAdvance(values []float64, l *lag, x int) {
	if p.Advance == nil || p.Advance[x] == 0 {
		return
	}
	n := p.intervals()
	for k, j := range l.interval {
		values[k] += p.Advance[x] * float64((j-modulo(j, n))/n)
	}
}

// gained returns what the variable v has gained by the start of the period in which the phase s lies.
func (p Profile) gained(v int, s float64) float64 {
	if p.Advance == nil {
		return 0
	}
	return p.Advance[v] * math.Floor(s)
}

// value returns that of the variable v at the phase s. It needs work for a basis.
func (p Profile) value(v int, s float64, work []float64) float64 {
	return dot(p.piece(p.find(work, s), v), work) + p.gained(v, s)
}

// Wound returns p with the Advance that its values show, if the variables have the given periods. See models.Structure.
func (p Profile) Wound(angles []float64) Profile {
	p.Advance = nil
	for v, period := range angles {
		if period == 0 {
			continue
		}
		gain := dot(ruleOf(p.Degree).end, p.piece(p.intervals()-1, v)) - p.piece(0, v)[0]
		if turns := math.Round(gain / period); turns != 0 {
			if p.Advance == nil {
				p.Advance = make([]float64, p.Dim)
			}
			p.Advance[v] = turns * period
		}
	}
	return p
}

// holdingTime returns the phase condition of a forced orbit with the given weights of its values: the mean of the time stays.
func holdingTime(weights Profile) []float64 {
	c := weights.with(make([]float64, len(weights.Values)))
	for i := range c.intervals() {
		copy(c.piece(i, c.Dim-1), weights.piece(i, c.Dim-1))
	}
	return c.Values
}

// FromTimeZero returns a forced orbit with the phase 0 at the time 0, which is its last variable. It does the same for the
// values of a change of it, unless those are nil, and makes that one at fixed times.
func (p Profile) FromTimeZero(change []float64) (Profile, []float64) {
	// onTime is the error of the time on a solved orbit.
	const onTime = 1e-9
	t := p.Dim - 1
	start := p.piece(0, t)[0]
	whole := math.Round(start)
	rate := p.with(slices.Clone(change))
	if change != nil {
		floats.AddScaled(rate.Values, -rate.Mean()[t]/p.Advance[t], p.derivative(make([]float64, len(change))).Values)
	}
	if origin := (whole - start) / p.Advance[t]; math.Abs(origin) > onTime {
		// The point halfway keeps the two halves alike, if they were.
		mesh := []float64{0, 0.5, 1}
		for _, s := range p.Mesh[1:] {
			if s = fraction(s - origin); math.Abs(math.Remainder(s, 0.5)) > onMeshPoint {
				mesh = append(mesh, s)
			}
		}
		slices.Sort(mesh)
		if p = p.from(origin, mesh); change != nil {
			rate = rate.from(origin, mesh)
		}
	} else {
		p.Values = slices.Clone(p.Values)
	}
	for i := range p.intervals() {
		floats.AddConst(-whole, p.piece(i, t))
	}
	return p, rate.Values
}

// from returns the profile on a mesh that begins at the phase origin.
func (p Profile) from(origin float64, mesh []float64) Profile {
	q := Sample(mesh, p.Degree, p.Dim, func(y []float64, s float64) { p.At(y, s+origin) })
	q.Advance = p.Advance
	return q
}
