package simulate

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/contin-dde/contin/internal/linalg"
)

// record holds the past inputs of an integral, from the history and from the steps alike, in pieces that resolve the integrand too.
// The steps alone need not do that, since the solution is smoother than the integrand is. The pieces are numbered from 0 at the start.
type record struct {
	pieces []piece // each with a quartic for each input at each node
	first  int     // the number of the oldest
	end    float64 // of the newest
	reach  float64 // the longest delay that has been read
	lost   bool    // pieces have been forgotten

	peak   []float64 // the largest size of each input at each node, and then of the integrand
	recent []float64 // the size of the integrand in the last piece that was made
}

func (r *record) piece(i int) *piece { return &r.pieces[i-r.first] }

// begin returns the time at which the piece i does, or the end.
func (r *record) begin(i int) float64 {
	if i == r.first+len(r.pieces) {
		return r.end
	}
	return r.piece(i).t
}

// find returns the number of the last piece that begins by the time t.
func (r *record) find(t float64) int {
	if t >= r.end {
		return r.first + len(r.pieces) - 1
	}
	return r.first - 1 + sort.Search(len(r.pieces), func(i int) bool { return r.pieces[i].t > t })
}

// bytes estimates those of the record and its moments.
func (g *integral) bytes() int {
	return len(g.pieces)*(40*g.term.Past*g.width+64) + len(g.moments.blocks)*(8*momentCount*g.width+64)
}

// extend appends the step that has been taken, which ends at the given time, and forgets what is no longer needed.
func (g *integral) extend(end float64) {
	// maxSplits places a few jumps of the integrand in a step. More are taken for its rounding.
	const maxSplits = 256

	splits := maxSplits
	g.pieces = g.resolve(g.pieces, g.end, end, false, &splits)
	g.end, g.age = end, g.age+1
	keep := end - g.reach
	if g.eq.varies { // as much as is kept for a discrete delay
		if keep = min(end-memoryRoom*g.reach, g.eq.past.pieces[0].t); g.eq.past.dropped == 0 {
			return
		}
	}
	for len(g.pieces) > 1 && g.pieces[1].t < keep {
		g.moments.forget(g.first)
		g.pieces, g.first, g.lost = g.pieces[1:], g.first+1, true
	}
}

// recall sees that the record reaches back to the time t.
func (g *integral) recall(t float64) error {
	// maxHistory bounds the pieces of a history to some seconds' work, and nearest is the first stretch of it, in units of the bulk.
	const maxHistory, nearest = 1 << 19, 1.0 / 16

	start := g.eq.past.start
	for to := g.begin(g.first); t < to; to = g.begin(g.first) {
		if g.lost {
			return errForgotten
		}
		// Each stretch is as long as its age. The last ends where the kernel does, as the history may have no value beyond.
		from := min(max(to-max(start-to, nearest*g.bulk), min(start-g.horizon, t)), math.Nextafter(to, math.Inf(-1)))
		left := maxHistory/g.width + maxJumps + g.first
		older := g.resolve(nil, from, to, true, &left)
		if left <= 0 {
			return fmt.Errorf("%s reads the history back to t = %.3g, and that has too much detail; let the history settle in the far past, "+
				"or give the integral a shorter bound", g.name(0), t)
		}
		for _, p := range older {
			if k := slices.IndexFunc(p.c, func(c quartic) bool { return !linalg.Finite(c.at(0.5)) }); k >= 0 {
				return fmt.Errorf("the history of %s is not finite near t = %.6g, where an integral reads it", g.eq.name(g.elements[k/g.width]+k%g.width), p.t)
			}
		}
		g.pieces, g.first = append(older, g.pieces...), g.first-len(older)
	}
	return nil
}

// resolve appends the pieces from one time to another, of the history or of the last step. It counts its splits down to 0 at most.
func (g *integral) resolve(pieces []piece, from, to float64, history bool, splits *int) []piece {
	// safety keeps the errors of many pieces, which may have one sign, within the tolerance.
	const safety = 0.1

	inside := 4 * linalg.Eps * max(math.Abs(from), math.Abs(to)) // keeps the samples on their side of a jump
	allowed, middle := safety*g.tolerance/g.share(g.end-to, to-from), (from+to)/2
	p, good := g.fit(from, to, inside, history, allowed)
	for k := 0; history && good && allowed < 1 && k < len(p.c); k++ { // a pulse may lie between the samples
		until, _ := g.eq.past.history[g.elements[k/g.width]+k%g.width].Resolve(from+inside, to)
		good = until >= to-inside
	}
	if good || to-from <= 4*inside || *splits <= 0 {
		return append(pieces, p)
	}
	*splits--
	return g.resolve(g.resolve(pieces, from, middle, history, splits), middle, to, history, splits)
}

// fit returns the piece from one time to another, and whether its inputs and its integrand are quartics to the given share of their peaks.
func (g *integral) fit(from, to, inside float64, history bool, allowed float64) (p piece, good bool) {
	// rounding is what the errors of its samples make of the error of a fit.
	const rounding = 64 * linalg.Eps

	p, past := piece{from, to - from, make([]quartic, g.term.Past*g.width)}, g.eq.past
	g.clearRule()
	for _, theta := range probeTimes {
		g.s = append(g.s, (g.tail[0]+g.tail[1])/2) // any delay that matters
		for j := range g.term.Past {
			v := g.elements[j]
			for i := range g.width {
				var x float64
				if history {
					x = past.history[v+i].At(min(max(from+theta*p.h, from+inside), to-inside))
				} else {
					step := &past.pieces[len(past.pieces)-1]
					x = step.c[v+i].at((from - step.t + theta*p.h) / step.h)
				}
				g.u[j] = append(g.u[j], x)
			}
		}
	}
	g.sample(true)
	good = true
	for k := range g.peak {
		j, i := k/g.width, k%g.width
		row, size, noise := g.g[0], 0.0, 0.0
		if j < g.term.Past {
			row = g.u[j]
		}
		var y [len(probeTimes)]float64
		for n := range y {
			y[n] = row[n*g.width+i]
			size = max(size, math.Abs(y[n]))
		}
		c := through(&y)
		if j < g.term.Past {
			p.c[k] = c
		} else {
			for e, by := range g.term.By {
				if term := math.Abs(g.g[1+e][i] * g.u[by][i]); linalg.Finite(term) {
					noise += term
				}
			}
		}
		if !linalg.Finite(size) { // which the integral reports, if it comes to read this
			continue
		}
		if j == g.term.Past && (!history || to == past.start) {
			g.recent[i] = size
		}
		g.peak[k] = max(g.peak[k], size)
		good = good && c.misses(&y, nodesOfQuartic) <= allowed*g.peak[k]+rounding*(size+noise)
	}
	return p, good
}
