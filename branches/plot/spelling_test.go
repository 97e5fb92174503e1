package plot

import (
	"math"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

func TestDerivativesAndComplexVariables(t *testing.T) {
	c := newCourse([]float64{0}, result.Named[[]float64]{
		Names:  []string{"x'_1", "re(z)_1", "im(z)_1", "x'_2", "re(z)_2", "im(z)_2"},
		Values: [][]float64{{-1}, {3}, {4}, {2}, {0}, {7}},
	}, 2, result.Named[float64]{})
	for source, want := range map[string]float64{
		"x'": -1, "abs(x')": 1, "x'_2*x_2'": 4, "abs(z)^2": 25, "arg(z_2)": math.Pi / 2, "re(z) - im(z)_2 + im(z_2)": 3,
	} {
		q, err := parseQuantity(source)
		if err != nil {
			t.Fatal(err)
		}
		if got := c.values(q, 0); len(got) != 1 || got[0] != want {
			t.Errorf("%s: got %v, want %v", source, got, want)
		}
	}
	if got := typeset("re(theta')_2").String(); got != "re(θ_2′)" {
		t.Errorf("the label is %s", got)
	}
}
