package network

import (
	"slices"
	"testing"
)

func TestFirstRow(t *testing.T) {
	for name, c := range map[string]struct {
		rows [][]float64
		want []float64
	}{
		"written out":      {[][]float64{{0, 1, 2}, {2, 0, 1}, {1, 2, 0}}, []float64{0, 1, 2}},
		"but for rounding": {[][]float64{{0, 0.3, 2}, {2, 0, 0.30000000000000004}, {0.3, 2, 0}}, []float64{0, 0.3, 2}},
		"a link missing":   {[][]float64{{0, 1, 2}, {2, 0, 0}, {1, 2, 0}}, nil},
		"equal row sums":   {[][]float64{{0, 1, 2}, {1, 0, 2}, {1, 2, 0}}, nil},
	} {
		net, err := Dense(c.rows)
		if err != nil {
			t.Fatal(err)
		}
		if got := net.FirstRow(); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
