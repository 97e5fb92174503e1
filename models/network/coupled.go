package network

import (
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// coupled is the function f(u_c, s_c) of all the cells of a composite.
//
// It calls g once for all links and f once for all cells, on batches that hold
// n points of the first link or cell, then n of the second, and so on.
//
// Its entries are perCell slots for each cell, the derivatives by the cell's own
// inputs, and then perLink slots for each link, those by the sender's inputs.
// They are kept apart even where the inputs coincide, because a mode weights them differently.
type coupled struct {
	f, g   models.Function
	cells  int
	shared int // the last outputs of f, which all cells have alike
	links  []link

	own    [][]int // own[i][c] is the input that is input i of f at cell c
	linked [][]int // linked[i][k] is the input that is input i of g at link k

	atCells, atLinks [][]float64 // the values that f and g take after their other inputs; see Network.tabulate
	echoes           []bool      // by input of g; see relay.Values
	echoSlots        []bool      // by slot of a link

	entries          []models.Entry
	perCell, perLink int
	direct           []product // entries of f by its own inputs
	products         []product

	workspaces sync.Pool
}

// A batch is taken in chunks of at most maxChunk points, and of fewer if a call
// of f or g would get more than maxBatch. That spreads the cost of a call, and
// keeps each row of its arguments within 64 kB.
const (
	maxChunk = 256
	maxBatch = 8192
)

func (c *coupled) Outputs() int            { return c.cells*(c.f.Outputs()-c.shared) + c.shared }
func (c *coupled) Entries() []models.Entry { return c.entries }

// output returns the one that is the k-th of a cell.
func (c *coupled) output(k, cell int) int { return place(k, cell, c.cells, c.f.Outputs()-c.shared) }

func (c *coupled) Eval(y, u [][]float64, p []float64) {
	c.chunks(y, u, func(w *workspace, lo int) {
		if len(c.links) > 0 {
			c.g.Eval(w.g.y, w.g.u, p)
		}
		c.sum(w.f.u[len(c.own):], w.g.y, w.n)
		c.f.Eval(w.f.y, w.f.u, p)
		c.scatter(y, w.f.y, lo, w.n)
	})
}

func (c *coupled) Jacobian(y, a, u [][]float64, p []float64) {
	c.chunks(y, u, func(w *workspace, lo int) {
		n := w.n
		if len(c.links) > 0 {
			c.g.Jacobian(w.g.y, w.g.a, w.g.u, p)
		}
		c.sum(w.f.u[len(c.own):], w.g.y, n)
		c.f.Jacobian(w.f.y, w.f.a, w.f.u, p)
		c.scatter(y, w.f.y, lo, n)

		for _, row := range a[:len(c.entries)] {
			clear(row[lo : lo+n])
		}
		for _, t := range c.products {
			for k, l := range c.links {
				e := l.receiver*c.perCell + t.slot
				if t.Input >= len(c.own) {
					e = c.cells*c.perCell + k*c.perLink + t.slot
				}
				addProduct(a[e][lo:lo+n], l.weight, w.f.a[t.f][l.receiver*n:], w.g.a[t.g][k*n:])
			}
		}
		for _, t := range c.direct {
			for cell := range c.cells {
				addScaled(a[cell*c.perCell+t.slot][lo:lo+n], 1, w.f.a[t.f][cell*n:])
			}
		}
	})
}

// Sensitivity computes f_p + f_s Σ weight g_p.
func (c *coupled) Sensitivity(dy, u [][]float64, p []float64, k int) {
	c.chunks(dy, u, func(w *workspace, lo int) {
		if len(c.links) > 0 {
			c.g.Eval(w.g.y, w.g.u, p)
		}
		c.sum(w.f.u[len(c.own):], w.g.y, w.n)
		if len(c.links) > 0 {
			c.g.Sensitivity(w.g.y, w.g.u, p, k)
		}
		c.sum(w.ds, w.g.y, w.n)
		chained := !allZero(w.ds) // most parameters are not in the link
		if chained {
			c.f.Jacobian(w.f.y, w.f.a, w.f.u, p)
		}
		c.f.Sensitivity(w.f.y, w.f.u, p, k)
		for e, at := range c.f.Entries() {
			if s := at.Input - len(c.own); chained && s >= 0 {
				addProduct(w.f.y[at.Output], 1, w.f.a[e], w.ds[s])
			}
		}
		c.scatter(dy, w.f.y, lo, w.n)
	})
}

// chunks calls do for each chunk of the batch, with the inputs of the cells and the links in place.
func (c *coupled) chunks(y, u [][]float64, do func(w *workspace, lo int)) {
	if len(y) == 0 {
		return
	}
	w, ok := c.workspaces.Get().(*workspace)
	if !ok {
		w = c.newWorkspace()
	}
	chunk := max(1, min(maxChunk, maxBatch/max(c.cells, len(c.links))))
	for lo, points := 0, len(y[0]); lo < points; lo += chunk {
		if n := min(chunk, points-lo); n != w.n {
			w.n = n
			resize(n*c.cells, w.f.u, w.f.y, w.f.a, w.ds)
			resize(n*len(c.links), w.g.u, w.g.y, w.g.a)
			spread(w.f.u[len(w.f.u)-len(c.atCells):], c.atCells, n)
			spread(w.g.u[len(c.linked):], c.atLinks, n)
		}
		c.gather(w.f.u, c.own, u, lo, w.n)
		c.gather(w.g.u, c.linked, u, lo, w.n)
		do(w, lo)
	}
	c.workspaces.Put(w)
}

// arguments are those of one call of a function.
type arguments struct{ u, y, a [][]float64 }

type workspace struct {
	n    int // points in the present chunk
	f, g arguments
	ds   [][]float64 // the sensitivity of the sums
}

func (c *coupled) newWorkspace() *workspace {
	rows := func(m int) [][]float64 { return make([][]float64, m) }
	return &workspace{
		f:  arguments{rows(len(c.own) + c.g.Outputs() + len(c.atCells)), rows(c.f.Outputs()), rows(len(c.f.Entries()))},
		g:  arguments{rows(len(c.linked) + len(c.atLinks)), rows(c.g.Outputs()), rows(len(c.g.Entries()))},
		ds: rows(c.g.Outputs()),
	}
}

func resize(n int, tables ...[][]float64) {
	for _, rows := range tables {
		linalg.Rows(rows, len(rows), n)
	}
}

// spread fills each row of dst with n copies of each of the values in turn.
func spread(dst, values [][]float64, n int) {
	for i, row := range values {
		for k, x := range row {
			for j := range n {
				dst[i][k*n+j] = x
			}
		}
	}
}

// gather fills dst[i] with n points from each of the inputs from[i].
func (c *coupled) gather(dst [][]float64, from [][]int, u [][]float64, lo, n int) {
	for i, inputs := range from {
		row := dst[i]
		for k, in := range inputs {
			switch {
			case in == models.Twist:
				for j := range n {
					row[k*n+j] = c.links[k].twist
				}
			case n == 1:
				row[k] = u[in][lo]
			default:
				copy(row[k*n:], u[in][lo:lo+n])
			}
		}
	}
}

// scatter copies the outputs of each cell to its rows of y.
func (c *coupled) scatter(y, outputs [][]float64, lo, n int) {
	for i, row := range outputs {
		for cell := range c.cells {
			if dst := y[c.output(i, cell)]; n == 1 {
				dst[lo] = row[cell]
			} else {
				copy(dst[lo:lo+n], row[cell*n:])
			}
		}
	}
}

// sum stores in s, for each cell, the weighted sum of g over the links into it.
func (c *coupled) sum(s, g [][]float64, n int) {
	for i, row := range s[:len(g)] {
		clear(row)
		for k, l := range c.links {
			addScaled(row[l.receiver*n:][:n], l.weight, g[i][k*n:])
		}
	}
}

func addScaled(dst []float64, weight float64, a []float64) {
	for k, x := range a[:len(dst)] {
		dst[k] += weight * x
	}
}

func addProduct(dst []float64, weight float64, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for k := range dst {
		dst[k] += weight * a[k] * b[k]
	}
}

func allZero(rows [][]float64) bool {
	for _, row := range rows {
		for _, x := range row {
			if x != 0 {
				return false
			}
		}
	}
	return true
}
