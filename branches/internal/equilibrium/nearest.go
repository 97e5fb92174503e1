package equilibrium

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/models"
)

// guess is a rough state, and the signs that it asks of an equilibrium.
type guess struct {
	*newton
	rates  models.Function
	toRate []float64 // see directions
	state  []float64

	// sign is that of each variable. One that is zero has +1 in a model of concentrations, where it may stay zero; and otherwise 0.
	sign []float64

	// kept says of each variable that no solution takes it through zero, or that it moves away from there.
	kept []bool
}

func newGuess(sys models.System, parameters, state []float64) *guess {
	n, largest := len(state), cmp.Or(floats.Norm(state, math.Inf(1)), 1)
	size, sign, upwards := make([]float64, n), make([]float64, n), make([]float64, n)
	for v, x := range state {
		size[v], upwards[v] = cmp.Or(math.Abs(x), largest), 1
		if x != 0 {
			sign[v] = math.Copysign(1, x)
		}
	}
	state = slices.Clone(state)
	for v, is := range models.MemoryOf(sys).Auxiliary {
		if is { // nobody has asked for its sign or its value
			state[v], sign[v], upwards[v] = 0, 0, 0
		}
	}
	g := &guess{newton: newNewton(sys, parameters, size), rates: models.RestField(sys), state: state, sign: sign}
	g.toRate = g.directions(g.complete(state))
	if g.kept = g.invariant(upwards); slices.Min(state) >= 0 && !slices.Contains(g.kept, false) {
		g.sign = upwards
		return g
	}
	g.kept = g.invariant(sign)
	g.load(g.complete(state))
	g.rates.Eval(g.f, g.u, parameters)
	for v, f := range g.f {
		g.kept[v] = g.kept[v] || f[0]*sign[v]*g.toRate[v] > 0
	}
	return g
}

// The faces of an orthant are tried at so many points, within so many decades of the guess.
const faceProbes, faceDecades = 12, 2

// invariant reports for each variable whether the field never takes it through zero,
// while its past and the other variables have the given signs.
func (g *guess) invariant(sign []float64) []bool {
	random, inputs := newRandom(), g.sys.Signature().Inputs
	kept := slices.Repeat([]bool{true}, len(sign))
	for range faceProbes {
		x := g.complete(g.scattered(random, sign, faceDecades))
		for _, members := range g.groups().members {
			if !slices.ContainsFunc(members, func(v int) bool { return kept[v] }) {
				continue
			}
			g.load(x)
			for q, in := range inputs {
				if _, member := slices.BinarySearch(members, in.Variable); member && in.Present() {
					g.u[q][0] = 0
				}
			}
			g.rates.Eval(g.f, g.u, g.parameters)
			for _, v := range members {
				kept[v] = kept[v] && !(g.f[v][0]*sign[v]*g.toRate[v] < 0)
			}
		}
	}
	return kept
}

// newRandom always gives the same numbers, so that a study always gives the same result.
func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// scattered returns a state within some decades of the guess. A variable whose sign is 0 takes either.
func (g *guess) scattered(random *rand.Rand, sign []float64, decades float64) []float64 {
	x := make([]float64, len(sign))
	for v := range x {
		x[v] = math.Copysign(g.size[v]*math.Pow(10, decades*(2*random.Float64()-1)), cmp.Or(sign[v], random.Float64()-0.5))
	}
	return x
}

// loss counts the variables of x that have the wrong sign, and those that vanish though their guess does not.
func (g *guess) loss(x []float64) (count [2]int) {
	for v := range x {
		switch {
		case x[v]*g.sign[v] < 0:
			count[0]++
		case x[v] == 0 && g.state[v] != 0:
			count[1]++
		}
	}
	return count
}

// lost reports whether x lacks the sign that is asked of the variable v.
func (g *guess) lost(x []float64, v int) bool {
	return x[v]*g.sign[v] < 0 || x[v] == 0 && g.state[v] != 0
}

// keptBy reports whether x is an equilibrium with all the signs.
func (g *guess) keptBy(x []float64) bool { return x != nil && g.loss(x) == [2]int{} }

// closeShare is the relative error of a guess that leaves no doubt which equilibrium is meant.
const closeShare = 0.01

// means reports whether x has the signs of the guess, and its values where those are not zero.
func (g *guess) means(x []float64) bool {
	for v, value := range g.state {
		if x == nil || g.lost(x, v) || value != 0 && math.Abs(x[v]-value) > closeShare*math.Abs(value) {
			return false
		}
	}
	return true
}

// distances returns those of x from the guess: in the sizes of the guess, and in the logarithms of the variables that keep their signs.
// A variable whose guess is zero has no size, so it is measured against the larger of it and that of y.
func (g *guess) distances(x, y []float64) (linear, logarithmic float64) {
	for v, value := range g.state {
		if value == 0 {
			share := x[v] / cmp.Or(max(math.Abs(x[v]), math.Abs(y[v])), 1)
			linear, logarithmic = math.Hypot(linear, share), math.Hypot(logarithmic, share)
			continue
		}
		if linear = math.Hypot(linear, x[v]/value-1); !g.lost(x, v) {
			logarithmic = math.Hypot(logarithmic, math.Log(x[v]/value))
		}
	}
	return linear, logarithmic
}

