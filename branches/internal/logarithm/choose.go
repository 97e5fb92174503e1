package logarithm

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

const (
	// Deep is the fall of a variable at which logarithms are taken: the default tolerance still leaves its trough three digits.
	// They are then taken of all that fall by shallow, and kept as long as those do.
	Deep, shallow = 4 * math.Ln10, 2 * math.Ln10

	// underflows is the size below which a variable that is zero at other nodes has merely left the range of numbers.
	underflows = 1e-250
)

// Depths returns the logarithm of the ratio by which each variable falls on x, which is in the
// variables s, and its sign. Both are zero for a variable that does not keep one.
func (s Signs) Depths(x collocation.Profile) (depths []float64, signs Signs) {
	lo, hi := spans(x)
	depths, signs = make([]float64, x.Dim), make(Signs, x.Dim)
	for v := range lo {
		sign := math.Copysign(1, lo[v]+hi[v])
		trough, peak := min(sign*lo[v], sign*hi[v]), max(sign*lo[v], sign*hi[v])
		switch {
		case s.Has(v):
			depths[v], signs[v] = hi[v]-lo[v], s[v]
		case trough > 0 || trough == 0 && underflowed(x, v):
			depths[v], signs[v] = logOf(peak)-logOf(trough), sign
		}
	}
	return depths, signs
}

// underflowed reports whether the variable v of x comes near the least number that is not zero.
func underflowed(x collocation.Profile, v int) bool {
	for k, value := range x.Values {
		if value != 0 && math.Abs(value) < underflows && variableOf(x, k) == v {
			return true
		}
	}
	return false
}

// Choose returns the variables in which the orbit o of a pattern is best computed. It is given in the variables s.
// Those that are spared, unless that is nil, get no logarithms.
func (s Signs) Choose(p models.Pattern, o collocation.Orbit, spared []bool) Signs {
	depths, next := s.Depths(o.Profile)
	least := Deep
	if s != nil {
		least = shallow
	}
	if !(slices.Max(depths) > least) {
		return nil
	}
	for v, admitted := range Admitted(p) {
		if !admitted || !(depths[v] > shallow) || spared != nil && spared[v] {
			next[v] = 0
		}
	}
	for {
		deep := false
		for v, depth := range depths {
			deep = deep || next.Has(v) && depth > least
		}
		if !deep {
			return nil
		}
		unfit := s.unfit(next, p.System, o)
		if unfit == nil {
			return next
		}
		for _, v := range unfit {
			next[v] = 0
		}
	}
}

const (
	// A population is one that needs some of itself, or of the others, to grow. So with all of them
	// smaller by scarcity, its rate is at most the share maxInflow of what it was.
	scarcity, maxInflow = 12 * math.Ln10, 0.03

	// maxOutflow bounds the loss in a trough that does not vanish with the variable, beside its greatest rate per head.
	// It is 1 for a variable that is about to cross zero.
	maxOutflow = 0.3

	// maxImbalance bounds the mean rate per head beside its mean size. It is 0 on an orbit, and 1 where a population dies out.
	maxImbalance = 0.2
)

// unfit returns those of the variables next that are no populations on the orbit o, which is in the variables s.
// They gain nothing from a logarithm, or may come to cross zero.
func (s Signs) unfit(next Signs, original models.System, o collocation.Orbit) (unfit []int) {
	o.Profile, _ = s.Convert(next, o.Profile, nil, collocation.MaxTolerance)
	sys := next.System(original)
	u, f, inputs := inputsAlong(sys, o), sys.Field(), sys.Signature().Inputs
	n := len(u[0])
	rows := func(count int) [][]float64 { return linalg.Rows[float64](nil, count, n) }
	rate, a, scarce, own := rows(o.Dim), rows(len(f.Entries())), rows(o.Dim), rows(o.Dim)
	f.Jacobian(rate, a, u, o.Parameters)
	for e, at := range f.Entries() {
		if in := inputs[at.Input]; in.Present() && in.Variable == at.Output {
			floats.Add(own[at.Output], a[e])
		}
	}
	for q, in := range inputs {
		if next.Has(in.Variable) {
			floats.AddConst(-scarcity, u[q])
		}
	}
	f.Eval(scarce, u, o.Parameters)
	for v := range next {
		if !next.Has(v) {
			continue
		}
		y := component(o.Profile, v)
		trough, peak := slices.Min(y.Values), slices.Max(y.Values)
		var flow, inflow, outflow float64
		for k, level := range y.Values {
			flow = max(flow, math.Abs(rate[v][k])*math.Exp(level-peak))
			inflow = max(inflow, math.Abs(scarce[v][k])*math.Exp(level-peak-scarcity))
			if level < (trough+peak)/2 {
				outflow = max(outflow, own[v][k])
			}
		}
		y.Values = rate[v]
		mean := y.Mean()[0]
		for k, x := range y.Values {
			y.Values[k] = math.Abs(x)
		}
		balanced := s.Has(v) || math.Abs(mean) <= maxImbalance*y.Mean()[0] || trough <= logOf(0)
		if !(inflow <= maxInflow*flow && outflow <= maxOutflow*slices.Max(y.Values) && balanced) {
			unfit = append(unfit, v)
		}
	}
	return unfit
}

// component returns the variable v of x.
func component(x collocation.Profile, v int) collocation.Profile {
	one, nodes := collocation.Profile{Mesh: x.Mesh, Degree: x.Degree, Dim: 1}, x.Degree+1
	for interval := range slices.Chunk(x.Values, x.Dim*nodes) {
		one.Values = append(one.Values, interval[v*nodes:][:nodes]...)
	}
	return one
}

// inputsAlong returns the inputs of sys at the nodes of o.
func inputsAlong(sys models.System, o collocation.Orbit) [][]float64 {
	phases := collocation.Sample(o.Mesh, o.Degree, 1, func(x []float64, s float64) { x[0] = s }).Values
	inputs := sys.Signature().Inputs
	u, tau := linalg.Rows[float64](nil, len(inputs), len(phases)), linalg.Rows[float64](nil, sys.Delays().Outputs(), len(phases))
	_ = models.ReadInputs(sys, models.Levels(sys), tau, u, o.Parameters, func(q int, tau []float64) error { // which never fails
		x := component(o.Profile, inputs[q].Variable)
		if inputs[q].Present() {
			copy(u[q], x.Values)
			return nil
		}
		for k, s := range phases {
			if tau != nil {
				s -= tau[k] / o.Period
			}
			x.At(u[q][k:k+1], s+inputs[q].Shift)
		}
		return nil
	})
	return u
}
