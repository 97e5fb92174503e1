package collocation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// A perturbation of a canard shrinks by hundreds of decades and grows again within one period, so the monodromy
// operator as a whole is all rounding. Its multipliers are not: they are those of a product of short maps, each
// well conditioned. Orthogonal iteration through those gives the periodic Schur form, with its diagonal in logarithms.

const (
	// resolvedRate is the most that an interval's length times the fastest rate may be, for each degree. The
	// collocation then errs by about 1e-6 in the logarithm of that growth. On a longer one it would miss it altogether.
	resolvedRate = 0.6

	// maxProductValues bounds the values of one vector, and with them time and memory.
	maxProductValues = 1 << 20

	// leastFlow is the speed, in scales per period, below which an orbit is the point of a Hopf bifurcation, and has no direction.
	leastFlow = 1e-6

	// cutGrowth is the growth after which the vectors are made orthogonal again. It costs two digits.
	cutGrowth = 100
)

// Product is the monodromy operator of a mode, as a product of the maps over short times.
// For the tangential mode it acts across the orbit, and so lacks the trivial multiplier.
type Product[T float64 | complex128] struct {
	sweep      sweep[T]
	stiff      []*stiffInterval[T] // for each interval, nil if it resolves the mode
	first      []int               // for each mesh point, the first interval that is read after it
	delayed    []int               // the variables that are
	memory     float64
	flow       []T     // the orbit's derivative, laid out as the sweep's z; nil for a transversal mode
	flowLength float64 // of its state at the last cut
	z          [][]T   // the same for the flow, if there is one, and each vector
	state      [][]T   // their states at the last cut
}

// Reset assembles the mode along v, on a mesh that resolves its rates, and reports whether there is one.
// The degree is even, since an odd one would change the sign of what it does not resolve.
func (p *Product[T]) Reset(v *Variation, mode models.Mode) bool {
	if !v.Retarded() {
		return false
	}
	instant := mode.Dim <= maxStiffDim && !slices.ContainsFunc(mode.Terms, func(t models.Term) bool { return !t.Present() })
	mesh := resolving[T](v, mode, instant)
	if mesh == nil {
		return false
	}
	var fine variation
	o, s := v.variation.Orbit, &p.sweep
	if o.Profile = o.On(mesh, o.Degree+o.Degree%2); fine.evaluateWithJumps(v.system, o, v.jumps) != nil {
		return false
	}
	s.assemble(&fine, mode, v.scale, 0, nil)
	n := s.intervals()
	p.stiff = make([]*stiffInterval[T], n)
	for i := range p.stiff {
		if instant && fine.fastestRate(mode, v.scale, i) > resolvedRate*float64(fine.Degree) && fine.width(i) > 2*sliver {
			p.stiff[i] = &stiffInterval[T]{integral: integral[T](&fine, mode, v.scale, i, ruleOf(fine.Degree).weight[1:]), resolved: resolvedRate * float64(fine.Degree)}
		}
	}
	p.first, p.delayed, p.memory, p.flow, p.z = make([]int, n+1), nil, v.Span(), nil, nil
	for i := n - 1; i >= 0; i-- {
		if p.first[i] = i; i < n-1 {
			p.first[i] = min(i, p.first[i+1])
		}
		for _, t := range s.taps {
			p.first[i] = min(p.first[i], slices.Min(t.interval[i*s.rule.m:][:s.rule.m]))
		}
	}
	p.first[n] = p.first[0] + n
	for i := range n {
		p.first[i] = min(p.first[i], p.first[n])
	}
	for _, t := range s.taps {
		p.delayed = append(p.delayed, t.Variable)
	}
	slices.Sort(p.delayed)
	p.delayed = slices.Compact(p.delayed)
	if mode.Index == 0 && !v.Forced() {
		s.setFlow(&fine, v.scale, make([]float64, len(fine.Values)))
		p.flow = slices.Clone(s.z)
	}
	return p.flow == nil || slices.ContainsFunc(p.flow, func(x T) bool { return linalg.Abs1(x) > leastFlow })
}

// Len returns the dimension of the space on which the operator acts.
func (p *Product[T]) Len() int {
	n := p.sweep.dim - p.first[0]*len(p.delayed)*(p.sweep.rule.m+1)
	if p.flow != nil {
		n--
	}
	return n
}

