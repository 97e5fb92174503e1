package expr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/contin-dde/contin/models"
)

// formula is an expression as text, and as a function of x, y, x(t - 1), a and b.
type formula struct {
	text  string
	value func(z []float64) float64
}

// shapes are defined for all arguments.
var shapes = []struct {
	format string
	value  func(a, b float64) float64
}{
	{"(%s + %s)", func(a, b float64) float64 { return a + b }},
	{"(%s - %s)", func(a, b float64) float64 { return a - b }},
	{"(%s*%s)", func(a, b float64) float64 { return a * b }},
	{"(-%s*-%s)", func(a, b float64) float64 { return a * b }},
	{"(-%s/3 + -%s)", func(a, b float64) float64 { return -a/3 - b }},
	{"(%s/(2 + cos(%s)))", func(a, b float64) float64 { return a / (2 + math.Cos(b)) }},
	{"(%s/(1 + 2*exp(%s)))", func(a, b float64) float64 { return a / (1 + 2*math.Exp(b)) }},
	{"((2 + sin(%s))^tanh(%s))", func(a, b float64) float64 { return math.Pow(2+math.Sin(a), math.Tanh(b)) }},
	{"(sin(%s)^3 - cos(%s)^4)", func(a, b float64) float64 { return math.Pow(math.Sin(a), 3) - math.Pow(math.Cos(b), 4) }},
	{"(cosh(%s)^-5*sinh(atan(%s)))", func(a, b float64) float64 { return math.Sinh(math.Atan(b)) / math.Pow(math.Cosh(a), 5) }},
	{"(sqrt(1 + %s^2) - log(1 + %s^2))", func(a, b float64) float64 { return math.Hypot(1, a) - math.Log1p(b*b) }},
	{"(asin(sin(%s)/2)*acos(sin(%s)/2))", func(a, b float64) float64 { return math.Asin(math.Sin(a)/2) * math.Acos(math.Sin(b)/2) }},
	{"atan2(tan(sin(%s)), exp(%s))", func(a, b float64) float64 { return math.Atan2(math.Tan(math.Sin(a)), math.Exp(b)) }},
	{"(max(%s, 0.4321) - abs(min(%s, 0.8765) - 0.123))", func(a, b float64) float64 { return max(a, 0.4321) - math.Abs(min(b, 0.8765)-0.123) }},
	{"((0.6789 - %[1]s)*%[2]s/(1 - exp((%[1]s - 0.6789)/2)))", func(a, b float64) float64 { return b * (a - 0.6789) / math.Expm1((a-0.6789)/2) }},
}

func randomFormula(random *rand.Rand, depth int) formula {
	if depth == 0 || random.IntN(6) == 0 {
		names := []string{"x", "y", "x(t - 1)", "a", "b"}
		if i := random.IntN(len(names) + 1); i < len(names) {
			return formula{names[i], func(z []float64) float64 { return z[i] }}
		}
		c := float64(random.IntN(5)) / 2
		return formula{fmt.Sprint(c), func([]float64) float64 { return c }}
	}
	s, a, b := shapes[random.IntN(len(shapes))], randomFormula(random, depth-1), randomFormula(random, depth-1)
	return formula{fmt.Sprintf(s.format, a.text, b.text), func(z []float64) float64 { return s.value(a.value(z), b.value(z)) }}
}

func (f formula) difference(z []float64, i int) float64 {
	const h = 1e-6
	above, below := slices.Clone(z), slices.Clone(z)
	above[i] += h
	below[i] -= h
	return (f.value(above) - f.value(below)) / (2 * h)
}

