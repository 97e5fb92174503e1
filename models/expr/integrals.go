package expr

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// integral is the first integral w·x + Σ rate ∫ shape(t - s) ds, over what is in transit and s from 0 to its lag.
type integral struct {
	weights   sparse
	transit   []passage
	exchanged bool // only its mean over the network is constant

	named     int    // its place among those that the user has named, or -1
	redundant int    // an equation that it implies
	reduced   sparse // the weights, less what makes them 0 at the redundant equations of earlier integrals
}

// finder builds a basis of the linear first integrals of some equations.
type finder struct {
	*normaliser
	field []normal
	basis []integral

	volume normal // in the values of a node: the factor on its equations under which they are being balanced
}

// findIntegrals returns a basis that has those of the named weights which are conserved and independent.
func (n *normaliser) findIntegrals(field []ref, named []sparse) []integral {
	plain, divided := finder{normaliser: n}, finder{normaliser: n}
	for _, r := range field {
		plain.field = append(plain.field, n.normalOf(r))
	}
	plain.find(named)

	// Division shows more cancellations, but takes apart the terms that were typed.
	changed := false
	for _, f := range plain.field {
		g := n.divided(f)
		divided.field = append(divided.field, g)
		changed = changed || !slices.EqualFunc(f, g, func(t, u term) bool { return compareFactors(t.monomial, u.monomial) == 0 })
	}
	if changed && !n.exhausted() {
		if divided.find(named); len(divided.basis) > len(plain.basis) {
			return divided.basis
		}
	}
	return plain.basis
}

// find prefers what a node conserves by itself, then weights that are numbers, and then integrals without a delay.
func (f *finder) find(named []sparse) {
	f.markInvariants()
	defer func() { f.across = false }()
	for pass, volume := range f.volumes() {
		exchanged := pass > 0
		f.across, f.volume = exchanged, volume
		fluxes := f.fluxes(f.amounts(), exchanged)
		for k, w := range named {
			if w = f.scaled(w, f.inverse(volume)); !slices.ContainsFunc(w, func(e element) bool { return f.varies(f.vertexOf(e.value)) }) {
				f.add(integral{weights: w, exchanged: exchanged, named: k}, fluxes)
			}
		}
		// Numbers cost little, and tell how many integrals there are and which variables they have.
		open := make([]bool, len(f.field))
		for i := range open {
			open[i] = !f.closed[i]
		}
		all := f.balances(fluxes, open, func(x flux) (column, term) { return column{shape: x.shape}, f.irregularValue(normal{x.rate}) })
		clear(open)
		for _, e := range slices.Concat(all...) {
			open[e.index] = true
		}
		for _, search := range []func() []sparse{
			func() []sparse { return f.balances(fluxes, open, f.undelayed) },
			func() []sparse { return f.balances(fluxes, open, f.numerical) },
			func() []sparse { return f.inVolumes(fluxes, open) },
			func() []sparse { return f.balances(fluxes, open, symbolic) },
		} {
			if len(f.basis) >= len(all) {
				break
			}
			basis := search()
			moieties := f.moieties(basis, len(f.field))
			slices.SortStableFunc(moieties, bySparsity)
			slices.SortStableFunc(basis, bySparsity)
			for _, w := range slices.Concat(moieties, basis) {
				if len(f.basis) < len(all) {
					f.add(integral{weights: f.tidied(w), exchanged: exchanged, named: -1}, fluxes)
				}
			}
		}
	}
}

// volumes returns a factor for each pass of the search: 1 for a node by itself, then 1 for the nodes together,
// and then the values of a node that its first sum is divided by, if there are any.
func (f *finder) volumes() []normal {
	if f.matrix == nil {
		return []normal{number(1)}
	}
	volumes := []normal{number(1), number(1)}
	for _, t := range slices.Concat(f.field...) {
		if values, _ := t.split(func(base ref) bool { return f.trait(base) == ofNode }); values.factors != nil && f.trait(f.product(t.monomial))&ofSum != 0 {
			return append(volumes, f.inverse(normal{values}))
		}
	}
	return volumes
}

// amounts returns the field times the volume.
func (f *finder) amounts() []normal {
	if f.volume[0].factors == nil {
		return f.field
	}
	field := make([]normal, len(f.field))
	for i, rate := range f.field {
		field[i] = f.times(rate, f.volume)
	}
	return field
}

// scaled returns w times a factor in the values of a node.
func (f *finder) scaled(w sparse, factor normal) sparse {
	if factor[0].factors == nil {
		return w
	}
	w = slices.Clone(w)
	for k := range w {
		w[k].value = f.times(w[k].value, factor)
	}
	return w
}

