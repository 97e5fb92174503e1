package tidy

import "github.com/contin-dde/contin/branches/result"

// Masters has a row for each corner of the stable region of a master stability chart.
func Masters(branches []result.Branch) Table {
	return ofMasters(branches, func(m *result.Master) (rows [][]Cell) {
		for k, polygon := range m.Stable {
			for _, at := range polygon {
				rows = append(rows, []Cell{integer("polygon", k), Number("re", at[0]), Number("im", at[1])})
			}
		}
		return rows
	})
}

// Exponents has a row for each real eigenvalue at which a master stability chart gives the growth rate.
func Exponents(branches []result.Branch) Table {
	return ofMasters(branches, func(m *result.Master) (rows [][]Cell) {
		for _, at := range m.Exponents {
			rows = append(rows, []Cell{Number("eigenvalue", at[0]), Number("exponent", at[1])})
		}
		return rows
	})
}

func ofMasters(branches []result.Branch, rows func(*result.Master) [][]Cell) Table {
	return func(yield func([]Cell) bool) {
		for _, b := range branches {
			for _, e := range b.Events {
				if e.Master == nil {
					continue
				}
				for _, row := range rows(e.Master) {
					if !yield(append([]Cell{Text("branch", b.Name), Text("label", e.Label)}, row...)) {
						return
					}
				}
			}
		}
	}
}
