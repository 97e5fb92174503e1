package quadrature

import (
	"math"
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
)

const (
	// cells of a panel each hold a polynomial with cellOrder coefficients, which is as accurate as the series and far quicker.
	cells, cellOrder = 16, 8
	// lumped is the number of nodes that stand for a run of panels at an end.
	lumped = 8
)

// tables serve the rules of a Density.
type tables struct {
	cells         [][cellOrder]float64 // by ascending powers of x in [-1/2, 1/2]
	rates, smooth []float64            // by panel: the cells in a unit of time, and see Smooth
	hard          []bool               // by panel: the density is not smooth at its lower edge

	// head[i] are the weights of the Gauss points of the panels up to i together, and foot[i] of those from i on.
	head, foot [][lumped]float64
}

// synthesis holds each Legendre polynomial on each cell.
var synthesis = sync.OnceValue(func() *[order][cells * cellOrder]float64 {
	rows := new([order][cells * cellOrder]float64)
	// Each is truncated in Chebyshev polynomials, by interpolation.
	var lu linalg.LU[float64]
	var x [cellOrder]float64
	vandermonde := lu.Reset(cellOrder)
	for j := range x {
		x[j] = math.Cos(math.Pi*(float64(j)+0.5)/cellOrder) / 2
		for k, power := 0, 1.0; k < cellOrder; k, power = k+1, power*x[j] {
			vandermonde[j*cellOrder+k] = power
		}
	}
	lu.Factor()
	for n := range rows {
		var p panel
		p.c[n] = 1
		for cell := range cells {
			c := rows[n][cell*cellOrder:][:cellOrder]
			for j := range x {
				c[j] = p.at((float64(2*cell+1)+2*x[j])/cells - 1)
			}
			lu.Solve(c)
		}
	}
	return rows
})

func (d *Density) tabulate() {
	// A panel is compared with the next a little beyond its edge, which magnifies its error some hundred times.
	const overlap, mismatch = 0.05, 1e4 * tolerance
	// It counts as longer, up to mostSmooth times, for as long as its terms that six Gauss points miss would stay below smoothError.
	const mostSmooth, smoothError = 4, 1e-10
	t, n := &d.tables, len(d.panels)
	t.cells, t.hard = make([][cellOrder]float64, n*cells), make([]bool, n)
	rows := synthesis()
	for i := range d.panels {
		p := &d.panels[i]
		t.rates, t.smooth = append(t.rates, cells/p.width()), append(t.smooth, p.width())
		if rough := (math.Abs(p.c[12]) + math.Abs(p.c[13])) * p.width(); rough < smoothError*d.Size && rough > 0 {
			t.smooth[i] *= min(mostSmooth, math.Pow(smoothError*d.Size/rough, 1./12))
		}
		var all [cells * cellOrder]float64
		for k, c := range p.c {
			linalg.Axpy(all[:], c, rows[k][:])
		}
		for cell := range cells {
			copy(t.cells[i*cells+cell][:], all[cell*cellOrder:])
		}
		if i > 0 {
			q := &d.panels[i-1]
			h := min(p.width(), q.width())
			t.hard[i] = math.Abs(q.at(1+2*overlap*h/q.width())-p.at(2*overlap*h/p.width()-1))*h > mismatch*d.Size
		}
	}
	if n > 1 && !d.guide {
		t.head, t.foot = d.lump(0, 1), d.lump(n-1, -1)
	}
}

// lump returns the weights for the runs of panels that begin with the given one, and go on in steps of ±1.
func (d *Density) lump(first, step int) [][lumped]float64 {
	weights, few, many := make([][lumped]float64, len(d.panels)), gauss()[lumped], gauss()[order]
	basis := NewLagrange(few.x)
	lo, hi := d.panels[first].lo, d.panels[first].hi
	for i := first; 0 <= i && i < len(d.panels); i += step {
		p, oldLo, oldHi := &d.panels[i], lo, hi
		lo, hi = min(lo, p.lo), max(hi, p.hi)
		add := func(from, to, x, w float64) { // shares w among the Lagrange polynomials
			x = (2*(from-lo)+(1+x)*(to-from))/(hi-lo) - 1
			var l [lumped]float64
			basis.At(l[:], x, w)
			for j, share := range l {
				weights[i][j] += share
			}
		}
		for j := 0; j < lumped && i != first; j++ {
			add(oldLo, oldHi, few.x[j], weights[i-step][j])
		}
		for j, x := range many.x {
			add(p.lo, p.hi, x, many.w[j]*p.at(x)*p.width()/2)
		}
	}
	return weights
}

// At stores the density at each delay s, which must be in its Support, in k. The two may be the same.
// It is quickest if each delay is near the last.
func (d *Density) At(k, s []float64) {
	if len(d.panels) == 0 {
		clear(k)
		return
	}
	d.once.Do(d.tabulate)
	if len(s) == 0 {
		return
	}
	for i, j, last := d.find(s[0]), 0, len(d.panels)-1; j < len(s); {
		for i > 0 && s[j] < d.panels[i].lo {
			i--
		}
		for i < last && s[j] > d.panels[i].hi {
			i++
		}
		done := inCells(k[j:], s[j:], (*[cells][cellOrder]float64)(d.tables.cells[i*cells:]), d.panels[i].lo, d.tables.rates[i])
		if done == 0 { // it is just outside, by rounding
			k[j], done = d.panels[i].at(max(-1, min(1, 2*(s[j]-d.panels[i].lo)/d.panels[i].width()-1))), 1
		}
		j += done
	}
}

