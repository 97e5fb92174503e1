package convert

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/models"
)

// The numerical code has the frequency of a frame and the time of a forcing as further variables. A result has only
// the user's, with the frequency as a field of its own. The time follows from the phase.

// structure returns that of the branch's pattern.
func (x exporter) structure() models.Structure {
	if x.Pattern == nil {
		return models.Structure{}
	}
	return models.StructureOf(x.Pattern.System)
}

// named returns the values of the user's variables among all.
func (x exporter) named(values []float64) result.Named[float64] {
	return Named(x.variables, values[:min(len(values), len(x.variables))])
}

// frequency returns that among the values of all variables, or nil if there is no frame.
func (x exporter) frequency(values []float64) *float64 {
	if x.structure().Frame == nil {
		return nil
	}
	return new(values[len(x.variables)] + 0)
}

// start returns that of the branch, with its frequency if one was given.
func (x exporter) start() result.Named[float64] {
	if x.Start != nil && x.structure().Frame != nil && *x.frequency(x.Start) != 0 {
		n := len(x.variables) + 1
		return Named(x.Pattern.Variables()[:n], x.Start[:n])
	}
	return x.named(x.Start)
}

// winding returns the turns of each of the user's variables that makes any.
func (x exporter) winding(turns []int) (w result.Named[float64]) {
	for v, k := range turns[:min(len(turns), len(x.variables))] {
		if k != 0 {
			w.Names, w.Values = append(w.Names, x.variables[v]), append(w.Values, float64(k))
		}
	}
	return w
}

// profile returns the user's variables of p, as they are stored.
func (x exporter) profile(p collocation.Profile) result.Profile {
	out := Profile(x.Pattern.Variables(), p)
	out.Values = result.Named[[]float64]{Names: x.variables, Values: out.Values.Values[:len(x.variables)]}
	return out
}

// withShared returns the values of the user's variables followed by the shared ones, or nil if those that it needs are not there.
func (m importer) withShared(values []float64, frequency *float64, time float64) []float64 {
	s := m.structure()
	if values == nil || s.Frame != nil && frequency == nil {
		return nil
	}
	if s.Frame != nil {
		values = append(slices.Clip(values), *frequency)
	}
	if s.Forced {
		values = append(slices.Clip(values), time)
	}
	return values
}

// periods returns the number of those of the forcing in the given time, or 0 if there is none.
func (m importer) periods(time float64, parameters []float64) float64 {
	if !m.structure().Forced {
		return 0
	}
	return math.Round(time / models.ForcingPeriod(m.Pattern.System, parameters))
}

// turns undoes winding, for an orbit that lasts some periods of the forcing. It reports whether they are those of angles.
func (m importer) turns(w result.Named[float64], periods float64) (turns []int, ok bool) {
	s := m.structure()
	if w.Names == nil && !s.Forced {
		return nil, true
	}
	// mostTurns is more than any mesh resolves.
	const mostTurns = 1e6
	turns = make([]int, len(m.Pattern.Variables()))
	for k, name := range w.Names {
		v := slices.Index(m.variables, name)
		if v < 0 || s.Angles == nil || s.Angles[v] == 0 || !(math.Abs(w.Values[k]) < mostTurns) {
			return nil, false
		}
		turns[v] = int(w.Values[k])
	}
	if s.Forced {
		turns[len(turns)-1] = int(periods)
	}
	return turns, !s.Forced || 1 <= periods && periods < mostTurns
}

// sharedValues returns those of the shared variables at the nodes of p, if they have the given frequency and last some periods of the forcing.
func (m importer) sharedValues(p *collocation.Profile, frequency *float64, periods float64) (all [][]float64) {
	phases := collocation.Sample(p.Mesh, p.Degree, 1, func(x []float64, s float64) { x[0] = s }).Values
	if m.structure().Frame != nil {
		all = append(all, slices.Repeat([]float64{*cmp.Or(frequency, new(0.0))}, len(phases)))
	}
	if m.structure().Forced {
		all = append(all, floats.ScaleTo(phases, periods, phases))
	}
	return all
}
