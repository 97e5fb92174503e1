package plot

import (
	"math"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

// pole returns the branch v = 1/tau, over nine decades up to 1.
func pole(low float64) *result.Result {
	b := branch("rest", "equilibrium", 1)
	b.Bounds = result.Named[[]float64]{Names: b.Vary, Values: [][]float64{{low, 1}}}
	for power := -90.0; power <= 0; power++ {
		tau := math.Pow(10, power/10)
		b.Points = append(b.Points, result.Point{Parameters: values("tau", tau), State: values("v", 1/tau), Stable: true})
	}
	return &result.Result{Branches: []result.Branch{b}}
}

func TestDecadesGetLogarithmicAxes(t *testing.T) {
	if p := panel(t, pole(1e-9), Options{}); !p.X.Scale.Log || !p.Y.Scale.Log || p.X.Range.Low != 1e-9 {
		t.Errorf("the axes are %+v and %+v", p.X, p.Y)
	}
	if p := panel(t, pole(1e-9), Options{XScale: "linear"}); p.X.Scale.Log || p.Y.Scale.Log {
		t.Errorf("asked to be linear, the axes are %+v and %+v", p.X, p.Y)
	}
	if p := panel(t, hopf(), Options{YScale: "log", Y: Axis{Quantity: "period"}}); p.X.Scale.Log || !p.Y.Scale.Log {
		t.Errorf("asked for a logarithmic period, the axes are %+v and %+v", p.X, p.Y)
	}
	if _, err := New(hopf(), Options{XScale: "ln"}); err == nil || !strings.Contains(err.Error(), "linear and log") {
		t.Errorf("an unknown scale gives %v", err)
	}
}

func TestUnboundedEndRunsOutOfThePicture(t *testing.T) {
	res := pole(0)
	res.Branches[0].Ends[0].Reason = "unbounded"
	p := panel(t, res, Options{})
	if top := p.Lines[0].Fitted()[0].Y; p.X.Scale.Log || p.X.Range.Low != 0 || top < 3 || top > 10 {
		t.Errorf("v is fitted up to %g, beside %+v", top, p.X)
	}
}

func TestCountIsNotDrawnWhereItIsNotKnown(t *testing.T) {
	res := hopf()
	res.Branches[0].Points[4].Trusted = new(false)
	p := panel(t, res, Options{Names: []string{"rest"}, Y: Axis{Quantity: "unstable"}})
	if got := heights(p.Lines[0]); !near(got, []float64{0, 0, 0, 0, math.NaN()}, 0) {
		t.Errorf("got %v", got)
	}
}
