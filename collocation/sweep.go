package collocation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// sweep is the collocation of a linear mode z' = Σ terms + forcing along an orbit.
// It is the one assembly behind both Newton's method and the monodromy operator.
//
// Given the past, the equations are block lower triangular: each interval has a
// small factored block, and one pass over the intervals solves them. What the
// pass needs from before it is its state. All values are in units of each
// variable's scale.
type sweep[T linalg.Scalar] struct {
	rule      *rule
	mesh      []float64
	dim       int
	blocks    []linalg.LU[T]
	taps      []tap[T]
	periodic  bool
	twist     T
	cut       []int // for each interval, the first of its segment
	z         []T   // earlier periods; this one; the interval ends of the last pass; of this one
	now, ends int   // where this period and the ends begin in z
	state     []slot
	rhs       []T
	scratch   []bool
}

// tap is one delayed variable, with the terms that it drives.
type tap[T linalg.Scalar] struct {
	models.Input
	lag    *lag
	rows   []int // the equation of each term
	gain   []T   // gain[k*len(rows)+e] is h T times the coefficient of term e at point k
	source []int // where in z each point reads
}

// slot is a run of values of the state: a pass reads them at from, and leaves
// their successors at to. The weight makes the Euclidean norm that of L².
type slot struct {
	from, to, count int
	weight          float64
}

func (s *sweep[T]) intervals() int { return len(s.mesh) - 1 }

// size returns the number of values on one interval.
func (s *sweep[T]) size() int { return s.dim * (s.rule.m + 1) }

// source returns the interval that the point k reads through l. A periodic
// function may be read in any period, so it is read in the present one.
func (s *sweep[T]) source(l *lag, k int) int {
	if s.periodic {
		return modulo(l.interval[k], s.intervals())
	}
	return min(l.interval[k], k/s.rule.m) // rounding may put a zero delay ahead
}

// assemble collocates and factors the mode along v. Unless twist is zero,
// the solution is to have z(s+1) = twist z(s), and the sweep is periodic.
func (s *sweep[T]) assemble(v *variation, mode models.Mode, scale []float64, twist T) {
	s.rule, s.mesh, s.dim, s.periodic = ruleOf(v.Degree), v.Mesh, mode.Dim, twist != 0
	if s.twist = twist; twist == 0 {
		s.twist = 1
	}
	m, n, w := v.Degree, v.intervals(), mode.Dim*v.Degree
	s.rhs = linalg.Resize(s.rhs, w)
	s.cut = linalg.Zeros(s.cut, n)

	factor := make([]T, len(mode.Terms))
	for e, t := range mode.Terms {
		factor[e] = linalg.From[T](t.Weight) * linalg.Real[T](v.Period*scale[t.Variable]/scale[t.Equation])
	}
	s.collect(v, mode, factor)

	s.blocks = linalg.Resize(s.blocks, n)
	for i := range n {
		a, h := s.blocks[i].Reset(w), v.width(i)
		for x := 0; x < w; x += m {
			for k := range m {
				row := a[(x+k)*w+x:][:m]
				for j, d := range s.rule.diff[(k+1)*(m+1)+1:][:m] {
					row[j] = linalg.Real[T](d)
				}
			}
		}
		for e, t := range mode.Terms {
			if t.Present() {
				at := t.Equation*m*w + t.Variable*m
				for k, c := range v.a[t.Entry][i*m:][:m] {
					a[at+k*(w+1)] -= factor[e] * linalg.Real[T](h*c)
				}
			}
		}
		for q := range s.taps {
			s.foldIn(a, &s.taps[q], i)
		}
		s.blocks[i].Factor()
	}
	s.plan()
}

// collect groups the delayed terms of the mode by their input.
func (s *sweep[T]) collect(v *variation, mode models.Mode, factor []T) {
	var terms [][]int
	index := map[models.Input]int{}
	for e, t := range mode.Terms {
		if t.Present() {
			continue
		}
		if _, ok := index[t.Input]; !ok {
			index[t.Input], terms = len(terms), append(terms, nil)
		}
		terms[index[t.Input]] = append(terms[index[t.Input]], e)
	}
	m := v.Degree
	s.taps = linalg.Resize(s.taps, len(terms))
	for q, group := range terms {
		t := &s.taps[q]
		t.Input = mode.Terms[group[0]].Input
		t.lag, t.rows = v.lag(t.Input), t.rows[:0]
		for _, e := range group {
			if !slices.Contains(t.rows, mode.Terms[e].Equation) {
				t.rows = append(t.rows, mode.Terms[e].Equation)
			}
		}
		t.gain = linalg.Zeros(t.gain, len(t.lag.interval)*len(t.rows))
		for _, e := range group {
			at, a := slices.Index(t.rows, mode.Terms[e].Equation), v.a[mode.Terms[e].Entry]
			for i := range v.intervals() {
				c := factor[e] * linalg.Real[T](v.width(i))
				for k := i * m; k < (i+1)*m; k++ {
					t.gain[k*len(t.rows)+at] += c * linalg.Real[T](a[k])
				}
			}
		}
		if s.twist != 1 {
			for k, j := range t.lag.interval {
				linalg.Scale(power(s.twist, (j-modulo(j, v.intervals()))/v.intervals()), t.gain[k*len(t.rows):][:len(t.rows)])
			}
		}
	}
}

func power[T linalg.Scalar](x T, n int) T {
	if n < 0 {
		x, n = 1/x, -n
	}
	var y T = 1
	for range n {
		y *= x
	}
	return y
}

