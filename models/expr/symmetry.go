package expr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

const (
	// maxSearched is the number of variables up to which every pair is tried. The work grows as its sixth power.
	maxSearched = 12
	// nullRounding is the singular value, of columns of unit length, that is rounding.
	nullRounding = 1e-11
	// maxDenominator bounds that of the ratio of two rates, or of two frequencies of a forcing.
	maxDenominator = 24
	// ratioRounding is the relative error of such a ratio that is written with nine digits.
	ratioRounding = 1e-8
	// magnifiedRounding is what a variable in a large unit may make of a rate that is zero. Such a rate is first left out.
	magnifiedRounding = 1e-4
	// trialAngle is no simple part of a turn.
	trialAngle = math.Phi
)

// Symmetries returns independent rotations and shifts that map the solutions of sys to solutions, at all values
// of its parameters. In a network, they move all nodes alike. It returns nil for a system that this package has not compiled.
func Symmetries(sys models.System) []models.Symmetry {
	q, err := equationsOf(sys)
	if err != nil {
		return nil
	}
	return q.symmetries()
}

func (q *equations) symmetries() (found []models.Symmetry) {
	t := q.newTrial(q.excesses()...)
	broken := func(s models.Symmetry) bool {
		// A rate and a residual may turn into each other, but the equations do not.
		unlike := func(turn models.Turn) bool { return q.algebraic(turn.Re) != q.algebraic(turn.Im) }
		// The auxiliary variables follow from the others, so only rounding can let them move alone.
		own := slices.ContainsFunc(s.Turns, func(turn models.Turn) bool { return turn.Re < q.declared }) ||
			slices.ContainsFunc(s.Shift[:min(len(s.Shift), q.declared)], func(rate float64) bool { return rate != 0 })
		return !own || slices.ContainsFunc(s.Turns, unlike) || !t.keeps(&s, trialAngle)
	}
	if q.own() <= maxSearched {
		found = q.generators(broken)
	}
	if len(found) == 0 { // also where units that are many decades apart have drowned the search in rounding
		found = append([]models.Symmetry(nil), slices.DeleteFunc(q.usualSymmetries(), broken)...)
	}
	return found
}

// usualSymmetries returns those that a large system may be expected to have: all its angles and complex variables turn alike,
// or else each variable with the next.
func (q *equations) usualSymmetries() []models.Symmetry {
	var declared, neighbours models.Symmetry
	for _, pair := range q.complexPairs {
		declared.Turns = append(declared.Turns, models.Turn{Re: pair[0], Im: pair[1], Rate: 1})
	}
	if angles := q.angles(); angles != nil && slices.Max(angles[:q.own()]) > 0 {
		declared.Shift = floats.ScaleTo(make([]float64, q.own()), 1/(2*math.Pi), angles[:q.own()])
	}
	if declared.Turns != nil || declared.Shift != nil {
		return []models.Symmetry{declared}
	}
	for v := 1; v < q.own(); v += 2 {
		neighbours.Turns = append(neighbours.Turns, models.Turn{Re: v - 1, Im: v, Rate: 1})
	}
	all := models.Symmetry{Shift: slices.Repeat([]float64{1}, q.own())}
	if neighbours.Turns == nil {
		return []models.Symmetry{all}
	}
	return []models.Symmetry{neighbours, all}
}

