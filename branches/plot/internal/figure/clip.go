package figure

import "gonum.org/v1/plot/vg"

// depths returns how far p lies inside each of the four sides of r.
func depths(r vg.Rectangle, p vg.Point) [4]vg.Length {
	return [4]vg.Length{p.X - r.Min.X, r.Max.X - p.X, p.Y - r.Min.Y, r.Max.Y - p.Y}
}

// clipLine returns the stretches of a line that lie in r, by Liang and Barsky's method.
func clipLine(line []vg.Point, r vg.Rectangle) (inside [][]vg.Point) {
	open := false
	for i := 1; i < len(line); i++ {
		a, b := line[i-1], line[i]
		var enter, leave vg.Length = 0, 1
		db := depths(r, b)
		for side, da := range depths(r, a) {
			switch db := db[side]; {
			case da < 0 && db < 0:
				leave = -1
			case da < 0:
				enter = max(enter, da/(da-db))
			case db < 0:
				leave = min(leave, da/(da-db))
			}
		}
		if enter > leave {
			open = false
			continue
		}
		if !open {
			inside = append(inside, []vg.Point{between(a, b, enter)})
		}
		inside[len(inside)-1] = append(inside[len(inside)-1], between(a, b, leave))
		open = holds(r, b)
	}
	return inside
}

// clipRing returns the part of a polygon that lies in r, by Sutherland and Hodgman's method.
func clipRing(ring []vg.Point, r vg.Rectangle) []vg.Point {
	for side := range 4 {
		var inside []vg.Point
		for i, b := range ring {
			a := ring[(i+len(ring)-1)%len(ring)]
			da, db := depths(r, a)[side], depths(r, b)[side]
			if (da < 0) != (db < 0) {
				inside = append(inside, between(a, b, da/(da-db)))
			}
			if db >= 0 {
				inside = append(inside, b)
			}
		}
		ring = inside
	}
	return ring
}
