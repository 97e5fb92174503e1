package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// The roots λ = μ + z near a shift μ are found by the infinite Arnoldi method. With x_j = (-z tau)^j x/j!, the Taylor series of Δ gives
//
//	Δ(μ) x_0 + z x_0 = Σ_j Σ_k A_k exp(-μ tau_k) (tau_k/tau)^j x_j,   x_j = -z tau x_(j-1)/j,
//
// which is linear in z. Its inverse takes one solve with Δ(μ), however many delays there are. Only the delayed variables need the x_j.

const (
	// The series has fewTerms in a large system, where the roots are dense and each vector is costly, and otherwise manyTerms.
	fewTerms, manyTerms, manyDelayed = 8, 14, 400
	// seriesError is its relative error at the edge of the disk in which it is used.
	seriesError = 1e-8
	// shiftTolerance is the relative residual of a root that has converged: far below roughError, at a condition number of 100.
	shiftTolerance = 1e-8
	// The space has so many dimensions, and so many more for each start. Several small ones take less time than a large one.
	shiftDim, shiftDimPerStart = 6, 18
	// maxStarts is the multiplicity at which a root is given up. Each copy costs as much as a shift.
	maxStarts = 16
	// sameCopy is the distance of two copies of a root, relative to that from the shift: a thousand times their residual.
	sameCopy = 1e3 * shiftTolerance
)

// estimate is a root as it is seen from a shift at some distance.
type estimate struct {
	root     complex128
	distance float64
}

func byPart(a, b estimate) int { return cmp.Compare(real(a.root), real(b.root)) }

// disk is what a shift has shown.
type disk struct {
	centre    complex128
	radius    float64    // within which there seems to be no other root
	converged []estimate // nearest first
	rough     []estimate // those beyond
	copies    int        // of the most repeated root that is wanted
}

// seriesTerms returns the number of terms of the series, and the distance up to which they are enough.
func (c *Characteristic) seriesTerms() (terms int, reach float64) {
	if len(c.delayed) == 0 {
		return 0, math.Inf(1)
	}
	if terms = manyTerms; len(c.delayed) > manyDelayed {
		terms = fewTerms
	}
	return terms, math.Pow(seriesError*math.Gamma(float64(terms+2)), 1/float64(terms+1)) / c.longest
}

// shiftInvert returns the operator whose eigenvalues are 1/z, and the length of its vectors. They hold x_0, and then all the x_j of each delayed variable.
func shiftInvert[T linalg.Scalar](c *Characteristic, mu complex128) (apply func(y, x []T), size int) {
	type tap struct {
		row, first int
		a          T
		ratio      float64
		moments    []complex128 // in place of the powers of ratio, for a kernel
	}
	var (
		lu   linalg.Matrix[T]
		taps []tap
	)
	m, _ := c.seriesTerms()
	lu.Reset(c.n)
	for i := range c.n {
		lu.Add(i, i, linalg.From[T](mu))
	}
	moments := map[kernelKey][]complex128{}
	for _, t := range c.terms {
		a, key := linalg.From[T](t.a*cmplx.Exp(-mu*complex(t.tau, 0))), kernelKey{t.spread, t.lag}
		if t.spread == nil {
			lu.Add(t.row, t.col, -a)
		} else {
			lu.Add(t.row, t.col, -linalg.From[T](t.a*c.transform(t, mu).value))
			if a = linalg.From[T](t.a); moments[key] == nil && c.lags(t) {
				moments[key] = t.moments(mu, c.longest, m)
			}
		}
		if c.lags(t) {
			d, _ := slices.BinarySearch(c.delayed, t.col)
			taps = append(taps, tap{t.row, c.n + d*m, a, t.tau / c.longest, moments[key]})
		}
	}
	lu.Factor()
	return func(y, x []T) {
		for d, v := range c.delayed {
			before, first := x[v], c.n+d*m
			for j := range m {
				y[first+j], before = before*linalg.Real[T](-c.longest/float64(j+1)), x[first+j]
			}
		}
		for v := range c.n {
			y[v] = -x[v]
		}
		for _, t := range taps {
			var sum T
			for j, moment := range t.moments {
				sum += linalg.From[T](moment) * y[t.first+j]
			}
			for j := m - 1; j >= 0 && t.moments == nil; j-- {
				sum = (sum + y[t.first+j]) * linalg.Real[T](t.ratio)
			}
			y[t.row] += t.a * sum
		}
		lu.Solve(y[:c.n])
	}, c.n + m*len(c.delayed)
}

// rootsNear returns the disk of a shift. Roots are wanted if they are to the right of the line, which depends on those that have converged.
func rootsNear[T linalg.Scalar](c *Characteristic, arnoldi *linalg.Arnoldi[T], mu complex128, starts, known int, line func([]estimate) float64) (d disk, err error) {
	apply, size := shiftInvert[T](c, mu)
	_, reach := c.seriesTerms()
	arnoldi.Reset(size, apply)
	for {
		for arnoldi.Starts() < starts {
			arnoldi.Start()
		}
		arnoldi.Grow(shiftDim + shiftDimPerStart*starts)
		if d, err = diskOf(arnoldi, mu, reach); err != nil {
			return d, err
		}
		x := line(d.converged)
		for _, e := range d.converged {
			if real(e.root) > x {
				d.copies = max(d.copies, d.copiesOf(e))
			}
		}
		// A root that has come once for each start, and more often than is known, may well be repeated further.
		if arnoldi.Exhausted() || d.copies < starts || d.copies <= known || starts >= maxStarts {
			return d, nil
		}
		starts = min(2*starts, maxStarts)
	}
}

// copiesOf counts those of a root among the ones that have converged.
func (d disk) copiesOf(e estimate) (copies int) {
	for _, other := range d.converged {
		if cmplx.Abs(e.root-other.root) < sameCopy*e.distance {
			copies++
		}
	}
	return copies
}

// diskOf returns what the Ritz values show within the reach of the series.
func diskOf[T linalg.Scalar](arnoldi *linalg.Arnoldi[T], mu complex128, reach float64) (disk, error) {
	// emptyShare is the share of the way to the first rough value that is taken to hold no other root.
	const emptyShare = 0.8
	values, err := arnoldi.Values()
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	d := disk{centre: mu, radius: reach}
	for i, theta := range values {
		e := estimate{mu + 1/theta, 1 / cmplx.Abs(theta)}
		if !(e.distance < reach) {
			break
		}
		if d.rough == nil {
			if _, residual := arnoldi.Ritz(theta, i); residual*e.distance <= shiftTolerance {
				d.converged = append(d.converged, e)
				continue
			}
			d.radius = emptyShare * e.distance
		}
		d.rough = append(d.rough, e)
	}
	if n := len(d.converged); n > 0 {
		d.radius = max(d.radius, d.converged[n-1].distance)
	}
	return d, err
}
