package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// sparse is a vector. It lists the elements that are not zero, by ascending index. They are forms in the parameters.
type sparse []element

type element struct {
	index int
	value normal
}

func (v sparse) at(index int) normal {
	if k, ok := slices.BinarySearchFunc(v, index, func(e element, index int) int { return cmp.Compare(e.index, index) }); ok {
		return v[k].value
	}
	return nil
}

// eliminate returns v less the multiple of the pivot that takes away its element at an index.
func (n *normaliser) eliminate(v, pivot sparse, index int) (out sparse) {
	if v.at(index) == nil {
		return v
	}
	c := n.simplified(n.times(n.times(v.at(index), number(-1)), n.inverse(pivot.at(index))))
	for _, p := range pivot {
		for ; len(v) > 0 && v[0].index < p.index; v = v[1:] {
			out = append(out, v[0])
		}
		var old normal
		if len(v) > 0 && v[0].index == p.index {
			old, v = v[0].value, v[1:]
		}
		if p.index == index {
			continue
		}
		if sum := n.simplified(n.addTimes(old, c, p.value)); len(sum) > 0 {
			out = append(out, element{p.index, sum})
		}
	}
	n.spent += len(out) + len(v)
	return append(out, v...)
}

// kernel returns a basis of the w with Σ w_i rows[i] = 0, leaving out the rows that are not open.
// Each w is 1 at an index at which the others are 0.
func (n *normaliser) kernel(rows []sparse, columns int, open []bool) (basis []sparse) {
	waiting := make([][]sparse, columns+1) // by their first column; each is followed by its weights
	wait := func(v sparse) {
		if len(v) > 0 {
			c := min(v[0].index, columns)
			waiting[c] = append(waiting[c], v)
		}
	}
	for i, row := range rows {
		if open[i] {
			wait(append(slices.Clip(row), element{columns + i, number(1)}))
		}
	}
	for c := 0; c < columns && !n.exhausted(); c++ {
		// The simplest pivot keeps the formulas short, and the largest keeps their digits.
		slices.SortStableFunc(waiting[c], func(u, v sparse) int {
			p, q := u[0].value, v[0].value
			return cmp.Or(cmp.Compare(len(p), len(q)), cmp.Compare(math.Abs(q[0].coefficient), math.Abs(p[0].coefficient)), cmp.Compare(len(u), len(v)))
		})
		for k := 1; k < len(waiting[c]); k++ {
			wait(n.eliminate(waiting[c][k], waiting[c][0], c))
		}
	}
	for _, w := range waiting[columns] {
		for k := range w {
			w[k].index -= columns
		}
		basis = append(basis, w)
	}
	return basis
}

// maxRays bounds the search for moieties, whose number may grow exponentially.
const maxRays = 200

// moieties returns the combinations of a basis from kernel that have no negative weight and the fewest variables.
// It cuts the cone of the basis by one variable at a time: the method of double description.
func (n *normaliser) moieties(basis []sparse, variables int) []sparse {
	rays := slices.Clone(basis)
	for i := 0; i < variables && !n.exhausted(); i++ {
		var kept, negative []sparse
		for _, w := range rays {
			if n.sign(w.at(i)) < 0 {
				negative = append(negative, w)
			} else {
				kept = append(kept, w)
			}
		}
		for _, u := range slices.Clone(kept) {
			for _, w := range negative {
				if u.at(i) != nil && len(kept) < maxRays {
					kept = append(kept, n.eliminate(w, u, i))
				}
			}
		}
		rays = kept
	}
	return slices.DeleteFunc(rays, func(w sparse) bool { return len(w) == 0 })
}

// bySparsity orders vectors by their number of elements, and then by their indices.
func bySparsity(u, v sparse) int {
	return cmp.Or(cmp.Compare(len(u), len(v)), slices.CompareFunc(u, v, func(d, e element) int { return cmp.Compare(d.index, e.index) }))
}

// weightRounding is the error of a weight, relative to its size.
const weightRounding = 16 * linalg.Eps

// tidied returns a multiple of w as one would write it: without denominators, and with 1 as its least number.
func (n *normaliser) tidied(w sparse) (tidy sparse) {
	if rates := n.ofRates(w); 0 < len(rates) && len(rates) < len(w) { // the weights of the algebraic equations are not written
		unit := n.inverse(rates[0].value)
		for k := range rates {
			rates[k].value = n.simplified(n.times(rates[k].value, unit))
		}
		if tidy = n.tidied(rates); len(tidy) > 0 {
			factor := n.times(tidy[0].value, n.inverse(w.at(tidy[0].index)))
			for _, e := range w[len(rates):] {
				tidy = append(tidy, element{e.index, n.simplified(n.times(e.value, factor))})
			}
		}
		return tidy
	}
	values := make([]normal, len(w))
	for k, e := range w {
		values[k] = e.value
	}
	values, _ = n.primitive(values...)
	unit := math.Inf(1)
	for _, t := range slices.Concat(values...) {
		unit = min(unit, math.Abs(t.coefficient))
	}
	for k, value := range values {
		if value = n.times(value, number(n.sign(values[0])/unit)); len(value) == 0 {
			continue
		}
		for i := range value {
			t := &value[i]
			t.coefficient = shortest(t.coefficient, weightRounding*t.size)
		}
		tidy = append(tidy, element{w[k].index, value})
	}
	return tidy
}

// shortest returns the number of the fewest digits within a tolerance of x.
func shortest(x, tolerance float64) float64 {
	for digits := 1; digits < canonicalDigits; digits++ {
		if y := toDigits(x, digits); math.Abs(y-x) <= tolerance {
			return y
		}
	}
	return x
}
