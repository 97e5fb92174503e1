package models_test

import (
	"math"
	"slices"
	"testing"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// catalogued gives each model at its defaults, from the present state x and the
// delayed one d. A coupled model is in synchrony on 4 nodes, so it has 3 senders.
var catalogued = map[string]struct {
	variables []string
	x, d      []float64
	tau       float64
	field     func(x, d []float64) []float64
}{
	"fitzhugh-nagumo": {[]string{"v", "w"}, []float64{0.3, 0.7}, []float64{0.6, 0.1}, 0.1, func(x, d []float64) []float64 {
		v, w := x[0], x[1]
		return []float64{10 * (-v*v*v + 1.25*v*v - 0.25*v - w + 0.5 + 0.15*(d[0]-v)), v - w/2}
	}},
	"fitzhugh-nagumo-cubic": {[]string{"x", "y"}, []float64{0.3, 0.7}, []float64{0.6, 0.1}, 0.1, func(x, d []float64) []float64 {
		return []float64{10 * (x[0] - x[0]*x[0]*x[0]/3 - x[1] + 0.0798*(d[0]-x[0])), x[0] + 0.98}
	}},
	"hodgkin-huxley": {[]string{"V", "m", "h", "n"}, []float64{-31, 0.2, 0.5, 0.4}, []float64{-60, 0, 0, 0}, 0.1, func(x, d []float64) []float64 {
		// The potential is counted from rest, as Hodgkin and Huxley did.
		v, m, h, n := x[0]+65, x[1], x[2], x[3]
		gate := func(s, alpha, beta float64) float64 { return alpha - (alpha+beta)*s }
		return []float64{
			20 + 120*m*m*m*h*(115-v) - 36*n*n*n*n*(v+12) + 0.3*(10.6-v) + 0.9*(d[0]-x[0]),
			gate(m, (2.5-v/10)/math.Expm1(2.5-v/10), 4*math.Exp(-v/18)),
			gate(h, 0.07*math.Exp(-v/20), 1/(math.Exp(3-v/10)+1)),
			gate(n, (0.1-v/100)/math.Expm1(1-v/10), math.Exp(-v/80)/8),
		}
	}},
	"morris-lecar": {[]string{"v", "m"}, []float64{-0.1, 0.3}, []float64{0.05, 0}, 0.1, func(x, d []float64) []float64 {
		v, m := x[0], x[1]
		logistic := func(z float64) float64 { return 1 / (1 + math.Exp(-z)) }
		return []float64{
			0.09 + logistic((v+0.01)/0.075)*(1-v) - 2*m*(v+0.7) - (v+0.5)/2 - 0.03*logistic(20*d[0])*v,
			math.Cosh((v-0.1)/0.29) * (logistic((v-0.1)/0.0725) - m) / 3,
		}
	}},
	"hopfield": {[]string{"x1", "x2"}, []float64{0.3, 0.7}, []float64{0.6, 0.1}, 0.1, func(x, d []float64) []float64 {
		return []float64{2*math.Tanh(x[1]) - 6.3*math.Tanh(d[1]) - x[0], -2*math.Tanh(x[0]) - x[1]}
	}},
	"mackey-glass": {[]string{"x"}, []float64{0.3}, []float64{1.1}, 0.1, func(x, d []float64) []float64 {
		return []float64{2*d[0]/(1+math.Pow(d[0], 10)) - x[0]}
	}},
	"hutchinson": {[]string{"x"}, []float64{0.3}, []float64{1.1}, 1, func(x, d []float64) []float64 {
		return []float64{x[0] - x[0]*d[0]}
	}},
	"ikeda": {[]string{"x"}, []float64{0.3}, []float64{1.1}, 1, func(x, d []float64) []float64 {
		return []float64{2*math.Sin(d[0]) - x[0]}
	}},
	"stuart-landau": {[]string{"x", "y"}, []float64{0.3, 0.7}, []float64{0.6, 0.1}, 0.1, func(x, d []float64) []float64 {
		z := complex(x[0], x[1])
		f := (1+2i-z*complex(x[0], -x[1]))*z + complex(d[0], d[1])/2
		return []float64{real(f), imag(f)}
	}},
}

// compileModel returns the system of m, in synchrony on 4 nodes if it is coupled, and its defaults.
func compileModel(t *testing.T, m models.Model) (models.System, []float64) {
	t.Helper()
	var names []string
	var p []float64
	for _, q := range m.Parameters {
		names, p = append(names, q.Name), append(p, q.Value)
	}
	node, err := expr.CompileNode(m.Equations, names, 4)
	if err != nil {
		t.Fatal(err)
	}
	for k, name := range names {
		if !expr.Uses(node, k) {
			t.Errorf("%s is not used", name)
		}
	}
	if _, err := expr.Compile(m.Equations, names); (err != nil) != m.Coupled {
		t.Errorf("Coupled is %v, but compiling without a network gives %v", m.Coupled, err)
	}
	net, err := network.AllToAll(4)
	if err != nil {
		t.Fatal(err)
	}
	pattern, err := net.Pattern(node, network.Shape{})
	if err != nil {
		t.Fatal(err)
	}
	return pattern.System, p
}

func TestCatalogue(t *testing.T) {
	if got := len(models.Catalogue()); got != len(catalogued) {
		t.Errorf("%d models, want %d", got, len(catalogued))
	}
	for _, m := range models.Catalogue() {
		t.Run(m.Name, func(t *testing.T) {
			want := catalogued[m.Name]
			sys, p := compileModel(t, m)
			sig := sys.Signature()
			if !slices.Equal(sig.Variables, want.variables) {
				t.Fatalf("variables %v, want %v", sig.Variables, want.variables)
			}
			var u [][]float64
			for _, in := range sig.Inputs {
				state := want.d
				if in.Delay == models.Now {
					state = want.x
				}
				u = append(u, []float64{state[in.Variable]})
			}
			y := make([]float64, len(sig.Variables))
			sys.Field().Eval(slices.Collect(slices.Chunk(y, 1)), u, p)
			for i, f := range want.field(want.x, want.d) {
				if !(math.Abs(y[i]-f) <= 1e-13*math.Abs(f)) {
					t.Errorf("%s' = %v, want %v", sig.Variables[i], y[i], f)
				}
			}
			tau := [][]float64{{0}}
			if sys.Delays().Eval(tau, nil, p); tau[0][0] != want.tau {
				t.Errorf("delay %v, want %v", tau[0][0], want.tau)
			}
		})
	}
}
