package logarithm

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
)

// Restore turns the first few variables of a state into the user's.
func (s Signs) Restore(x []float64) {
	for v, y := range x {
		if s.Has(v) {
			x[v] = s[v] * math.Exp(y)
		}
	}
}

// Extremes returns the least and the greatest value of each of the user's variables on y.
func (s Signs) Extremes(y collocation.Profile) (lo, hi []float64) {
	lo, hi = y.Extremes()
	s.Restore(lo)
	s.Restore(hi)
	for v, sign := range s {
		if sign < 0 {
			lo[v], hi[v] = hi[v], lo[v]
		}
	}
	return lo, hi
}

// variableOf returns the variable of the k-th value of x.
func variableOf(x collocation.Profile, k int) int { return k / (x.Degree + 1) % x.Dim }

// leastNormal is the size below which a number loses digits.
const leastNormal = 0x1p-1022

// logOf returns log|x|, as far as a number can tell.
func logOf(x float64) float64 { return math.Log(max(math.Abs(x), leastNormal)) }

// Convert returns the profile x, which is in the variables s, in others; and the same for the values of a
// change of it, unless those are nil. The mesh is divided as far as a variable needs that is no longer a logarithm.
func (s Signs) Convert(to Signs, x collocation.Profile, change []float64, tolerance float64) (collocation.Profile, []float64) {
	if slices.Equal(s, to) {
		return x, change
	}
	rate := x
	rate.Values = change
	if mesh := s.divide(to, x, tolerance); len(mesh) > len(x.Mesh) {
		if x = x.On(mesh, x.Degree); change != nil {
			rate = rate.On(mesh, x.Degree)
		}
	}
	x.Values, change = slices.Clone(x.Values), slices.Clone(rate.Values)
	for k, value := range x.Values {
		factor := 1.0
		switch v := variableOf(x, k); {
		case s.Has(v) && !to.Has(v):
			x.Values[k] = s[v] * math.Exp(value)
			factor = x.Values[k]
		case to.Has(v) && !s.Has(v):
			x.Values[k], factor = logOf(value), to[v]/max(math.Abs(value), leastNormal)
		}
		if change != nil {
			change[k] *= factor
		}
	}
	return x, change
}

const (
	// troughTolerance is the relative error that is allowed anywhere, in units of the tolerance, and at most
	// worstTrough. Newton's method and a simulation can then start from the profile, troughs and all.
	troughTolerance, worstTrough = 100, 1e-3

	// maxDivided leaves an orbit that is started from the profile room to refine its mesh.
	maxDivided = collocation.MaxIntervals / 2

	// lastProbe is the end of an interval, where a polynomial through its nodes errs most, but for rounding.
	lastProbe = 0.999
)

// divide returns the mesh of y, with intervals halved until exp(y) is resolved for the variables that are not logarithms in to.
func (s Signs) divide(to Signs, y collocation.Profile, tolerance float64) []float64 {
	var leaving []int
	for v := range s {
		if s.Has(v) && !to.Has(v) {
			leaving = append(leaving, v)
		}
	}
	if leaving == nil {
		return y.Mesh
	}
	_, peak := spans(y)
	want, got := make([]float64, y.Dim), make([]float64, y.Dim)
	resolved := func(a, b float64) bool {
		piece := collocation.Sample([]float64{0, 1}, y.Degree, y.Dim, func(x []float64, t float64) {
			y.At(x, a+t*(b-a))
			for _, v := range leaving {
				x[v] = math.Exp(x[v])
			}
		})
		y.At(want, a+lastProbe*(b-a))
		piece.At(got, lastProbe)
		return !slices.ContainsFunc(leaving, func(v int) bool {
			x := math.Exp(want[v])
			return math.Abs(got[v]-x) > max(min(tolerance*math.Exp(peak[v]), min(troughTolerance*tolerance, worstTrough)*x), leastNormal)
		})
	}
	mesh, open := slices.Clone(y.Mesh), [][2]float64(nil)
	for i, b := range y.Mesh[1:] {
		open = append(open, [2]float64{y.Mesh[i], b})
	}
	for len(open) > 0 {
		coarse := slices.DeleteFunc(open, func(in [2]float64) bool { return resolved(in[0], in[1]) })
		if open = nil; len(mesh)+len(coarse) > maxDivided {
			break
		}
		for _, in := range coarse {
			mid := (in[0] + in[1]) / 2
			mesh, open = append(mesh, mid), append(open, [2]float64{in[0], mid}, [2]float64{mid, in[1]})
		}
	}
	slices.Sort(mesh)
	return slices.Compact(mesh)
}

// spans returns the least and the greatest value of each variable at the nodes of x.
func spans(x collocation.Profile) (lo, hi []float64) {
	lo, hi = slices.Repeat([]float64{math.Inf(1)}, x.Dim), slices.Repeat([]float64{math.Inf(-1)}, x.Dim)
	v := 0
	for piece := range slices.Chunk(x.Values, x.Degree+1) {
		for _, value := range piece {
			if value < lo[v] {
				lo[v] = value
			}
			if value > hi[v] {
				hi[v] = value
			}
		}
		v = (v + 1) % x.Dim
	}
	return lo, hi
}
