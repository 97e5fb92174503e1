package planar

import (
	"math"
	"slices"
)

// Map is the unit square, divided into faces.
type Map struct {
	vertices []Point
	faces    [][]edge // the edges that have each face on their left
}

// Divide returns the faces into which the lines cut the unit square.
func Divide(lines [][]Point) *Map {
	// left and up move a point off a vertex: by more than cellSize, and to a height
	// that no vertex is likely to share.
	const left, up = 10 * grain, grain / 7

	m := new(Map)
	var edges []edge
	m.vertices, edges = graph(segments(lines))
	// A walk goes anticlockwise round a face, and clockwise round what lies within one.
	var holes [][]edge
	var areas []float64
	for _, walk := range cycles(m.vertices, edges) {
		if area := m.area(walk); area > grain*grain {
			m.faces, areas = append(m.faces, walk), append(areas, area)
		} else {
			holes = append(holes, walk)
		}
	}
	outlines := slices.Clone(m.faces)
	for _, hole := range holes {
		// The face around it is the smallest that holds the place just left of it.
		p := m.vertices[slices.MinFunc(hole, func(a, b edge) int { return slices.Compare(m.vertices[a.from][:], m.vertices[b.from][:]) }).from]
		p[0], p[1] = p[0]-left, p[1]+up
		around := -1
		for k, outline := range outlines {
			if crossed, _ := slices.BinarySearch(m.crossings(outline, p[1]), p[0]); crossed%2 == 1 && (around < 0 || areas[k] < areas[around]) {
				around = k
			}
		}
		if around >= 0 {
			m.faces[around] = slices.Concat(m.faces[around], hole)
		}
	}
	return m
}

func (m *Map) area(walk []edge) (area float64) {
	origin := m.vertices[walk[0].from]
	for _, e := range walk {
		area += m.vertices[e.from].minus(origin).cross(m.vertices[e.to].minus(origin)) / 2
	}
	return area
}

// crossings returns in order the x at which the edges cross the height y.
func (m *Map) crossings(edges []edge, y float64) (xs []float64) {
	for _, e := range edges {
		if a, b := m.vertices[e.from], m.vertices[e.to]; (a[1] > y) != (b[1] > y) {
			xs = append(xs, a.to(b, (y-a[1])/(b[1]-a[1]))[0])
		}
	}
	slices.Sort(xs)
	return xs
}

// Len returns the number of faces.
func (m *Map) Len() int { return len(m.faces) }

// Inside returns a point of a face at the height y, and its distance from the
// face's edges. That is zero if the face does not reach that height.
func (m *Map) Inside(face int, y float64) (best Point, clearance float64) {
	for span := range slices.Chunk(m.crossings(m.faces[face], y), 2) {
		p, least := Point{(span[0] + span[len(span)-1]) / 2, y}, math.Inf(1)
		for _, e := range m.faces[face] {
			_, distance := Nearest(p, m.vertices[e.from], m.vertices[e.to])
			least = min(least, distance)
		}
		if least > clearance {
			best, clearance = p, least
		}
	}
	return best, clearance
}

// Centre returns a point well inside a face, and its distance from the face's edges.
func (m *Map) Centre(face int) (best Point, clearance float64) {
	const heights = 12 // any point well inside will do, so a coarse search is enough
	low, high := 1.0, 0.0
	for _, e := range m.faces[face] {
		low, high = min(low, m.vertices[e.from][1]), max(high, m.vertices[e.from][1])
	}
	for k := range heights {
		if p, distance := m.Inside(face, low+(high-low)*(float64(k)+0.5)/heights); distance > clearance {
			best, clearance = p, distance
		}
	}
	return best, clearance
}

// Merge returns the outlines of the union of the faces that have each label. They go
// anticlockwise, but clockwise round holes. A face with a negative label joins the
// neighbour with which it shares the longest border.
func (m *Map) Merge(labels []int) map[int][][]Point {
	left := map[edge]int{}
	for face, edges := range m.faces {
		for _, e := range edges {
			left[e] = face
		}
	}
	labels = slices.Clone(labels)
	for changed := true; changed; {
		changed = false
		for face, edges := range m.faces {
			if labels[face] >= 0 {
				continue
			}
			shared := map[int]float64{}
			for _, e := range edges {
				if other, ok := left[e.reversed()]; ok && other != face && labels[other] >= 0 {
					d := m.vertices[e.to].minus(m.vertices[e.from])
					if shared[labels[other]] += math.Hypot(d[0], d[1]); shared[labels[other]] > shared[labels[face]] {
						labels[face], changed = labels[other], true
					}
				}
			}
		}
	}
	borders := map[int][]edge{}
	for face, edges := range m.faces {
		for _, e := range edges {
			if other, ok := left[e.reversed()]; !ok || labels[other] != labels[face] {
				borders[labels[face]] = append(borders[labels[face]], e)
			}
		}
	}
	outlines := map[int][][]Point{}
	for label, edges := range borders {
		for _, walk := range cycles(m.vertices, edges) {
			ring := make([]Point, len(walk))
			for i, e := range walk {
				ring[i] = m.vertices[e.from]
			}
			outlines[label] = append(outlines[label], ring)
		}
	}
	return outlines
}
