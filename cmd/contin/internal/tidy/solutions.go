package tidy

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
)

// Spectra has a row for each root or multiplier at the labels of the branches.
func Spectra(branches []result.Branch) Table {
	return func(yield func([]Cell) bool) {
		var row []Cell
		for _, b := range branches {
			for _, e := range b.Labelled() {
				quantity := "root"
				if e.Period > 0 {
					quantity = "multiplier"
				}
				for _, s := range e.Spectrum {
					row = appendMode(append(row[:0], Text("branch", b.Name), Text("label", e.Label)), s.Mode)
					for _, z := range s.Values {
						if !yield(append(appendValue(append(row, Text("quantity", quantity)), z), boolean("trusted", e.Trusted == nil || *e.Trusted))) {
							return
						}
					}
				}
			}
		}
	}
}

func appendValue(row []Cell, z result.Complex) []Cell {
	return append(row, Number("re", z[0]), Number("im", z[1]), Number("modulus", math.Hypot(z[0], z[1])))
}

// Profiles has a row for each of some phases of the orbits at the labels of the branches.
func Profiles(branches []result.Branch) Table {
	return func(yield func([]Cell) bool) {
		for _, b := range branches {
			for _, e := range b.Labelled() {
				for row := range orbit([]Cell{Text("branch", b.Name), Text("label", e.Label)}, e.Point, e.Profile, e.Response) {
					if !yield(row) {
						return
					}
				}
			}
		}
	}
}

// orbit has a row, which starts with the given cells, for each of some phases of a profile.
func orbit(lead []Cell, at result.Point, profile, response result.Profile) Table {
	return func(yield func([]Cell) bool) {
		row := slices.Clone(lead)
		for _, s := range phases(profile) {
			row = append(row[:len(lead)], Number("phase", s), Number("t", s*at.Period))
			if row = appendAt(appendAt(row, "state_", profile, at.Winding, s), "response_", response, result.Named[float64]{}, s); !yield(row) {
				return
			}
		}
	}
}

// phases divides each interval of p evenly, into just enough parts to fix its polynomial.
func phases(p result.Profile) (all []float64) {
	for i := 1; i < len(p.Mesh); i++ {
		for j := range p.Degree {
			all = append(all, p.Mesh[i-1]+(p.Mesh[i]-p.Mesh[i-1])*float64(j)/float64(p.Degree))
		}
	}
	if all == nil {
		return nil
	}
	return append(all, 1)
}

func appendAt(row []Cell, prefix string, p result.Profile, winding result.Named[float64], s float64) []Cell {
	var x [1]float64
	for i, name := range p.Values.Names {
		phase := s
		if _, winds := winding.Get(name); winds { // it does not end where it began
			phase = min(s, math.Nextafter(1, 0))
		}
		collocation.Profile{Mesh: p.Mesh, Degree: p.Degree, Dim: 1, Values: p.Values.Values[i]}.At(x[:], phase)
		row = append(row, prefixed(prefix, name, x[0]))
	}
	return row
}
