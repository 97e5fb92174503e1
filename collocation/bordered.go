package collocation

import (
	"errors"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

const (
	// maxGrowth is the most that a perturbation may grow within one segment.
	// It costs four digits, and leaves the twelve of MinTolerance.
	maxGrowth = 1e4

	// maxKrylov bounds the dimension of the Krylov space of one linearisation.
	// It limits memory, and the time of orthogonalisation, which grows as its square.
	maxKrylov = 1000

	// minResidual is the least relative residual that GMRES is asked for: some hundreds of roundings.
	minResidual = 1e-13

	// maxResidual is that at which a solve has failed. With less, Newton's method still contracts fast.
	maxResidual = 1e-4

	// harmlessGrowth is the growth beyond which the residual is tightened in proportion.
	// The callers' tolerances have those two digits to spare.
	harmlessGrowth = 100
)

var errLinear = errors.New("the linearised boundary-value problem is singular")

// bordered solves the periodic collocation equations L x + Σ q[j] columns[j] = b,
// together with as many further equations conj(rows[i])·(q, x) = c[i] as there are q.
//
// A pass eliminates x. That leaves the state of the sweep and q, in equations
// that are the identity plus a compact operator, so GMRES needs few passes
// whatever the mesh. The period is cut wherever a perturbation has grown by
// maxGrowth, which keeps those equations well scaled however unstable the orbit is.
type bordered[T linalg.Scalar] struct {
	sweep[T]
	columns, rows [][]T

	growth    float64 // the largest within a segment
	unknowns  int     // the length of the state
	responses [][]T   // the reduced columns
	gmres     linalg.GMRES[T]
	forcing   []T
	x, b      []T
}

// prepare makes ready for solve, after the sweep, the columns and the rows have been set.
func (s *bordered[T]) prepare() {
	s.segment()
	s.unknowns = s.stateLen()
	s.responses = linalg.Rows(s.responses, len(s.columns), s.unknowns+len(s.columns))
	for j, column := range s.columns {
		s.pass(nil, column)
		s.reduce(s.responses[j])
		linalg.Scale(-1, s.responses[j])
		for i, row := range s.rows {
			s.responses[j][s.unknowns+i] += row[j]
		}
	}
	s.gmres.Reset(s.apply)
}

// segment places the cuts, from the growth of the response to random forcing.
func (s *bordered[T]) segment() {
	n, size := s.intervals(), s.size()
	s.forcing = linalg.Resize(s.forcing, n*size)
	linalg.Scatter(s.forcing, 0)
	weighForcing(s.forcing, s.gains, s.dim, s.rule.m, !s.whole)
	s.growth = 1
	var cuts []int
	for i := range n {
		s.run(i, i+1, s.forcing)
		var norm float64
		for _, z := range s.values()[i*size:][:size] {
			if a := linalg.Abs1(z); a > norm {
				norm = a
			}
		}
		s.growth = max(s.growth, norm)
		if norm > maxGrowth && i < n-1 {
			cuts = append(cuts, i+1)
			linalg.Scale(linalg.Real[T](1/norm), s.z)
		}
	}
	for _, first := range cuts {
		for i := first; i < n; i++ {
			s.cut[i] = first
		}
	}
	if cuts != nil {
		s.plan()
	}
}

// reduce stores in y what the last pass adds to the reduced equations:
// minus its new state, and its products with the rows.
func (s *bordered[T]) reduce(y []T) {
	s.store(y)
	linalg.Scale(-1, y[:s.unknowns])
	for i, row := range s.rows {
		y[s.unknowns+i] = linalg.Dot(row[len(s.columns):], s.values())
	}
}

// apply multiplies x = (state, q) by the reduced matrix.
func (s *bordered[T]) apply(y, x []T) {
	s.pass(x, nil)
	s.reduce(y)
	linalg.Axpy(y[:s.unknowns], 1, x[:s.unknowns])
	for j, response := range s.responses {
		linalg.Axpy(y, x[s.unknowns+j], response)
	}
}

// solve takes b in s.forcing, and c in q. It leaves x in s.values(), and q in its place.
func (s *bordered[T]) solve(q []T, tol float64) error {
	s.x, s.b = linalg.Resize(s.x, s.unknowns+len(q)), linalg.Resize(s.b, s.unknowns+len(q))
	if clear(s.b); slices.ContainsFunc(s.forcing, func(x T) bool { return x != 0 }) {
		s.pass(nil, s.forcing)
		s.reduce(s.b)
		linalg.Scale(-1, s.b)
	}
	linalg.Axpy(s.b[s.unknowns:], 1, q)
	// The pass has magnified the right-hand side, but not the solution.
	tol = max(tol*min(1, harmlessGrowth/s.growth), minResidual)
	if !(s.gmres.Solve(s.x, s.b, tol, maxKrylov) < maxResidual) {
		return errLinear
	}
	copy(q, s.x[s.unknowns:])
	for j, column := range s.columns {
		linalg.Axpy(s.forcing, -q[j], column)
	}
	s.pass(s.x, s.forcing)
	return nil
}
