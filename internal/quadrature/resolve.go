package quadrature

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// sampler stores some functions at the delays s in the rows of y.
type sampler func(y [][]float64, s []float64)

// breaker returns the delays between a and b at which a panel should end. It may be nil.
type breaker func(a, b float64) []float64

const (
	// tolerance bounds the error of a panel, relative to the Size. A change of the panels must not show in Newton's method, which goes to 1e-11.
	tolerance = 1e-12
	// An error of worstError, and of pastTolerance times the tolerance, shows a singularity that rounding has kept the panels from.
	worstError, pastTolerance = 1e-6, 100
	// roundingOfMass is what the values of a kernel may lose to a large exponent.
	roundingOfMass = 1e-13
	// negligible is the share of the Size that is left out at an end.
	negligible = 1e-14
	// innermost is the width, relative to the first panels, within which a singular end is taken for a power. That errs by as
	// much of the little mass that is there, and leaves the distances from an end that is not 0 six digits.
	innermost = 0x1p-32
	// octaves is how far the scale of a kernel is sought on either side of 1: 18 decades.
	octaves = 60
	// tailOctaves is how far a heavy tail is followed. That takes the power -1.3 to a negligible share.
	tailOctaves = 160
	// maxPanels is enough for some fifty jumps that were not announced.
	maxPanels = 4000
)

var errNoDecay = errors.New("its kernel does not decay, or too slowly, so the integral to infinity has no value; give it a finite upper bound, or a factor such as exp(-a*s)")

// resolver cuts an interval into panels on which some functions are polynomials.
type resolver struct {
	f         sampler
	rows      int
	passive   int // the first rows, which have no say
	a, b      float64
	tolerance float64

	s []float64
	y [][]float64
}

// sample evaluates the functions at r.s.
func (r *resolver) sample() {
	r.y = linalg.Rows(r.y, r.rows, len(r.s))
	r.f(r.y, r.s)
}

// resolve returns the density of each of some functions from a to b, which may be infinite. The first few are passive.
func resolve(f sampler, rows, passive int, a, b float64, breaks breaker, tolerance float64) ([]*Density, error) {
	r := resolver{tolerance: tolerance, f: f, rows: rows, passive: passive, a: a, b: b}
	densities := make([]*Density, rows)
	for k := range densities {
		densities[k] = &Density{Decay: math.Inf(1), guide: k < passive}
		densities[k].tilt = func(sigma float64) (*Density, error) { return tilted(f, rows, k, a, b, breaks, sigma) }
	}
	if !(b > a) {
		return densities, nil
	}
	edges, decay, err := r.seeds(breaks)
	if err != nil {
		return nil, err
	}
	cuts, err := r.refine(edges)
	if err != nil {
		return nil, err
	}
	sizes := totals(cuts, rows)
	matters := func(c cut) bool {
		for k := passive; k < rows; k++ {
			if c.panels[k].size > negligible*sizes[k] {
				return true
			}
		}
		return false
	}
	for len(cuts) > 0 && !matters(cuts[len(cuts)-1]) {
		cuts = cuts[:len(cuts)-1]
	}
	for len(cuts) > 0 && !matters(cuts[0]) {
		cuts = cuts[1:]
	}
	for k, d := range densities {
		d.Decay, d.Size, d.Error, d.panels = decay, sizes[k], negligible*sizes[k], make([]panel, len(cuts))
		for i, c := range cuts {
			d.panels[i], d.Mass, d.Error = c.panels[k], d.Mass+c.panels[k].c[0]*c.panels[k].width(), d.Error+c.errs[k]
		}
		if k >= passive && d.Error > max(worstError, pastTolerance*tolerance)*d.Size {
			worst := slices.MaxFunc(cuts, func(c, d cut) int { return cmp.Compare(c.errs[k], d.errs[k]) })
			return nil, fmt.Errorf("its kernel is singular at the delay %.6g; if it has an integral there, split that in two, so that each part ends on the singularity", worst.lo)
		}
		if math.Abs(d.Mass-1) <= min(d.Error+roundingOfMass, tolerance) { // so that the error of a normalised kernel is no source in the equations
			d.Mass = 1
		}
	}
	return densities, nil
}

// tilted returns the density of one of some functions, times exp(sigma s).
func tilted(f sampler, rows, row int, a, b float64, breaks breaker, sigma float64) (*Density, error) {
	var all [][]float64
	d, err := resolve(func(y [][]float64, s []float64) {
		all = linalg.Rows(all, rows, len(s))
		f(all, s)
		for j, k := range all[row] {
			y[0][j] = math.Copysign(math.Exp(math.Log(math.Abs(k))+sigma*s[j]), k)
		}
	}, 1, 0, a, b, breaks, tolerance)
	if err != nil {
		return nil, err
	}
	return d[0], nil
}