// foldIn adds to the block a of interval i what t reads within that interval.
func (s *sweep[T]) foldIn(a []T, t *tap[T], i int) {
	m, w := s.rule.m, s.dim*s.rule.m
	for g := range m {
		k := i*m + g
		if s.source(t.lag, k) != i {
			continue
		}
		for e, row := range t.rows {
			gain, to := t.gain[k*len(t.rows)+e], a[(row*m+g)*w+t.Variable*m:][:m]
			for j, l := range t.lag.basis[k*(m+1)+1:][:m] {
				to[j] -= gain * linalg.Real[T](l)
			}
		}
	}
}

// plan lays out z and the state for the present cuts. A read that reaches back
// beyond its segment, or ahead of its interval, goes to the period before.
func (s *sweep[T]) plan() {
	m, n, size := s.rule.m, s.intervals(), s.size()
	back := 1 // periods of the past
	for _, t := range s.taps {
		if !s.periodic {
			back = max(back, (n-1-t.lag.interval[0])/n)
		}
	}
	period := n * size
	s.now, s.ends = back*period, (back+1)*period
	s.z = linalg.Zeros(s.z, s.ends+2*n*s.dim)

	read := linalg.Zeros(s.scratch, back*n*s.dim) // for each piece of the past
	s.scratch = read
	for q := range s.taps {
		t := &s.taps[q]
		t.source = linalg.Resize(t.source, n*m)
		for k := range t.source {
			i, j := k/m, s.source(t.lag, k)
			if s.periodic && (j > i || j < s.cut[i]) {
				j -= n
			}
			piece := (back*n+j)*s.dim + t.Variable
			t.source[k] = piece * (m + 1)
			// A piece from further back takes its value from the next period on.
			for ; piece < len(read) && !read[piece]; piece += n * s.dim {
				read[piece] = true
			}
		}
	}
	s.state = s.state[:0]
	for i, first := range s.cut {
		if first == i {
			at := s.ends + (i+n-1)%n*s.dim
			s.state = append(s.state, slot{at, at + n*s.dim, s.dim, 1})
		}
	}
	for piece, ok := range read {
		if ok {
			i := piece / s.dim % n
			at := piece * (m + 1)
			s.state = append(s.state, slot{at, at + period, m + 1, math.Sqrt((s.mesh[i+1] - s.mesh[i]) / float64(m+1))})
		}
	}
}

// stateLen returns the length of a state vector.
func (s *sweep[T]) stateLen() (n int) {
	for _, run := range s.state {
		n += run.count
	}
	return n
}

// load sets the state that the next pass reads; nil stands for zero.
func (s *sweep[T]) load(state []T) {
	for _, run := range s.state {
		z := s.z[run.from:][:run.count]
		if state == nil {
			clear(z)
			continue
		}
		w := linalg.Real[T](1 / run.weight)
		for j := range z {
			z[j] = w * state[j]
		}
		state = state[run.count:]
	}
}

// store returns in state the successor of the state that the last pass read.
func (s *sweep[T]) store(state []T) {
	for _, run := range s.state {
		w := linalg.Real[T](run.weight)
		for j, z := range s.z[run.to:][:run.count] {
			state[j] = w * z
		}
		state = state[run.count:]
	}
}

// values returns the result of the last pass, laid out as a Profile's.
func (s *sweep[T]) values() []T { return s.z[s.now:s.ends] }

// pass solves for one period from the given state. The forcing, which may be nil,
// is laid out as a profile: the jump at the start of each interval, and then
// the residuals at its Gauss points.
func (s *sweep[T]) pass(state, forcing []T) {
	s.load(state)
	for i := range s.intervals() {
		s.advance(i, forcing)
	}
}

// advance solves for the interval i.
func (s *sweep[T]) advance(i int, forcing []T) {
	m, n, size, rhs := s.rule.m, s.intervals(), s.size(), s.rhs
	z := s.z[s.now+i*size:][:size]
	start := s.z[s.ends+(n+i-1)*s.dim:]
	if s.cut[i] == i {
		start = s.z[s.ends+(i+n-1)%n*s.dim:]
	}
	// The unknowns are cleared, so that a read within the interval sees only its start.
	clear(z)
	for v, x0 := range start[:s.dim] {
		if i == 0 {
			x0 /= s.twist
		}
		r := rhs[v*m:][:m]
		if forcing == nil {
			for k, d := range s.rule.first[:len(r)] {
				r[k] = linalg.Real[T](-d) * x0
			}
		} else {
			f := forcing[i*size+v*(m+1):][:m+1]
			x0 += f[0]
			for k, d := range s.rule.first[:len(r)] {
				r[k] = f[k+1] - linalg.Real[T](d)*x0
			}
		}
		z[v*(m+1)] = x0
	}
	for q := range s.taps {
		t := &s.taps[q]
		for g, at := range t.source[i*m:][:m] {
			k := i*m + g
			x := weigh(t.lag.basis[k*(m+1):][:m+1], s.z[at:])
			gain := t.gain[k*len(t.rows):][:len(t.rows)]
			for e, row := range t.rows {
				rhs[row*m+g] += gain[e] * x
			}
		}
	}
	s.blocks[i].Solve(rhs)
	end := s.z[s.ends+(n+i)*s.dim:][:s.dim]
	for v := range end {
		x, last := z[v*(m+1):][:m+1], s.rule.end[:m+1]
		sum := linalg.Real[T](last[0]) * x[0]
		for k, y := range rhs[v*m:][:m] {
			x[k+1] = y
			sum += linalg.Real[T](last[k+1]) * y
		}
		end[v] = sum
	}
}

// weigh returns Σ w[j] x[j].
func weigh[T linalg.Scalar](w []float64, x []T) (sum T) {
	x = x[:len(w)]
	for j, c := range w {
		sum += linalg.Real[T](c) * x[j]
	}
	return sum
}
