package chart

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/internal/planar"
)

// A line serves a face if it passes this far inside. It is checked against the others only where it is further still.
const lineClearance, auditClearance = 10 * slimmest, 30 * slimmest

// divide returns the faces between the curves, and a place in each that is on a line
// along the first axis. If mayAddLines, it adds to the grid what lines that takes.
func (g *grid) divide(mayAddLines bool) (*planar.Map, map[int][2]float64) {
	outlines := slices.Clone(g.limits)
	for _, b := range g.curves {
		var line []planar.Point
		for i, at := range b.Outline {
			// Where other roots are unstable, no equilibrium gains or loses its stability.
			if g.periodic || slices.ContainsFunc(b.Outline[max(0, i-2):min(i+3, len(b.Outline))], func(at branch.Vertex) bool { return !at.Inner }) {
				line = append(line, g.place(at.At))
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
		best := min(clearances[face]/4, lineClearance)
		if clearances[face] < slimmest {
			continue
		}
		for _, y := range g.values[1] {
			if p, clearance := m.Inside(face, g.square[1].fraction(y)); clearance > best {
				best, places[face] = clearance, [2]float64{g.point(p)[0], y}
			}
		}
		if _, ok := places[face]; !ok && mayAddLines {
			places[face] = g.point(centres[face])
			g.addLine(1, places[face][1])
		}
	}
	return m, places
}

// audit warns of each face whose lines disagree on its counts: a curve, or a part of a line, is missing.
func (g *grid) audit(m *planar.Map, counts map[int]Counts) {
	for face := range m.Len() {
		for _, y := range g.values[1] {
			p, clearance := m.Inside(face, g.square[1].fraction(y))
			want, ok := counts[face]
			if !ok || clearance < auditClearance {
				continue
			}
			// Among equilibria, only the curves that bound stability were drawn.
			if got := g.probe([2]float64{g.point(p)[0], y}).Counts; got.Stable != want.Stable || g.periodic && got != want {
				g.warn("the counts of solutions disagree within the region round %.6g, so a curve or a branch is missing there", g.point(p))
				break
			}
		}
	}
}

// probe counts the solutions at a point of a line along the first axis.
func (g *grid) probe(at [2]float64) (p Probe) {
	for _, b := range g.lines[0] {
		if len(b.Points) == 0 || b.Points[0].Parameters[g.Second.Parameter] != at[1] {
			continue
		}
		// At the upper bound, the branch is counted from below.
		beyond := func(p branch.Point) bool {
			return p.Parameters[g.Vary.Parameter] > at[0] || p.Parameters[g.Vary.Parameter] == g.Vary.High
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