// markInvariants marks the variables and the denominators that are constant, such as N = S + I + R in S(t - tau)*I(t - tau)/N.
func (f *finder) markInvariants() {
	for i, rate := range f.field {
		if len(rate) == 0 && i < f.differential {
			f.invariant[f.intern(vertex{op: opState, index: int32(i)})] = true
		}
	}
	var fluxes [][]flux
	for _, sum := range slices.Sorted(maps.Keys(f.sums)) {
		if w, _ := f.linear(sum); w != nil {
			if fluxes == nil {
				fluxes = f.fluxes(f.field, false)
			}
			transit, balanced := f.inTransit(w, fluxes)
			f.invariant[sum] = f.invariant[sum] || balanced && len(transit) == 0
		}
	}
}

// inVolumes returns the balances whose weights are numbers times what each equation is divided by.
// Elimination would find them too, but its formulas swell with the number of compartments.
func (f *finder) inVolumes(fluxes [][]flux, open []bool) []sparse {
	volumes, amounts := make([]term, len(fluxes)), make([][]flux, len(fluxes))
	for i, row := range fluxes {
		var inverses normal
		for _, x := range row {
			inverses = append(inverses, number(1)[0].times(x.rate, -1))
		}
		common := content(inverses)
		volumes[i], _ = common.split(func(base ref) bool { return common.exponent(base) > 0 })
		for _, x := range row {
			x.rate = x.rate.times(volumes[i], 1)
			amounts[i] = append(amounts[i], x)
		}
	}
	basis := f.balances(amounts, open, f.numerical)
	for _, w := range basis {
		for k, e := range w {
			w[k].value = f.times(e.value, f.withoutSums(volumes[e.index]))
		}
	}
	return basis
}

// column is what the fluxes that must cancel have in common.
type column struct{ shape, parameters, lag ref }

func symbolic(x flux) (column, term) { return column{shape: x.shape}, x.rate }

func (f *finder) numerical(x flux) (column, term) {
	parameters, rest := x.rate.split(func(ref) bool { return true })
	return column{shape: x.shape, parameters: f.product(parameters.monomial)}, rest
}

func (f *finder) undelayed(x flux) (column, term) {
	c, rest := f.numerical(x)
	c.lag = x.lag
	return c, rest
}

// balances returns a basis of the weights of the open equations under which each column sums to zero.
func (f *finder) balances(fluxes [][]flux, open []bool, place func(flux) (column, term)) []sparse {
	type entry struct {
		row   int
		terms []term
	}
	var columns [][]entry
	index := map[column]int{}
	for i, row := range fluxes {
		for _, x := range row {
			if x.shape == zero {
				continue
			}
			c, t := place(x)
			k, ok := index[c]
			if !ok {
				k, columns = len(columns), append(columns, nil)
				index[c] = k
			}
			if last := len(columns[k]) - 1; last < 0 || columns[k][last].row != i {
				columns[k] = append(columns[k], entry{row: i})
			}
			e := &columns[k][len(columns[k])-1]
			e.terms = append(e.terms, t)
		}
	}
	// Sparse columns first make little fill. One with a single entry only rules out its row.
	slices.SortStableFunc(columns, func(c, d []entry) int { return cmp.Compare(len(c), len(d)) })
	rows := make([]sparse, len(fluxes))
	for k, c := range columns {
		for _, e := range c {
			if sum := f.simplified(f.collect(e.terms)); len(sum) > 0 {
				rows[e.row] = append(rows[e.row], element{k, sum})
			}
		}
	}
	return f.kernel(rows, len(columns), open)
}

// add adds h to the basis if it is conserved, and independent of those there. It is given with the weights of the amounts.
func (f *finder) add(h integral, fluxes [][]flux) {
	ofAmounts := h.weights
	h.weights = f.scaled(h.weights, f.volume)
	h.reduced = h.weights
	for _, old := range f.basis {
		h.reduced = f.eliminate(h.reduced, old.reduced, old.redundant)
	}
	if len(f.ofRates(h.reduced)) == 0 {
		return
	}
	var balanced bool
	if h.transit, balanced = f.inTransit(ofAmounts, fluxes); balanced {
		h.redundant = slices.MaxFunc(f.ofRates(h.reduced), func(d, e element) int { return slices.Compare(f.dispensable(d), f.dispensable(e)) }).index
		f.basis = append(f.basis, h)
	}
}

// ofRates returns the weights of the differential equations, which are those of the variables in the integral.
func (n *normaliser) ofRates(w sparse) sparse {
	return slices.DeleteFunc(slices.Clone(w), func(e element) bool { return e.index >= n.differential })
}

// dispensable ranks the equation of a weight as the one to leave out. The weight should not vanish at any parameters.
// The equation should not be one that keeps its variable at exactly zero, and the longest has the most rounding.
func (f *finder) dispensable(e element) []float64 {
	rank := []float64{0, 0, float64(len(f.field[e.index])), math.Abs(e.value[0].coefficient)}
	if len(e.value) == 1 && len(e.value[0].factors) == 0 {
		rank[0] = 1
	}
	x := f.intern(vertex{op: opState, index: int32(e.index)})
	if slices.ContainsFunc(f.field[e.index], func(t term) bool { return t.exponent(x) <= 0 }) {
		rank[1] = 1
	}
	return rank
}
