package collocation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// need returns for each interval the number of intervals that should take its
// place for the error of each variable v to be tol[v].
//
// The error is C h^(m+1) |x^(m+1)|. The m-th derivative is constant on an
// interval, and its jumps estimate the next (de Boor). At the breaks, which are mesh
// points where the profile is not smooth or not periodic, they say nothing.
//
// An algebraic variable has a degree less. An auxiliary one is as accurate as those that it follows from.
func (p Profile) need(tol []float64, breaks []int, memory func(v int) (algebraic, auxiliary bool)) []float64 {
	r := ruleOf(p.Degree)
	var whole, reduced []int
	for v := range p.Dim {
		if algebraic, auxiliary := memory(v); !algebraic {
			whole = append(whole, v)
		} else if !auxiliary {
			reduced = append(reduced, v)
		}
	}
	need := p.needOf(whole, r.lead, r.m, r.bound, tol, breaks)
	if reduced != nil { // their error is largest at the ends, where it is Π (0 - node)/m! times the derivative
		lead := floats.MulTo(make([]float64, r.m+1), r.lead, r.node)
		for i, x := range p.needOf(reduced, lead, r.m-1, math.Abs(1/r.lead[0])/math.Gamma(float64(r.m+1)), tol, breaks) {
			need[i] = max(need[i], x)
		}
	}
	return need
}

// differential says that of any variable.
func differential(int) (algebraic, auxiliary bool) { return false, false }

// needOf is need for some variables of the degree m, with the given weights for their leading coefficient, and the given C.
func (p Profile) needOf(variables []int, lead []float64, m int, bound float64, tol []float64, breaks []int) []float64 {
	n, factorial := p.intervals(), math.Gamma(float64(m+1))
	gain := make([]float64, n) // from the leading coefficient to the m-th derivative
	for i := range gain {
		gain[i] = factorial
		for range m {
			gain[i] /= p.width(i)
		}
	}
	jump := make([]float64, n+1) // at each mesh point
	for _, v := range variables {
		before := gain[n-1] * dot(lead, p.piece(n-1, v))
		for i := range n {
			top := gain[i] * dot(lead, p.piece(i, v))
			jump[i] = max(jump[i], math.Abs(top-before)/tol[v]*2/(p.width(i)+p.width((i+n-1)%n)))
			before = top
		}
	}
	for _, i := range breaks {
		jump[i] = -1
	}
	jump[n] = jump[0]
	need := make([]float64, n)
	for i := range need {
		mean := (jump[i] + jump[i+1]) / 2
		if min(jump[i], jump[i+1]) < 0 {
			mean = max(jump[i], jump[i+1], 0)
		}
		need[i] = p.width(i) * math.Pow(bound*mean, 1/float64(m+1))
	}
	return need
}

const (
	// maxGrading is the most that the length of an interval grows per unit of phase. It keeps
	// neighbours within a factor of two.
	maxGrading = 0.6

	// maxStretch is the most that an interval is longer than the mean. It adds
	// at most a fifth to their number.
	maxStretch = 5
)

// grade raises the need of intervals so that the mesh which meets it changes
// gradually and leaves no part of the period bare: the estimate is noisy, and
// the next orbit's fast phases lie a little elsewhere.
func grade(mesh, need []float64) {
	n, total := len(need), floats.Sum(need)
	length := make([]float64, n)
	for i := range length {
		length[i] = min((mesh[i+1]-mesh[i])/need[i], maxStretch/total, 1)
	}
	limit := func(i, j int) {
		length[i] = min(length[i], length[j]+maxGrading*(mesh[i+1]-mesh[i]+mesh[j+1]-mesh[j])/2)
	}
	for k := 1; k < 2*n; k++ {
		limit(k%n, (k-1)%n)
	}
	for k := 2*n - 1; k > 0; k-- {
		limit((k-1)%n, k%n)
	}
	for i := range need {
		need[i] = (mesh[i+1] - mesh[i]) / length[i]
	}
}