func TestRandomExpressions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		formulas := []formula{randomFormula(random, 4), randomFormula(random, 2)}
		if random.IntN(10) == 0 {
			formulas[1] = formulas[0]
		}
		source := fmt.Sprintf("x' = %s\ny' = %s", formulas[0].text, formulas[1].text)
		sys := compile(t, source, "a", "b")
		z := make([]float64, 5)
		for i := range z {
			z[i] = 2*random.Float64() - 1
		}
		var u []float64
		var columns []int
		for _, in := range sys.Signature().Inputs {
			i := in.Variable + 2*(in.Delay+1)
			u, columns = append(u, z[i]), append(columns, i)
		}

		f, p := sys.Field(), z[3:]
		for r, want := range formulas {
			if got := eval(f, u, p)[r]; !(math.Abs(got-want.value(z)) <= 1e-11*(1+math.Abs(got))) {
				t.Fatalf("%s\nat %v: output %d is %v, want %v", source, z, r, got, want.value(z))
			}
			gradient := []float64{0, 0, 0, sensitivity(f, u, p, 0)[r], sensitivity(f, u, p, 1)[r]}
			for i, a := range jacobian(f, u, p)[r] {
				gradient[columns[i]] = a
			}
			for i, got := range gradient {
				if d := want.difference(z, i); !(math.Abs(got-d) <= 1e-6*(1+math.Abs(d))) {
					t.Fatalf("%s\nat %v: derivative %d of output %d is %v, want %v", source, z, i, r, got, d)
				}
			}
		}
		checkBatch(t, f, randomRows(len(u), []int{2, 4, 17, 259}[random.IntN(4)]), p)
	}
}

func randomRows(m, n int) [][]float64 {
	random := rand.New(rand.NewPCG(3, 4))
	u := rows(max(m, 1), n)
	for _, row := range u {
		for k := range row {
			row[k] = 2*random.Float64() - 1
		}
	}
	return u
}

// checkBatch compares all that f computes on a batch with the same point by point.
func checkBatch(t *testing.T, f models.Function, u [][]float64, p []float64) {
	t.Helper()
	all := func(u [][]float64) [][]float64 {
		m := f.Outputs()
		out := rows(3*m+len(f.Entries()), len(u[0]))
		f.Eval(out[:m], u, p)
		f.Sensitivity(out[m:2*m], u, p, 0)
		f.Jacobian(out[2*m:3*m], out[3*m:], u, p)
		return out
	}
	batch := all(u)
	for k := range u[0] {
		one := make([][]float64, len(u))
		for i := range u {
			one[i] = u[i][k : k+1]
		}
		for r, want := range all(one) {
			if got := batch[r][k]; math.Abs(got-want[0]) > 1e-13*math.Abs(got) || math.IsNaN(got) != math.IsNaN(want[0]) {
				t.Errorf("row %d at point %d of %d is %v, but %v alone", r, k, len(u[0]), got, want[0])
				return
			}
		}
	}
}

const hodgkinHuxley = `
C*V' = I - 120*m^3*h*(V - 50) - 36*n^4*(V + 77) - 0.3*(V + 54.4) + kappa*(V(t - tau) - V)
m' = 0.1*(V + 40)/(1 - exp(-(V + 40)/10))*(1 - m) - 4*exp(-(V + 65)/18)*m
h' = 0.07*exp(-(V + 65)/20)*(1 - h) - h/(1 + exp(-(V + 35)/10))
n' = 0.01*(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n`

func neuron(t testing.TB) (models.Function, []float64) {
	return compile(t, hodgkinHuxley, "C", "I", "kappa", "tau").Field(), []float64{1, 20, 0.1, 2}
}

func TestConcurrentUse(t *testing.T) {
	f, p := neuron(t)
	var group sync.WaitGroup
	for k := range p {
		group.Go(func() {
			sensitivity(f, make([]float64, 5), p, k)
			checkBatch(t, f, randomRows(5, 300), p)
		})
	}
	group.Wait()
}

func TestNoAllocations(t *testing.T) {
	f, p := neuron(t)
	for _, n := range []int{1, 300} {
		u, y, a := randomRows(5, n), rows(4, n), rows(len(f.Entries()), n)
		// A pool may drop its workspace at any time, so take the best of several calls.
		least := math.Inf(1)
		for range 50 {
			least = min(least, testing.AllocsPerRun(1, func() {
				f.Eval(y, u, p)
				f.Jacobian(y, a, u, p)
				f.Sensitivity(y, u, p, 0)
			}))
		}
		check(t, fmt.Sprint("allocations for ", n, " points"), least, 0)
	}
}

func BenchmarkHodgkinHuxley(b *testing.B) {
	f, p := neuron(b)
	for _, n := range []int{1, 400} {
		u, y, a := randomRows(5, n), rows(4, n), rows(len(f.Entries()), n)
		b.Run(fmt.Sprint("Eval/", n), func(b *testing.B) {
			for b.Loop() {
				f.Eval(y, u, p)
			}
		})
		b.Run(fmt.Sprint("Jacobian/", n), func(b *testing.B) {
			for b.Loop() {
				f.Jacobian(y, a, u, p)
			}
		})
	}
}
