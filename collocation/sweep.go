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
// Given the past, the equations are block lower triangular: each interval has
// small factored blocks, and one pass over the intervals solves them. What the
// pass needs from before it is its state. All values are in units of each
// variable's scale.
type sweep[T linalg.Scalar] struct {
	rule      *rule
	mesh      []float64
	dim       int
	parts     [][]part[T] // of each interval: its own, or borrowed
	own       [][]part[T]
	taps      []tap[T]
	periodic  bool
	twist     T
	inverted  bool  // every block is
	cut       []int // for each interval, the first of its segment
	start     []int // and where in z the values at its start are
	z         []T   // earlier periods; this one; the interval ends of the last pass; of this one
	now, ends int   // where this period and the ends begin in z
	state     []slot
	rhs       []T // on one interval
	undamped  []T // likewise
	scratch   []bool
	factored  origin // of its own parts

	whole        bool      // it is that of Newton's method, which has the shared variables too
	algebraic    []bool    // nil if no variable is
	gains        []float64 // see sizeConstraints
	trails       []trail[T]
	span, fading float64 // beyond so many periods, the weights of the past fall at that rate
	pushed       []T     // the forcing, with the integrals
}

// origin is all that the blocks of an interval depend on, unless it reads itself.
// The modes of a network whose links are all delayed have the same.
type origin struct {
	along      *variation
	stamp, dim int
	present    []models.Term
}

// alike reports whether the undelayed terms are the same.
func (o origin) alike(p origin) bool { return o.dim == p.dim && slices.Equal(o.present, p.present) }

// part is the block of the values from, ..., to-1 of an interval.
type part[T linalg.Scalar] struct {
	linalg.Block[T]
	from, to int
	inverse  []float64 // of the block, if it has one
	delayed  bool      // the interval reads itself
}

// tap is one delayed variable, with the terms that it drives.
type tap[T linalg.Scalar] struct {
	models.Input
	lag      *lag
	rows     []int // the equation of each term
	gain     []T   // gain[k*len(rows)+e] is h T times the coefficient of term e at point k
	interval []int // that each point reads
	source   []int // where in z each point reads, or -1 if that is within its block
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

// plan lays out z and the state for the present cuts. A read that reaches back
// beyond its segment, or ahead of its interval, goes to the period before.
func (s *sweep[T]) plan() {
	m, n, size := s.rule.m, s.intervals(), s.size()
	back := 1 // periods of the past
	for _, t := range s.taps {
		if !s.periodic {
			back = max(back, (n-1-slices.Min(t.lag.interval))/n)
		}
	}
	for _, t := range s.trails {
		if !s.periodic {
			back = max(back, t.periods)
		}
	}
	period := n * size
	s.now, s.ends = back*period, (back+1)*period+linalg.Padded(1) // a solve writes a little beyond its result
	s.z = linalg.Zeros(s.z, s.ends+2*n*s.dim)

	read := linalg.Zeros(s.scratch, back*n*s.dim) // for each piece of the past
	s.scratch = read
	for q := range s.taps {
		t := &s.taps[q]
		t.source = linalg.Resize(t.source, n*m)
		for k, i := 0, 0; k < n*m; k++ {
			if k == (i+1)*m {
				i++
			}
			j := t.interval[k]
			if s.periodic && (j > i || j < s.cut[i]) {
				j -= n
			}
			piece := (back*n+j)*s.dim + t.Variable
			if t.source[k] = piece * (m + 1); j == i {
				t.source[k] = -1
			}
			// A piece from further back takes its value from the next period on.
			for ; piece < len(read) && !read[piece]; piece += n * s.dim {
				read[piece] = true
			}
		}
	}
	s.planTrails(read)
	s.state, s.start = s.state[:0], linalg.Resize(s.start, n)
	for i, first := range s.cut {
		if s.start[i] = s.ends + (n+i-1)*s.dim; first == i {
			at := s.ends + (i+n-1)%n*s.dim
			s.start[i] = at
			s.state = append(s.state, slot{at, at + n*s.dim, s.dim, 1})
		}
	}
	for piece, ok := range read {
		if ok {
			i := piece / s.dim % n
			at := piece * (m + 1)
			weight := math.Sqrt((s.mesh[i+1] - s.mesh[i]) / float64(m+1))
			if age := float64(back-piece/s.dim/n) - s.mesh[i+1]; s.fading > 0 && age > s.span {
				weight *= math.Exp(-s.fading * (age - s.span))
			}
			s.state = append(s.state, slot{at, at + period, m + 1, weight})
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
func (s *sweep[T]) values() []T { return s.z[s.now:][:s.intervals()*s.size()] }

// pass solves for one period from the given state. The forcing, which may be nil,
// is laid out as a profile: the jump at the start of each interval, and then
// the residuals at its Gauss points.
func (s *sweep[T]) pass(state, forcing []T) {
	s.load(state)
	s.run(0, s.intervals(), forcing)
}

// shift is store and then load: it makes the successor of the state the state.
func (s *sweep[T]) shift() {
	ends := s.z[s.ends:]
	copy(s.z[:s.now], s.z[len(s.values()):])
	copy(ends[len(ends)/2-s.dim:len(ends)/2], ends[len(ends)-s.dim:])
}

// runGo is runRetarded. On amd64 it has a twin in AVX2 assembly.
func (s *sweep[T]) runGo(from, to int, forcing []T) {
	for i := from; i < to; i++ {
		s.gather(i, forcing)
		s.advance(i)
	}
}

// gather sets the right-hand side of the interval i.
func (s *sweep[T]) gather(i int, forcing []T) {
	m, size, rhs := s.rule.m, s.size(), s.rhs
	if forcing == nil {
		clear(rhs)
	} else {
		copy(rhs, forcing[i*size:])
	}
	for v, x := range s.z[s.start[i]:][:s.dim] {
		if i == 0 {
			x /= s.twist
		}
		rhs[v*(m+1)] += x
	}
	for q := range s.taps {
		t := &s.taps[q]
		basis, gain := t.lag.basis[i*m*(m+1):], t.gain[i*m*len(t.rows):]
		for g, at := range t.source[i*m:][:m] {
			if at < 0 {
				continue
			}
			x := weigh(basis[g*(m+1):][:m+1], s.z[at:])
			for e, row := range t.rows {
				rhs[row*(m+1)+g+1] += gain[g*len(t.rows)+e] * x
			}
		}
	}
}

// advance solves for the interval i, from its right-hand side.
func (s *sweep[T]) advance(i int) {
	z := s.z[s.now+i*s.size():]
	for k := range s.parts[i] {
		p := &s.parts[i][k]
		p.Solve(z[p.from:], s.rhs[p.from:p.to])
	}
	s.finish(i)
}

// finish sets the values at the end of the interval i.
func (s *sweep[T]) finish(i int) {
	m, n, z := s.rule.m, s.intervals(), s.z[s.now+i*s.size():]
	end := s.z[s.ends+(n+i)*s.dim:][:s.dim]
	for v := range end {
		end[v] = weigh(s.rule.end, z[v*(m+1):])
	}
}

// weigh returns Σ w[j] x[j]. Two sums halve the wait for each addition.
func weigh[T linalg.Scalar](w []float64, x []T) T {
	var even, odd T
	x = x[:len(w)]
	for j := len(w) - 1; j > 0; j -= 2 {
		even += linalg.Real[T](w[j]) * x[j]
		odd += linalg.Real[T](w[j-1]) * x[j-1]
	}
	if len(w)%2 == 1 {
		even += linalg.Real[T](w[0]) * x[0]
	}
	return even + odd
}
