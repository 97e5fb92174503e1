package main

import (
	"cmp"
	"fmt"

	"github.com/contin-dde/contin/branches/result"
)

// masterTable has a row for each master stability chart of some branches, or is nil if they have none.
func masterTable(branches []result.Branch) (t table) {
	for _, b := range branches {
		for _, e := range b.Events {
			m := e.Master
			if m == nil {
				continue
			}
			if t == nil {
				t = table{{"master", "row sum", "real eigenvalues", "stable", "error"}}
			}
			t = append(t, []string{
				e.Label, fmt.Sprintf("%.6g", m.RowSum), intervalsText([][2]float64{m.Real}), cmp.Or(intervalsText(m.Intervals), "none"), fmt.Sprintf("%.0e", m.Error),
			})
		}
	}
	return t
}
