package continuation

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ErrGap reports a step whose ends may lie on different curves.
var ErrGap = errors.New("it cannot be told from a neighbouring curve")

// Step is a short piece of a curve within one Problem. Its points are told by
// s in [0, Length], their distance from From along From.Tangent.
type Step struct {
	From, To Point
	Length   float64

	arc      arc
	known    map[float64]Point
	nodes    []float64 // of the interpolation on a bridge; nil without one
	gap      float64
	tried    float64 // the length that the tracker aimed at
	limit    float64
	rejected error
	repeat   bool
}

// Join returns the step between two nearby points of one Problem.
func Join(from, to Point) *Step {
	p, work := from.Problem, borrow(len(from.U))
	defer work.release()
	length := Dot(p, floats.SubTo(work[0], to.U, from.U), from.Tangent)
	return &Step{
		From: from, To: to, Length: length,
		arc:   arc{p, from.U, from.Tangent, to.U, to.Tangent, 1 / Dot(p, to.Tangent, from.Tangent), length},
		known: map[float64]Point{},
		limit: math.Inf(1),
	}
}

// Truncate makes the step end at s.
func (st *Step) Truncate(s float64) error {
	to, err := st.Oriented(s)
	if err == nil {
		tried := st.tried
		*st = *Join(st.From, to)
		st.tried = tried
	}
	return err
}

// Reject makes the Tracker try a shorter step instead, or give up with this cause.
func (st *Step) Reject(cause error) { st.rejected = cause }

// Repeat makes the Tracker adapt the problem and take the step again, no shorter.
func (st *Step) Repeat() { st.repeat = true }

// Limit keeps the next step from being much longer than h.
func (st *Step) Limit(h float64) {
	if h < st.limit {
		st.limit = h
	}
}

// At returns the point at s. Its Tangent may be nil.
func (st *Step) At(s float64) (Point, error) {
	switch s {
	case 0:
		return st.From, nil
	case st.Length:
		return st.To, nil
	}
	if pt, ok := st.known[s]; ok {
		return pt, nil
	}
	p := st.From.Problem
	if st.nodes != nil {
		return st.interpolate(st.nodes, s), nil
	}
	guess := st.arc.at(s)
	u := slices.Clone(guess)
	if err := correct(p, u, st.From.Tangent); err != nil {
		return Point{}, err
	}
	if Distance(p, u, guess) > maxDrift*st.Length+cornerZone {
		return Point{}, errSharp
	}
	st.known[s] = Point{Problem: p, U: u}
	return st.known[s], nil
}

// Estimate returns the unknown i at s by cubic interpolation, without solving for it.
func (st *Step) Estimate(i int, s float64) float64 { return st.arc.component(i, s) }

// Oriented returns the point at s with its Tangent.
func (st *Step) Oriented(s float64) (Point, error) {
	pt, err := st.At(s)
	if err != nil || pt.Tangent != nil {
		return pt, err
	}
	if pt.Tangent, err = tangent(pt.Problem, pt.U, st.From.Tangent); err == nil {
		st.known[s] = pt
	}
	return pt, err
}

// Bridge prepares the step for another curve that crosses it near s, where
// Newton's method is singular and would amplify every error. From then on,
// points are interpolated from solutions that keep clear of s.
//
// It returns ErrGap unless those lie on one smooth curve to within tol. Then the
// step is too long, or the curves only come close and it has jumped between them.
func (st *Step) Bridge(s, tol float64) error {
	// The nodes are n+1 Chebyshev points, less the inner one nearest to s. Their
	// error falls as Length^n, and each costs a correction.
	const n = 7
	nodes := make([]float64, n+1)
	nearest := 1
	for k := range nodes {
		nodes[k] = st.Length * (1 - math.Cos(math.Pi*float64(k)/n)) / 2
		if k > 1 && k < n && math.Abs(nodes[k]-s) < math.Abs(nodes[nearest]-s) {
			nearest = k
		}
	}
	nodes = slices.Delete(nodes, nearest, nearest+1)
	st.nodes = nil
	clear(st.known)
	for _, x := range nodes {
		if _, err := st.At(x); err != nil {
			return ErrGap
		}
	}
	for x := range st.known {
		pt := st.known[x]
		pt.Tangent = st.interpolate(nodes, x).Tangent
		st.known[x] = pt
	}
	st.nodes = nodes
	_, other, _ := st.Anchor(s)
	if st.gap = Distance(st.From.Problem, other.U, st.interpolate(nodes, s).U); !(st.gap <= tol) {
		return ErrGap
	}
	return nil
}

// Gap returns the estimated error of the points on a bridge.
func (st *Step) Gap() float64 { return st.gap }

// Bridged reports whether Bridge has been called.
func (st *Step) Bridged() bool { return st.nodes != nil }

// Anchor returns a place near s whose point was solved for and not interpolated,
// and a second opinion on the point at s that shows the error of interpolation.
// Without a bridge these are s and its point.
func (st *Step) Anchor(s float64) (solved float64, other Point, err error) {
	if st.nodes == nil {
		other, err = st.At(s)
		return s, other, err
	}
	// The second nearest inner node is well away from a singular point at s.
	inner := slices.Clone(st.nodes[1 : len(st.nodes)-1])
	slices.SortFunc(inner, func(a, b float64) int { return int(math.Copysign(1, math.Abs(a-s)-math.Abs(b-s))) })
	fewer := slices.DeleteFunc(slices.Clone(st.nodes), func(x float64) bool { return x == inner[0] })
	return inner[1], st.interpolate(fewer, s), nil
}

// interpolate evaluates at s the polynomial through the points at the nodes.
func (st *Step) interpolate(nodes []float64, s float64) Point {
	p, origin := st.From.Problem, st.From.U
	u, d := slices.Clone(origin), make([]float64, len(origin))
	for _, x := range nodes {
		l, slope := 1.0, 0.0 // the Lagrange polynomial of x, and its derivative
		for _, y := range nodes {
			if y != x {
				l, slope = l*(s-y)/(x-y), (slope*(s-y)+l)/(x-y)
			}
		}
		node, _ := st.At(x) // known since Bridge
		for i, v := range node.U {
			u[i] += l * (v - origin[i])
			d[i] += slope * (v - origin[i])
		}
	}
	return Point{Problem: p, U: u, Tangent: unit(p, d)}
}
