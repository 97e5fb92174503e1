package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// values pairs the words of names with numbers.
func values(names string, x ...float64) result.Named[float64] {
	return result.Named[float64]{Names: strings.Fields(names), Values: x}
}

func branch(name, kind string, kappa float64, points ...result.Point) result.Branch {
	end := result.End{Parameters: values("kappa tau", kappa, 0)}
	return result.Branch{Name: name, Kind: kind, Vary: []string{"tau"}, Ends: [2]result.End{end, end}, Points: points}
}

// hopf returns a result in which v = 1 loses its stability at tau = 1, to orbits of
// radius sqrt(tau - 1) and period 2 tau.
func hopf() *result.Result {
	rest, orbit := branch("rest", "equilibrium", 0.5), branch("orbit", "periodic", 0.5)
	for _, tau := range []float64{0, 0.5, 1, 2, 5} {
		rest.Points = append(rest.Points, result.Point{Parameters: values("tau", tau), State: values("v w", 1, 3), Stable: tau <= 1})
		if r := math.Sqrt(tau - 1); tau >= 1 {
			orbit.Points = append(orbit.Points, result.Point{
				Parameters: values("tau", tau), Period: 2 * tau, Min: values("v w", 1-r, 3-2*r), Max: values("v w", 1+r, 3+2*r), Stable: true,
			})
		}
	}
	rest.Points[2].Omega = math.Pi
	rest.Events = []result.Event{{Label: "H1", Type: "hopf", Index: 2, Point: rest.Points[2], Mode: result.Mode{Name: "tangential"}}}
	orbit.Events = []result.Event{{Label: "PD1", Type: "period-doubling", Index: 1, Point: orbit.Points[1], Mode: result.Mode{Name: "transversal"}}}
	return &result.Result{Branches: []result.Branch{rest, orbit}}
}

// triangle returns a chart that is stable below the curve kappa = 1 - tau/4.
func triangle() result.Chart {
	curve := branch("plane/1", "hopf", 1)
	curve.Vary = []string{"tau", "kappa"}
	for _, tau := range []float64{0, 2, 4} {
		curve.Points = append(curve.Points, result.Point{Parameters: values("tau kappa", tau, 1-tau/4), State: values("v w", 1, 3), Omega: 1 + tau, Stable: true})
	}
	return result.Chart{
		Name: "plane", Vary: curve.Vary, Parameters: values("kappa tau", 0, 0), Curves: []result.Branch{curve},
		Bounds: result.Named[[]float64]{Names: curve.Vary, Values: [][]float64{{0, 4}, {0, 2}}},
		Stable: []result.Polygon{{{0, 0}, {4, 0}, {0, 1}}},
	}
}

// wave returns a run of some nodes with period 10, each 1/nodes of it ahead of the last.
// Node j has v = j sin, and w = cos.
func wave(nodes, samples int) result.Simulation {
	s := result.Simulation{Name: "run", Nodes: nodes, Parameters: values("tau", 2.5)}
	for i := range samples {
		s.T = append(s.T, float64(i)/20)
	}
	for j := range nodes {
		v, w := make([]float64, samples), make([]float64, samples)
		for i, t := range s.T {
			v[i], w[i] = math.Sincos(2 * math.Pi * (t/10 + float64(j)/float64(nodes)))
			v[i] *= float64(j + 1)
		}
		s.State.Names = append(s.State.Names, "v_"+strconv.Itoa(j+1), "w_"+strconv.Itoa(j+1))
		s.State.Values = append(s.State.Values, v, w)
	}
	return s
}

func panels(t *testing.T, res *result.Result, opt Options) []*figure.Panel {
	t.Helper()
	p, err := New(res, opt)
	if err != nil {
		t.Fatal(err)
	}
	return p.figure.Panels
}

func panel(t *testing.T, res *result.Result, opt Options) *figure.Panel {
	t.Helper()
	all := panels(t, res, opt)
	if len(all) != 1 {
		t.Fatalf("there are %d panels, want 1", len(all))
	}
	return all[0]
}

func heights(l figure.Line) (y []float64) {
	for _, p := range l.Points {
		y = append(y, p.Y)
	}
	return y
}

func near(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b) })
}

func keys(p *figure.Panel) string {
	var texts []string
	for _, k := range p.Keys {
		texts = append(texts, k.Text.String())
	}
	return strings.Join(unique(texts), "|")
}

// axes returns the headings and the labels of some panels.
func axes(panels []*figure.Panel) string {
	var texts []string
	for _, p := range panels {
		texts = append(texts, strings.TrimPrefix(p.Heading.String()+": ", ": ")+p.Y.Label.String()+" by "+p.X.Label.String())
	}
	return strings.Join(texts, "|")
}