// generators returns a basis of the motions ξ(x) = A x + b for which Df(u) ξ(u) = A f(u) at irregular states,
// and which keep the delays and the totals. A is a sum of turns of pairs. The equations are linear in their rates, and in b.
// Those that are broken away from these states are left out.
func (q *equations) generators(broken func(models.Symmetry) bool) (found []models.Symmetry) {
	n := q.own()
	var pairs [][2]int // a shift is the pair of a variable with itself
	for gap := 1; gap <= n; gap++ {
		for v := 0; v+gap%n < n; v++ {
			pairs = append(pairs, [2]int{v, v + gap%n})
		}
	}
	outputs := slices.Concat(q.sampled()[:n], q.delays(), q.excesses())
	image := q.substitute(outputs, func(v vertex) ref {
		if v.op == opSum {
			return q.mul(q.constant(irregular(0, opSum, 0)), v.a)
		}
		return q.intern(v)
	})
	for i, r := range outputs {
		outputs[i] = image[r]
	}
	order, d, roots := q.needed(outputs, false), make([]ref, len(q.vertices)), slices.Clone(outputs)
	var leaves []vertex
	for _, r := range order {
		if v := q.vertices[r]; v.op.input() && int(v.index) < n {
			q.differentiate(d, order, r)
			leaves = append(leaves, v)
			for _, y := range outputs {
				roots = append(roots, d[y])
			}
		}
	}

	var rows []float64
	order, x := q.needed(roots, false), make([]float64, len(q.vertices))
	for k := range len(pairs) + 2 {
		value := func(v vertex, index int) float64 { return irregular(k, v.op, (n+1)*int(v.a)+index) }
		q.evaluate(x, order, func(_ ref, v vertex) float64 { return value(v, int(v.index)) })
		for i := range outputs {
			row, size := make([]float64, len(pairs)), math.Abs(x[outputs[i]])
			add := func(variable int, weight float64, of func(int) float64) {
				for j, pair := range pairs {
					switch {
					case pair == [2]int{variable, variable}:
						row[j] += weight * of(-1)
					case variable == pair[0]:
						row[j] -= weight * of(pair[1])
					case variable == pair[1]:
						row[j] += weight * of(pair[0])
					}
				}
			}
			for l, leaf := range leaves {
				slope := x[roots[(l+1)*len(outputs)+i]]
				size += math.Abs(slope)
				add(int(leaf.index), slope, func(v int) float64 {
					if v < 0 {
						return 1
					}
					return value(leaf, v)
				})
			}
			add(i, -1, func(v int) float64 {
				if v < 0 {
					return 0
				}
				return x[outputs[v]]
			})
			if floats.Scale(1/max(size, floats.Norm(row, math.Inf(1))), row); linalg.Finite(floats.Sum(row)) {
				rows = append(rows, row...)
			}
		}
	}
	for _, rates := range nullSpace(rows, len(pairs)) {
		for _, least := range [2]float64{magnifiedRounding, ratioRounding} {
			if s, ok := symmetryOf(pairs, rates, n, least); ok && !broken(s) {
				found = append(found, s)
				break
			}
		}
	}
	return found
}

// nullSpace returns a basis of that of a matrix whose rows have n elements of up to 1. Each vector has a 1 where the others have a 0.
func nullSpace(rows []float64, n int) (basis [][]float64) {
	pivots, next := slices.Repeat([]int{-1}, n), 0 // the row of each column's
	row := func(i int) []float64 { return rows[i*n:][:n] }
	for m := len(rows) / n; next < m; next++ { // Gauss-Jordan, with complete pivoting
		best := next * n
		for k := best; k < len(rows); k++ {
			if math.Abs(rows[k]) > math.Abs(rows[best]) {
				best = k
			}
		}
		if !(math.Abs(rows[best]) > nullRounding) {
			break
		}
		pivot, j := floats.ScaleTo(make([]float64, n), 1/rows[best], row(best/n)), best%n
		copy(row(best/n), row(next))
		for i := range m {
			floats.AddScaled(row(i), -row(i)[j], pivot)
		}
		copy(row(next), pivot)
		pivots[j] = next
	}
	for free := range pivots {
		if pivots[free] >= 0 {
			continue
		}
		x := make([]float64, n)
		for j, i := range pivots {
			if i >= 0 {
				x[j] = -row(i)[free]
			}
		}
		x[free], basis = 1, append(basis, x)
	}
	return basis
}

// symmetryOf returns the motion with the given rates, unless two of its pairs overlap. Its first rate is positive, and
// those of its turns are the least whole numbers. A rate of up to the share least of the largest is zero.
func symmetryOf(pairs [][2]int, rates []float64, n int, least float64) (s models.Symmetry, ok bool) {
	largest := floats.Norm(rates, math.Inf(1))
	first := rates[slices.IndexFunc(rates, func(x float64) bool { return math.Abs(x) > least*largest })]
	taken, multiple := make([]bool, n), 1
	for j, pair := range pairs {
		if math.Abs(rates[j]) <= least*largest {
			continue
		}
		rate := rates[j] / first
		above, below, rational := simpleRatio(rate)
		if rational {
			rate = float64(above) / float64(below)
		}
		switch {
		case taken[pair[0]] || taken[pair[1]]:
			return s, false
		case pair[0] == pair[1]:
			s.Shift = append(s.Shift, make([]float64, n-len(s.Shift))...)
			s.Shift[pair[0]] = rate
		default:
			s.Turns = append(s.Turns, models.Turn{Re: pair[0], Im: pair[1], Rate: rate})
			multiple *= below / scalar.GCD(multiple, below)
		}
		taken[pair[0]], taken[pair[1]] = true, true
	}
	for k := range s.Turns {
		s.Turns[k].Rate *= float64(multiple)
	}
	floats.Scale(float64(multiple), s.Shift)
	return s, true
}

// simpleRatio returns x in lowest terms, if it has small ones; and otherwise with the denominator 1.
func simpleRatio(x float64) (above, below int, ok bool) {
	for below = 1; below <= maxDenominator; below++ {
		if whole := math.Round(x * float64(below)); math.Abs(whole-x*float64(below)) <= ratioRounding*min(math.Abs(whole), maxDenominator) {
			return int(whole), below, true
		}
	}
	return 0, 1, false
}
