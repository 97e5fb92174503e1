package page

import "slices"

// series is a line, or a set of dots, that is no branch.
type series struct {
	Name    string   `json:"name"`
	Stroke  stroke   `json:"stroke,omitzero"`
	Columns []column `json:"columns"` // each can be an axis
}

type stroke string

const (
	line   stroke = ""
	dashed stroke = "dashed"
	bars   stroke = "bars"
	dots   stroke = "dots"
)

// column adds a list to the pool.
func (d *document) column(name string, xs []float64) column { return column{name, d.pool.rounded(xs)} }

// addSeries adds v with those of the series that have points.
// Its axes are their first two columns.
func (d *document) addSeries(v view, all ...series) {
	v.Series = slices.DeleteFunc(all, func(s series) bool { return len(s.Columns) < 2 || s.Columns[0].Values[0] == s.Columns[0].Values[1] })
	if len(v.Series) > 0 {
		v.Axes = []string{v.Series[0].Columns[0].Name, v.Series[0].Columns[1].Name}
	}
	d.add(v)
}

// counting returns 1, 2, ..., n.
func counting(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(i + 1)
	}
	return xs
}