// compare orders equilibria by the signs that they lose, and then by their distance in logarithms.
func (g *guess) compare(x, y []float64) int {
	a, b := g.loss(x), g.loss(y)
	_, far := g.distances(x, y)
	_, other := g.distances(y, x)
	if math.Abs(far-other) < sameRoot { // of a symmetric pair, the upper one
		far, other = floats.Sum(y), floats.Sum(x)
	}
	return cmp.Or(slices.Compare(a[:], b[:]), cmp.Compare(far, other))
}

// displaces reports whether x is to be taken in place of the equilibrium that Newton's method leads to.
// To be nearer, it must be so in both measures. To keep more signs is enough, unless
// the variables that lose theirs pass freely through zero, as the angle of a pendulum does.
func (g *guess) displaces(x, direct []float64) bool {
	if g.compare(x, direct) >= 0 || within(x, direct, sameRoot) {
		return false
	}
	matters := g.loss(x) != g.loss(direct)
	for v := range x {
		matters = matters && (g.kept[v] || !g.lost(direct, v))
	}
	near, _ := g.distances(x, direct)
	far, _ := g.distances(direct, x)
	return matters || near < (1-sameRoot)*far
}

// choose returns the equilibrium that the guess is taken to mean. Direct may be nil, and then so may the choice.
func (g *guess) choose(direct []float64, others [][]float64) []float64 {
	others = slices.DeleteFunc(slices.Clone(others), func(x []float64) bool { return direct != nil && !g.displaces(x, direct) })
	if len(others) == 0 {
		return direct
	}
	return slices.MinFunc(others, g.compare)
}

const (
	// Starts are the guess with all variables scaled alike, by up to so many decades either way,
	// and then so many with each scaled by itself. Those reach from a tenth of a decade to as many.
	spreadDecades, scatteredStarts = 24, 120
	leastDecades                   = 0.1

	// nearbyStarts is how many more are tried, beside the equilibria so far, if none of those has all the signs.
	nearbyStarts = 48
)

// others returns the equilibria that are reached from many starts with the signs of the guess, the nearer ones first.
// It tries at least the given number.
func (g *guess) others(ctx context.Context, least int) (roots [][]float64) {
	n, random := len(g.state), newRandom()
	orthant, upwards := unbounded(n), make([]float64, n)
	for v, sign := range g.sign {
		if upwards[v] = cmp.Or(sign, 1) * g.size[v]; sign > 0 {
			orthant.Low[v] = 0
		} else if sign < 0 {
			orthant.High[v] = 0
		}
	}
	try := func(start []float64) {
		for _, perCapita := range [2]bool{false, true} {
			g.perCapita = perCapita
			x := g.approach(start, orthant, nil)
			g.perCapita = false
			if x = g.polish(x); x != nil && !among(x, roots) {
				roots = append(roots, x)
			}
		}
	}
	const all = 2*spreadDecades + 1 + scatteredStarts
	for k := 0; k < max(least, affordable(all, n)) && ctx.Err() == nil; k++ {
		var x []float64
		if j := float64(k - 2*spreadDecades); j > 0 {
			x = g.scattered(random, g.sign, leastDecades*math.Pow(spreadDecades/leastDecades, j/scatteredStarts))
		} else {
			x = floats.ScaleTo(make([]float64, n), math.Pow10((k+1)/2*(1-2*(k%2))), upwards)
		}
		try(x)
	}
	// One that lacks some signs still tells the sizes of its variables, where the guess is far off.
	for k := 0; k < affordable(nearbyStarts, n) && roots != nil && !slices.ContainsFunc(roots, g.keptBy) && ctx.Err() == nil; k++ {
		root := roots[k%len(roots)]
		x := g.scattered(random, g.sign, spreadDecades*float64(k)/nearbyStarts)
		for v, value := range root {
			if value != 0 {
				x[v] = math.Copysign(value*random.Float64(), x[v])
			}
		}
		try(x)
	}
	return roots
}

// namedVariables is how many a warning names.
const namedVariables = 4

// warnings says which variables of x lack the sign of their guess, if any do.
// Zero is no surprise in one that passes freely through it.
func (g *guess) warnings(x []float64) []string {
	var words []string
	for v, name := range g.sys.Signature().Variables {
		if g.state[v] != 0 && g.lost(x, v) && (x[v] != 0 || g.kept[v]) {
			words = append(words, fmt.Sprintf("%s = %.5g", name, x[v]))
		}
	}
	if len(words) > namedVariables {
		words = append(words[:namedVariables], "...")
	}
	if words == nil {
		return nil
	}
	return []string{fmt.Sprintf("the equilibrium that is found from start does not keep its signs: it has %s; if another is meant, try search", strings.Join(words, ", "))}
}