// equidistribute returns the mesh of n intervals that share the need equally.
func equidistribute(mesh, need []float64, n int) []float64 {
	share := floats.Sum(need) / float64(n)
	next := make([]float64, n+1)
	i, before := 0, 0.0
	for k := 1; k < n; k++ {
		for i < len(need)-1 && before+need[i] < float64(k)*share {
			before += need[i]
			i++
		}
		next[k] = mesh[i] + (mesh[i+1]-mesh[i])*(float64(k)*share-before)/need[i]
	}
	next[n] = 1
	return next
}

// Regrid returns the mesh of n intervals that is as unevenly spaced as the given one.
func Regrid(mesh []float64, n int) []float64 {
	return equidistribute(mesh, slices.Repeat([]float64{1}, len(mesh)-1), n)
}

const (
	// meshMargin is the number of intervals over that needed. At the default degree it aims at a sixth
	// of the tolerance, so that a mesh lasts for some steps.
	meshMargin = 1.3

	// maxImbalance is the greatest need over the mean at which a mesh of the right size is moved.
	// Above meshMargin, it leaves room for the noise of the estimate.
	maxImbalance = 1.35

	// surplusNum and surplusDen give the ratio of intervals to those wanted at which a mesh shrinks: a
	// compromise between their cost and that of changing the mesh often.
	surplusNum, surplusDen = 3, 2

	// symmetriseCost and maxSymmetryCost are the relative sizes of a symmetric mesh below which it is
	// worth a change, and above which it is given up. The gap keeps it from alternating.
	symmetriseCost, maxSymmetryCost = 1.12, 1.2

	// symmetryTolerance covers the rounding of equidistribute's sums over up to MaxIntervals.
	symmetryTolerance = 1e-12
)

// remesh returns a mesh that meets the need better, or nil if the given one will do.
//
// If the two halves of the period need much the same, it gives them the same mesh.
// An orbit may then have a symmetry under half a period's shift, or be about to meet
// its period-halved parent, and a lopsided mesh would make that bifurcation imperfect.
func remesh(mesh, need []float64, s Settings) []float64 {
	grade(mesh, need)
	total, worst, n := floats.Sum(need), slices.Max(need), len(need)
	cuts, both := overlay(mesh, need, []float64{0, 0.5})
	cost := floats.Sum(both) / total
	if s.Intervals%2 != 0 {
		cost = math.Inf(1)
	}
	lopsided := cost < symmetriseCost && (n%2 != 0 || math.Abs(mesh[n/2]-0.5)+math.Abs(mesh[n/2+1]-mesh[1]-0.5) > symmetryTolerance)
	want := s.Intervals
	if want == 0 {
		want = min(max(int(math.Ceil(meshMargin*total)), fewestIntervals), MaxIntervals)
		if worst <= 1 && surplusDen*n <= surplusNum*want && !lopsided {
			return nil
		}
	}
	switch {
	case n == want && worst*float64(n) < maxImbalance*total && !lopsided:
		return nil
	case cost > maxSymmetryCost:
		return equidistribute(mesh, need, want)
	case s.Intervals == 0:
		want = min(2*int(math.Ceil(cost*float64(want)/2)), MaxIntervals)
	}
	return equidistribute(cuts, both, want)
}

// overlay returns the greatest need of a mesh that is shifted by each of the phases,
// on the intervals between all the shifted mesh points.
func overlay(mesh, need, phases []float64) (cuts, most []float64) {
	cuts = append(make([]float64, 0, 2+len(phases)*len(mesh)), 0, 1)
	for _, phase := range phases {
		for _, s := range mesh {
			cuts = append(cuts, fraction(s-phase))
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	most = make([]float64, len(cuts)-1)
	p := Profile{Mesh: mesh}
	for i := range most {
		for _, phase := range phases {
			j := p.interval(fraction((cuts[i]+cuts[i+1])/2 + phase))
			most[i] = max(most[i], need[j]*(cuts[i+1]-cuts[i])/p.width(j))
		}
	}
	return cuts, most
}

func fraction(s float64) float64 { return s - math.Floor(s) }

// halve returns the mesh with each interval cut in two.
func halve(mesh []float64) []float64 {
	fine := make([]float64, 0, 2*len(mesh)-1)
	for i, s := range mesh[:len(mesh)-1] {
		fine = append(fine, s, (s+mesh[i+1])/2)
	}
	return append(fine, 1)
}