// scan returns the distances from a, up to far, at which it has sampled the functions, so many in each octave, and the share that
// each sample has of the largest: of any function, times the distance. The shares are nil if all samples are zero.
func (r *resolver) scan(perOctave int, far float64) (distances, shares []float64) {
	// clearOfRounding is the least distance, relative to a.
	const clearOfRounding = 0x1p-40
	far = min(r.b-r.a, far)
	near := max(clearOfRounding*math.Abs(r.a), min(far, 1)/(1<<octaves))
	r.s = r.s[:0]
	for x, ratio := far, math.Exp2(-1/float64(perOctave)); x*ratio > near; {
		x *= ratio
		distances = append(distances, x)
	}
	slices.Reverse(distances)
	for _, x := range distances {
		r.s = append(r.s, r.a+x)
	}
	r.sample()
	for _, row := range r.y[r.passive:] {
		var largest float64
		for j, k := range row {
			if math.IsNaN(k) { // as from 0 times an overflow, far out. Where it matters, a panel meets it
				row[j] = 0
			}
			row[j] = min(math.Abs(row[j]), math.MaxFloat64/(1<<tailOctaves))
			largest = max(largest, row[j]*distances[j])
		}
		if largest > 0 && shares == nil {
			shares = make([]float64, len(row))
		}
		for j := 0; j < len(row) && largest > 0; j++ {
			shares[j] = max(shares[j], row[j]*distances[j]/largest)
		}
	}
	return distances, shares
}

// seeds returns the edges of the first panels, and the Decay. There is one up to the first
// peak, and then one in each octave for as long as there is something to see.
func (r *resolver) seeds(breaks breaker) (edges []float64, decay float64, err error) {
	const (
		// fineScan is the number of samples in an octave if one finds nothing. It meets a Gaussian of the relative width 1e-4.
		fineScan = 256
		// beyond is how much further than a kernel reaches a separate peak is sought.
		beyond = 1024
	)
	distances, shares := r.scan(1, 1<<octaves)
	if shares != nil && shares[len(shares)-1] > negligible && math.IsInf(r.b, 1) {
		distances, shares = r.scan(1, 1<<tailOctaves)
	}
	if shares == nil && breaks != nil {
		if edges = breaks(r.a, min(r.b, r.a+1<<octaves)); edges != nil {
			edges = append(edges, r.a, r.b)
			if math.IsInf(r.b, 1) {
				edges[len(edges)-1] = r.a + 4*(slices.Max(edges[:len(edges)-1])-r.a)
			}
			slices.Sort(edges)
			return slices.Compact(edges), math.Inf(1), nil
		}
	}
	if shares == nil {
		distances, shares = r.scan(fineScan, 1<<octaves)
	}
	edges, decay = []float64{r.a}, math.Inf(1)
	end, open := r.b, math.IsInf(r.b, 1)
	if shares != nil {
		first, last := slices.IndexFunc(shares, func(x float64) bool { return x > negligible }), len(shares)-1
		for first < last && shares[first+1] > shares[first] {
			first++
		}
		for shares[last] <= negligible {
			last--
		}
		if open && last == len(shares)-1 {
			return nil, 0, errNoDecay
		} else if open {
			decay = r.decay(distances)
		}
		end = min(r.b, r.a+4*distances[last])
		for x := distances[first]; r.a+x < end && (open || 3*x < r.b-r.a); x *= 2 {
			edges = append(edges, r.a+x)
		}
	} else if open {
		end = r.a + 1
	}
	if breaks != nil {
		if more := breaks(r.a, min(r.b, r.a+beyond*(end-r.a))); more != nil {
			edges, end = append(append(edges, more...), end), max(end, min(r.b, r.a+2*(slices.Max(more)-r.a)))
		}
	}
	if edges = append(edges, end); !open {
		edges = append(edges, r.b)
	}
	slices.Sort(edges)
	return slices.Compact(edges), decay, nil
}

// decay returns the slowest rate at which the functions of the last scan fall, where they are about to underflow.
func (r *resolver) decay(distances []float64) float64 {
	const leastNormal = 1e-300
	rate := math.Inf(1)
	for _, row := range r.y[r.passive:] {
		j := len(row) - 1
		for j > 0 && row[j] < leastNormal {
			j--
		}
		if j == 0 {
			continue
		}
		own := max(0, math.Log(row[j-1]/row[j])/(distances[j]-distances[j-1]))
		if j+1 < len(row) {
			own = max(own, (math.Log(row[j])-math.Log(leastNormal))/(distances[j+1]-distances[j]))
		}
		rate = min(rate, own)
	}
	return rate
}

// cut is an interval with the panel of each function, and its error.
type cut struct {
	lo, hi float64
	panels []panel // nil until it has been sampled
	errs   []float64
	final  bool // it is not to be divided
}

