package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// ink records which cells of a frame have been drawn on.
type ink struct {
	frame         vg.Rectangle
	cell          vg.Length
	columns, rows int
	taken         []bool
}

func newInk(frame vg.Rectangle, cell vg.Length) *ink {
	k := &ink{frame: frame, cell: cell, columns: int(frame.Size().X/cell) + 1, rows: int(frame.Size().Y/cell) + 1}
	k.taken = make([]bool, k.columns*k.rows)
	return k
}

// at returns the cell that is nearest to p.
func (k *ink) at(p vg.Point) (column, row int) {
	p = p.Sub(k.frame.Min).Scale(1 / k.cell)
	return max(0, min(int(p.X), k.columns-1)), max(0, min(int(p.Y), k.rows-1))
}

// line takes the cells along a line, and reports whether any was free.
func (k *ink) line(line []vg.Point) (added bool) {
	for i := 1; i < len(line); i++ {
		n := math.Ceil(float64(norm(line[i].Sub(line[i-1]))/k.cell)) + 1
		for j := 0.0; j <= n; j++ {
			column, row := k.at(between(line[i-1], line[i], vg.Length(j/n)))
			cell := &k.taken[row*k.columns+column]
			added, *cell = added || !*cell, true
		}
	}
	return added
}

// cells calls f with each row of the cells that r touches, until it returns false.
func (k *ink) cells(r vg.Rectangle, f func([]bool) bool) bool {
	left, top := k.at(r.Min)
	right, bottom := k.at(r.Max)
	for row := top; row <= bottom; row++ {
		if !f(k.taken[row*k.columns:][left : right+1]) {
			return false
		}
	}
	return true
}

func (k *ink) take(r vg.Rectangle) {
	k.cells(r, func(row []bool) bool {
		for i := range row {
			row[i] = true
		}
		return true
	})
}

// free reports whether r lies in the frame, clear of all ink.
func (k *ink) free(r vg.Rectangle) bool {
	return holds(k.frame, r.Min) && holds(k.frame, r.Max) && k.cells(r, func(row []bool) bool { return !slices.Contains(row, true) })
}
