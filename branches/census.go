package branches

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/planar"
)

// divide returns the faces between the curves, and a place in each that is on a line
// along the first axis. If mayRule, it adds to the grid what lines that takes.
func (s *survey) divide(mayRule bool) (*planar.Map, map[int][2]float64) {
	var outlines [][]planar.Point
	for _, b := range s.curves {
		var line []planar.Point
		for i, at := range b.outline {
			// Where other roots are unstable, no equilibrium gains or loses its stability.
			if s.periodic || slices.ContainsFunc(b.outline[max(0, i-2):min(i+3, len(b.outline))], func(at station) bool { return !at.inner }) {
				line = append(line, b.square(at.at))
			} else if line != nil {
				outlines, line = append(outlines, line), nil
			}
		}
		outlines = append(outlines, line)
	}
	m, places := planar.Divide(outlines), map[int][2]float64{}
	centres, clearances, faces := make([]planar.Point, m.Len()), make([]float64, m.Len()), make([]int, m.Len())
	for face := range faces {
		faces[face] = face
		centres[face], clearances[face] = m.Centre(face)
	}
	// The lines through the smallest faces serve the larger ones too.
	slices.SortStableFunc(faces, func(a, b int) int { return int(math.Copysign(1, clearances[a]-clearances[b])) })
	for _, face := range faces {
		best := min(clearances[face]/4, 10*slimmest)
		if clearances[face] < slimmest {
			continue
		}
		for _, y := range s.grid[1] {
			if p, clearance := m.Inside(face, (y-s.Second.Low)/(s.Second.High-s.Second.Low)); clearance > best {
				best, places[face] = clearance, [2]float64{s.point(p)[0], y}
			}
		}
		if _, ok := places[face]; !ok && mayRule {
			places[face] = s.point(centres[face])
			s.rule(1, places[face][1])
		}
	}
	return m, places
}

// audit warns of each face whose lines disagree on its census: a curve, or a part of a line, is missing.
func (s *survey) audit(m *planar.Map, census map[int]Census) {
	for face := range m.Len() {
		for _, y := range s.grid[1] {
			p, clearance := m.Inside(face, (y-s.Second.Low)/(s.Second.High-s.Second.Low))
			want, ok := census[face]
			if !ok || clearance < 30*slimmest {
				continue
			}
			// Among equilibria, only the curves that bound stability were drawn.
			if got := s.probe([2]float64{s.point(p)[0], y}).Census; got.Stable != want.Stable || s.periodic && got != want {
				s.warn("the counts of solutions disagree within the region round %.6g, so a curve or a branch is missing there", s.point(p))
				break
			}
		}
	}
}

// probe counts the solutions at a point of a line along the first axis.
func (s *survey) probe(at [2]float64) (p Probe) {
	for _, b := range s.lines[0] {
		if len(b.Points) == 0 || b.Points[0].Parameters[s.Second.Parameter] != at[1] {
			continue
		}
		// At the upper bound, the branch is counted from below.
		beyond := func(p Point) bool {
			return p.Parameters[s.Vary.Parameter] > at[0] || p.Parameters[s.Vary.Parameter] == s.Vary.High
		}
		for i := 1; i < len(b.Points); i++ {
			if beyond(b.Points[i-1]) == beyond(b.Points[i]) {
				continue
			}
			// A bifurcation leaves its critical values out of its own count.
			values := max(b.Points[i-1].Unstable, b.Points[i].Unstable)
			if p.Stable+p.Unstable == 0 || values < p.Values {
				p.Values = values
			}
			if values == 0 {
				p.Stable++
			} else {
				p.Unstable++
			}
		}
	}
	return p
}