func totals(cuts []cut, rows int) []float64 {
	sizes := make([]float64, rows)
	for _, c := range cuts {
		for k := range sizes {
			sizes[k] += c.panels[k].size
		}
	}
	return sizes
}

// refine halves the intervals between some edges until each meets the tolerance.
func (r *resolver) refine(edges []float64) ([]cut, error) {
	// placeRounding is the error of a delay, relative to itself, with room for what a series makes of it.
	const placeRounding = 16 * linalg.Eps
	var cuts []cut
	for i, lo := range edges[:len(edges)-1] {
		cuts = append(cuts, cut{lo: lo, hi: edges[i+1]})
	}
	least := [2]float64{innermost * max(edges[1]-r.a, math.Abs(r.a)), innermost * math.Abs(r.b)}
	for again := true; again; {
		if err := r.fit(cuts); err != nil {
			return nil, err
		}
		sizes, next := totals(cuts, r.rows), make([]cut, 0, len(cuts)+2)
		again = false
		for _, c := range cuts {
			poor, rounding := false, placeRounding*max(math.Abs(c.lo), math.Abs(c.hi))
			for k := r.passive; k < r.rows && !c.final && c.hi-c.lo > rounding; k++ {
				poor = poor || c.errs[k] > r.tolerance*sizes[k]+rounding*c.panels[k].variation
			}
			var err error
			switch mid := (c.lo + c.hi) / 2; {
			case !poor:
			case c.lo == r.a && c.hi-c.lo <= least[0]:
				err = r.extrapolate(&c, c.lo, c.hi)
			case c.hi == r.b && c.hi-c.lo <= least[1]:
				err = r.extrapolate(&c, c.hi, c.lo)
			default:
				next, c, again = append(next, cut{lo: c.lo, hi: mid}), cut{lo: mid, hi: c.hi}, true
			}
			if err != nil {
				return nil, err
			}
			next = append(next, c)
		}
		if cuts = next; len(cuts) > maxPanels {
			return nil, fmt.Errorf("its kernel is too rough to be resolved in %d pieces; it may oscillate without end, or be singular inside the interval, "+
				"where the integral must be split in two", maxPanels)
		}
	}
	return cuts, nil
}

// fit gives their panels to the cuts that have none.
func (r *resolver) fit(cuts []cut) error {
	// A sample just inside each end sees what lies outside the Gauss points, in a margin of 0.5% of the width.
	const inside, margin = 1 - 0x1p-20, 0.005
	places := append(slices.Clip(gauss()[order].x), -inside, inside)
	r.s = r.s[:0]
	for _, c := range cuts {
		for j := 0; c.panels == nil && j < len(places); j++ {
			r.s = append(r.s, c.lo+(1+places[j])*(c.hi-c.lo)/2)
		}
	}
	r.sample()
	at := 0
	for i := range cuts {
		c := &cuts[i]
		if c.panels != nil {
			continue
		}
		c.panels, c.errs = make([]panel, r.rows), make([]float64, r.rows)
		for k, row := range r.y {
			values := row[at:][:len(places)]
			if j := slices.IndexFunc(values[:order], func(x float64) bool { return !linalg.Finite(x) }); j >= 0 {
				return fmt.Errorf("its integrand is %v at the delay %.6g", values[j], r.s[at+j])
			}
			p := fit(c.lo, c.hi, values[:order])
			e := math.Abs(p.c[order-1]) + math.Abs(p.c[order-2])
			for j := order; j < len(places); j++ {
				if miss := math.Abs(values[j] - p.at(places[j])); linalg.Finite(miss) { // rounding may put it on a singular end
					e = max(e, margin*miss)
				}
			}
			c.panels[k], c.errs[k] = p, e*p.width()
		}
		at += len(places)
	}
	return nil
}

// extrapolate gives the cut between a singular end and its other edge the masses of the powers through three samples.
func (r *resolver) extrapolate(c *cut, end, edge float64) error {
	// leastPower is the least that 1 + the exponent may be. The exponent itself errs by about innermost.
	const leastPower = 1e-6
	r.s = append(r.s[:0], edge, end+2*(edge-end), end+4*(edge-end))
	r.sample()
	for k, y := range r.y {
		power := func(j int) float64 { return 1 + math.Log(y[j+1]/y[j])/math.Log((r.s[j+1]-end)/(r.s[j]-end)) }
		switch q := power(0); {
		case q < leastPower && k >= r.passive:
			return fmt.Errorf("its kernel grows as the power %.3g of the distance from the delay %.6g, and so has no integral; the power must be above -1", q-1, end)
		case q >= leastPower && linalg.Finite(q):
			c.panels[k] = level(c.lo, c.hi, y[0]/q)
			c.errs[k] = c.panels[k].size * min(1, 2*math.Abs(power(1)/q-1)) // a logarithm errs by half of that
		}
	}
	c.final = true
	return nil
}
