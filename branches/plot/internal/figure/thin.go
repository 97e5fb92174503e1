package figure

import "gonum.org/v1/plot/vg"

// simplify returns the points of a line that keep it within a tolerance, by Douglas and
// Peucker's method. It takes a long line in stretches, since the method can be quadratic.
func simplify(line []vg.Point, tolerance vg.Length) []vg.Point {
	const stretch = 256
	kept := []vg.Point{line[0]}
	var split func(part []vg.Point)
	split = func(part []vg.Point) {
		a, b := part[0], part[len(part)-1]
		worst, at := tolerance, 0
		for i := 1; i < len(part)-1; i++ {
			if d := distance(part[i], a, b); d > worst {
				worst, at = d, i
			}
		}
		if at == 0 {
			kept = append(kept, b)
			return
		}
		split(part[:at+1])
		split(part[at:])
	}
	for i := 0; i < len(line)-1; i += stretch {
		split(line[i:min(i+stretch+1, len(line))])
	}
	return kept
}

// distance returns that of p from the segment ab.
func distance(p, a, b vg.Point) vg.Length {
	d := b.Sub(a)
	if d.Dot(d) == 0 {
		return norm(p.Sub(a))
	}
	return norm(p.Sub(between(a, b, max(0, min(1, p.Sub(a).Dot(d)/d.Dot(d))))))
}

// envelope returns, of a line whose x ascends, its ends and the highest and the lowest point
// in each column. The columns are narrower than a pen, so the same area is inked.
func envelope(line []vg.Point) []vg.Point {
	const column = 0.35
	kept := []vg.Point{line[0]}
	for i := 0; i < len(line); {
		low, high := i, i
		for edge := line[i].X + column; i < len(line) && line[i].X <= edge; i++ {
			if line[i].Y < line[low].Y {
				low = i
			}
			if line[i].Y > line[high].Y {
				high = i
			}
		}
		kept = append(kept, line[min(low, high)], line[max(low, high)])
	}
	return append(kept, line[len(line)-1])
}

// fresh returns the stretches of the lines that add to their own ink in a frame. A run that has
// settled on an orbit thus costs one lap.
func fresh(lines [][]vg.Point, frame vg.Rectangle) (kept [][]vg.Point) {
	const stride = 8 // points that are kept or dropped together, so that what is kept is not in crumbs
	inked := newInk(frame, 0.4)
	for _, line := range lines {
		open := false
		for i := 0; i < len(line)-1; i += stride {
			part := line[i:min(i+stride+1, len(line))]
			switch adds := inked.line(part); {
			case adds && open:
				kept[len(kept)-1] = append(kept[len(kept)-1], part[1:]...)
			case adds:
				kept, open = append(kept, part[:len(part):len(part)]), true
			default:
				open = false
			}
		}
	}
	return kept
}