// Adding rounder takes a number to a whole one, which is then in the last bits. A conversion there and back would take twice as long.
const rounder = 0x1.8p52

// inCellsGo is inCells. On amd64 it has a twin in AVX2 assembly.
func inCellsGo(k, s []float64, table *[cells][cellOrder]float64, lo, rate float64) int {
	k = k[:len(s)]
	for j, at := range s {
		x := (at-lo)*rate - 0.5
		whole := x + rounder
		cell := math.Float64bits(whole) - math.Float64bits(rounder)
		if cell >= cells {
			return j
		}
		c := &table[cell]
		x -= whole - rounder
		square := x * x
		k[j] = (c[0] + c[1]*x) + square*((c[2]+c[3]*x)+square*((c[4]+c[5]*x)+square*(c[6]+c[7]*x)))
	}
	return len(s)
}

// Smooth returns the length over which the density is a polynomial of moderate degree, anywhere from lo to hi.
// That is 0 if they are not within the Support, or have a jump or a kink between them.
func (d *Density) Smooth(lo, hi float64) float64 {
	if first, last := d.Support(); lo < first || hi > last || len(d.panels) == 0 {
		return 0
	}
	d.once.Do(d.tabulate)
	i := d.find(lo)
	length := d.tables.smooth[i]
	for i++; i < len(d.panels) && d.panels[i].lo < hi; i++ {
		if d.tables.hard[i] {
			return 0
		}
		length = min(length, d.tables.smooth[i])
	}
	return length
}

// Share returns the part of a Smooth length over which the given number of Gauss points integrate the density, times a function
// that is as smooth. Its coefficients on a panel fall as 6⁻ⁿ, and the error is then a tenth of the tolerance.
func Share(points int) float64 { return shares[min(points, order)] }

var shares = func() (shares [order + 1]float64) {
	for n := 1; n <= order; n++ {
		shares[n] = 6 * math.Pow(tolerance/10, 0.5/float64(n))
	}
	return shares
}()

// Rule appends to s and w the nodes and weights for ∫ k f from lo to hi, where f is smooth and has been resolved by
// a polynomial of the given degree. The nodes lie between the two, which need not be within the Support.
func (d *Density) Rule(s, w []float64, lo, hi float64, degree int) (nodes, weights []float64) {
	first, last := d.Support()
	if lo, hi = max(lo, first), min(hi, last); !(lo < hi) {
		return s, w
	}
	d.once.Do(d.tabulate)
	rules := gauss()
	run := func(from, to float64, lump *[lumped]float64) {
		for j, x := range rules[lumped].x {
			s, w = append(s, from+(1+x)*(to-from)/2), append(w, lump[j])
		}
	}
	i, end := d.find(lo), d.find(hi)
	if whole := end - 1; d.tables.head != nil && end > i+1 {
		if hi == last {
			whole = end
		}
		if lo == first {
			run(lo, d.panels[whole].hi, &d.tables.head[whole])
			i = whole + 1
		} else if hi == last {
			run(d.panels[i+1].lo, hi, &d.tables.foot[i+1])
			end = i
		}
	}
	for ; i <= end; i++ {
		p := &d.panels[i]
		from, to := max(lo, p.lo), min(hi, p.hi)
		if !(from < to) {
			continue
		}
		n := degree/2 + 1 // for f alone
		for k := 1; p.variation > 0; k++ {
			if to-from <= Share(k)*p.width() {
				n = min(max(k, n+(k-1)/2), order)
				break
			}
		}
		if d.guide {
			n = max(n, min(order, 2+int(order*math.Sqrt((to-from)/p.width()))))
		}
		at := len(s)
		for _, x := range rules[n].x {
			s, w = append(s, from+(1+x)*(to-from)/2), append(w, 0)
		}
		d.At(w[at:], s[at:])
		for j, weight := range rules[n].w {
			w[at+j] *= weight * (to - from) / 2
		}
	}
	return s, w
}

// Rough returns the delay beyond which d is smooth over each octave, but for the given share of its Size.
func (d *Density) Rough(share float64) float64 {
	// narrow is the width of a panel, over the delay, that shows a feature which an octave does not resolve.
	const narrow = 0.24
	d.once.Do(d.tabulate)
	for i := len(d.panels) - 1; i >= 0; i-- {
		switch p := &d.panels[i]; {
		case i == len(d.panels)-1 && math.Abs(p.last)*p.width() > share*d.Size, p.width() < narrow*p.lo && p.size > share*d.Size:
			return p.hi
		case i == 0 || d.tables.hard[i] && p.size+d.panels[i-1].size > share*d.Size:
			return p.lo
		}
	}
	return 0
}
