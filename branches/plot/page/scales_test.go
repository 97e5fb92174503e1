package page

import (
	"math"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/contin-dde/contin/branches/result"
)

// pole returns the branch x = 1/k, over 24 decades up to 1e12, with a mark at k = 1e-9 that is not trusted.
func pole() *result.Result {
	named := func(name string, x float64) result.Named[float64] {
		return result.Named[float64]{Names: []string{name}, Values: []float64{x}}
	}
	b := result.Branch{Name: "rest", Kind: "equilibrium", Vary: []string{"k"}}
	for power := -120.0; power <= 120; power++ {
		k := math.Pow(10, power/10)
		b.Points = append(b.Points, result.Point{Parameters: named("k", k), State: named("x", 1/k), Stable: true})
	}
	b.Points[30].Trusted = new(false)
	b.Events = []result.Event{{Label: "M1", Type: "mark", Index: 30, Point: b.Points[30]}}
	return &result.Result{Branches: []result.Branch{b}}
}

func TestDecadesGetLogarithmicAxes(t *testing.T) {
	b := open(t, pole(), 1400, 900)
	if w := b.window(); w[0] <= 0 || w[0] > 1e-12 || w[1] < 1e12 || w[2] <= 0 || w[2] > 1e-12 {
		t.Fatalf("the axes are %v", w)
	}
	b.want("#facts", "not known")
	b.want("#events td:last-child", "?")
	b.want("#key", "stability not known")

	// The middle of the plot is the middle of the decades.
	middle := evaluate[[]float64](b, `(r => [r.left + r.width / 2, r.top + r.height / 2])(document.getElementById("area").getBoundingClientRect())`)
	b.do(chromedp.MouseClickXY(middle[0], middle[1]))
	b.want("#where", "Point 121 of 241")

	b.click("#x-log")
	if w := b.window(); w[0] > -1e10 || w[2] <= 0 {
		t.Errorf("with a linear k, the axes are %v", w)
	}
}

func TestUnboundedEndRunsOutOfThePlot(t *testing.T) {
	res := pole()
	rest := &res.Branches[0]
	rest.Points, rest.Events, rest.Ends[0].Reason = rest.Points[31:121], nil, "unbounded"
	rest.Bounds = result.Named[[]float64]{Names: rest.Vary, Values: [][]float64{{0, 1}}}
	if w := open(t, res, 1400, 900).window(); w[0] > 0 || w[1] < 1 || w[3] < 3 || w[3] > 10 {
		t.Errorf("the axes are %v", w)
	}
}