// exchange appends to x the state in z at the mesh point i: the present value, and the history that is still to be read.
// If back, it stores x there instead. The weights make the Euclidean norm that of L².
func (p *Product[T]) exchange(x, z []T, i int, back bool) []T {
	s, k := &p.sweep, 0
	n := s.intervals()
	run := func(at, count int, weight float64) {
		for j := at; j < at+count; j, k = j+1, k+1 {
			if back {
				z[j] = x[k] * linalg.Real[T](1/weight)
			} else {
				x = append(x, z[j]*linalg.Real[T](weight))
			}
		}
	}
	run(s.ends+(n+i-1)*s.dim, s.dim, 1)
	for j := p.first[i]; j < i && len(p.delayed) > 0; j++ {
		width := s.mesh[modulo(j, n)+1] - s.mesh[modulo(j, n)]
		for _, v := range p.delayed {
			run(s.now+(j*s.dim+v)*(s.rule.m+1), s.rule.m+1, math.Sqrt(width/float64(s.rule.m+1)))
		}
	}
	return x
}

// Basis returns the k orthonormal vectors that the next period starts from. It adds vectors in general position as need be.
func (p *Product[T]) Basis(k int) [][]T {
	if p.flow != nil {
		k++
	}
	if len(p.z) < k {
		for len(p.z) < k {
			z := make([]T, len(p.sweep.z))
			linalg.Scatter(z, len(p.z))
			p.z = append(p.z, z)
		}
		p.state = make([][]T, k)
		for range 2 { // the second time with the true flow in its place
			p.orthogonalise(0)
			p.renewFlow(0, 1)
		}
	}
	var basis [][]T
	for _, x := range p.state[p.skipped():] {
		basis = append(basis, slices.Clone(x))
	}
	return basis
}

func (p *Product[T]) skipped() int { return min(len(p.flow), 1) }

// Advance carries the basis Q through one period, to Q' with M Q = Q' R. It calls factor with each of the upper
// triangular matrices, by rows, whose product is R; the last called comes first in it. Unless logs is nil,
// each row of the matrix is to be multiplied by the exponential of its element.
//
// It returns an estimate of the error of the logarithms, from what becomes of the orbit's own derivative.
func (p *Product[T]) Advance(factor func(r []T, logs []float64)) (defect float64) {
	s, n := &p.sweep, p.sweep.intervals()
	var stretch, turns float64
	for i, last := 0, 0; i < n; i++ {
		var largest float64
		p.stiff[i].begin(p.state)
		for _, s.z = range p.z {
			s.run(i, i+1, nil)
			largest = max(largest, linalg.Norm(s.z[s.ends+(n+i)*s.dim:][:s.dim]))
		}
		// While the history holds its earlier values, a vector can shrink but little.
		if largest > cutGrowth || s.mesh[i+1]-s.mesh[last] >= p.memory/2 || i == n-1 {
			r, length := p.orthogonalise(i + 1)
			logs, err := p.stiff[i].makeUp(p.state, r, length)
			factor(r, logs)
			log, sine := p.renewFlow(i+1, length)
			stretch, turns, last = stretch+log, turns+sine*sine+err, i+1
		}
	}
	for _, s.z = range p.z {
		s.shift()
	}
	return math.Abs(stretch) + turns
}

// orthogonalise makes the states at the mesh point i orthonormal. It returns the triangular factor, and the length that the flow had.
func (p *Product[T]) orthogonalise(i int) (r []T, length float64) {
	skip := p.skipped()
	k := len(p.z) - skip
	r, length = make([]T, k*k), 1
	for b, z := range p.z {
		x := p.exchange(p.state[b][:0], z, i, false)
		for range 2 { // the second pass takes out what rounding leaves of the first
			for a, q := range p.state[:b] {
				c := linalg.Dot(q, x)
				if linalg.Axpy(x, -c, q); a >= skip {
					r[(a-skip)*k+b-skip] += c
				}
			}
		}
		if norm := linalg.Normalize(x); b >= skip {
			r[(b-skip)*(k+1)] = linalg.Real[T](norm)
		} else {
			length = norm
		}
		p.state[b] = x
	}
	return r, length
}

// renewFlow puts the true flow at the mesh point i in place of the one that was carried there with the given length, and
// hands the states back to the sweep. It returns the logarithm of the ratio of their lengths, and the sine of their angle.
func (p *Product[T]) renewFlow(i int, length float64) (log, sine float64) {
	if p.flow != nil {
		flow := p.exchange(nil, p.flow, i, false)
		before := p.flowLength
		p.flowLength = linalg.Normalize(flow)
		cosine := max(0, real(linalg.Complex(linalg.Dot(flow, p.state[0]))))
		log, sine, p.state[0] = math.Log(length*before/p.flowLength), math.Sqrt(max(0, 1-cosine*cosine)), flow
		for _, x := range p.state[1:] {
			linalg.Axpy(x, -linalg.Dot(flow, x), flow)
		}
	}
	for b, z := range p.z {
		p.exchange(p.state[b], z, i, true)
	}
	return log, sine
}
