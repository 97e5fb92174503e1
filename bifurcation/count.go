package bifurcation

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// The roots to the right of a line are counted by the argument principle. Above all roots the argument of det Δ is known
// from one factorisation. From there it is followed down the line, with the roots that are known divided out.

const (
	// countOrder is the number of points from which the logarithm is extrapolated. With thousands of roots it changes by
	// hundreds of radians in a step, and only its high differences are small.
	countOrder = 8
	// A step is taken if the logarithm is within maxCountError of its extrapolation, and is sized for aimedCountError. A root
	// beside the step would change the argument by π, and a double one the modulus by as much.
	maxCountError, aimedCountError = 0.6, 0.15
	// maxCountDoubt bounds the last term of the extrapolation, so that it cannot be off by a whole turn.
	maxCountDoubt = 0.5
	// maxCountGrowth is the most by which a step is longer than the last.
	maxCountGrowth = 8
	// maxCountSamples bounds the factorisations of one count. It lets the line pass through some fifty roots that are not known.
	maxCountSamples = 1500
	// A delay makes the determinant ripple, so each radian of ω tau adds samplesPerRadian to those, up to maxRadians.
	samplesPerRadian, maxRadians = 8, 1e4
	// limitMargin keeps the first point well above every root.
	limitMargin = 1.25
)

// fieldBounds returns a bound on |Im λ| and one on Re λ, for the roots with Re λ ≥ x. At a root, λ lies in the
// field of values of Σ A_k exp(-λ tau_k), which Gershgorin's theorem bounds for its Hermitian and its skew part.
func (c *Characteristic) fieldBounds(x float64) (frequency, growth float64) {
	type pair struct{ row, col int }
	skew, hermitian, instant := make([]float64, c.n), make([]float64, c.n), map[pair]complex128{}
	add := func(sums []float64, t term, size float64) {
		sums[t.row] += size / 2
		sums[t.col] += size / 2
	}
	known := map[kernelKey]float64{}
	sizeOf := func(t term) float64 {
		key := kernelKey{t.spread, t.lag}
		if t.spread == nil {
			return t.size(x)
		} else if known[key] == 0 {
			known[key] = t.size(x)
		}
		return known[key]
	}
	for _, t := range c.terms {
		if t.tau == 0 {
			instant[pair{t.row, t.col}] += t.a
			continue
		}
		size := cmplx.Abs(t.a) * sizeOf(t)
		add(skew, t, size)
		add(hermitian, t, size)
	}
	for _, t := range c.terms { // in their order, so that the rounding is always the same
		a, ok := instant[pair{t.row, t.col}]
		if !ok {
			continue
		}
		mirror := cmplx.Conj(instant[pair{t.col, t.row}])
		delete(instant, pair{t.row, t.col})
		delete(instant, pair{t.col, t.row})
		if t.row == t.col {
			skew[t.row], hermitian[t.row] = skew[t.row]+math.Abs(imag(a)), hermitian[t.row]+real(a)
		} else {
			add(skew, t, cmplx.Abs(a-mirror))
			add(hermitian, t, cmplx.Abs(a+mirror))
		}
	}
	return slices.Max(skew), slices.Max(hermitian)
}

// countSample is the logarithm of det Δ, less those of the known roots' factors, at a frequency on the line.
type countSample struct {
	omega float64
	log   complex128
}

// missing returns the number of roots to the right of x that are not among the known ones, or -1 if it cannot tell. It also returns
// the frequencies at which some unknown root is near the line, the nearest first.
func (c *Characteristic) missing(x float64, known []complex128) (count int, suspects []float64) {
	bound, _ := c.fieldBounds(x)
	top := limitMargin*bound + math.Abs(x)
	deflated := func(log complex128, omega float64) complex128 {
		for _, z := range known {
			log -= cmplx.Log(complex(x, omega) - z)
		}
		return log
	}
	c.fill(c.n, complex(x, top), false)
	samples := []countSample{{top, deflated(c.lu.DefiniteLogDet(), top)}}
	bottom := -top
	if c.real {
		bottom = 0
	}
	// Each pivot changes by about a step over its distance from the roots.
	h := aimedCountError * (top - bound) / float64(c.n)
	most := maxCountSamples + samplesPerRadian*min((top-bottom)*c.longest, maxRadians)
	for trials := 0.0; samples[len(samples)-1].omega > bottom; trials++ {
		if trials >= most || !(h > linalg.Eps*top) {
			return -1, narrowest(samples)
		}
		before := samples[max(0, len(samples)-countOrder):]
		omega := max(bottom, before[len(before)-1].omega-h)
		guess, doubt := extrapolated(before, omega)
		for doubt > maxCountDoubt {
			omega += (before[len(before)-1].omega - omega) / 4
			guess, doubt = extrapolated(before, omega)
		}
		c.factor(complex(x, omega), false)
		miss := deflated(c.lu.LogDet(), omega) - guess
		miss = complex(real(miss), math.Remainder(imag(miss), 2*math.Pi))
		factor := min(math.Pow(aimedCountError/cmplx.Abs(miss), 1/float64(len(before))), maxCountGrowth)
		if h = before[len(before)-1].omega - omega; !(cmplx.Abs(miss) < maxCountError) {
			h /= 2
			continue
		}
		samples, h = append(samples, countSample{omega, guess + miss}), min(h*factor, 1/c.longest)
	}
	turns := imag(samples[len(samples)-1].log) / math.Pi
	if !c.real { // below the roots, the field of values of -Δ lies above the axis
		c.lu.Reset(c.n)
		c.add(-1, complex(x, bottom), false)
		turns = (turns - imag(deflated(c.lu.DefiniteLogDet(), bottom))/math.Pi + float64(c.n)) / 2
	}
	return int(math.Round(turns)), narrowest(samples)
}

// extrapolated returns Newton's series through the samples at omega, from the last backwards and up to its smallest term, and the size of that.
func extrapolated(samples []countSample, omega float64) (log complex128, doubt float64) {
	var differences [countOrder]complex128
	last := len(samples) - 1
	for k := range samples {
		differences[k] = samples[last-k].log
	}
	sum, product := differences[0], 1.0
	log = sum
	for k := 1; k <= last; k++ {
		for j := last; j >= k; j-- {
			differences[j] = (differences[j] - differences[j-1]) / complex(samples[last-j].omega-samples[last-j+k].omega, 0)
		}
		product *= omega - samples[last-k+1].omega
		term := differences[k] * complex(product, 0)
		if sum += term; k == 1 || cmplx.Abs(term) < doubt {
			log, doubt = sum, cmplx.Abs(term)
		}
	}
	return log, doubt
}

// narrowest returns the frequencies at which the steps were shorter than beside them, the shortest first.
func narrowest(samples []countSample) (omegas []float64) {
	step := func(k int) float64 { return samples[k-1].omega - samples[k].omega }
	var places []int
	for k := 2; k < len(samples); k++ {
		if step(k) <= step(k-1) && (k+1 == len(samples) || step(k) < step(k+1)) {
			places = append(places, k)
		}
	}
	slices.SortStableFunc(places, func(j, k int) int { return cmp.Compare(step(j), step(k)) })
	for _, k := range places {
		omegas = append(omegas, samples[k].omega)
	}
	return omegas
}
