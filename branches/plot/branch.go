package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/plot/internal/framing"
	"github.com/contin-dde/contin/branches/result"
)

// pointFields are the numbers of a point beside its parameters and its variables.
var pointFields = []string{"period", "frequency", "omega", "angle", "l1", "unstable", "essential_radius"}

// parameters returns all those of b, at one of its ends.
func parameters(b result.Branch) result.Named[float64] { return b.Ends[0].Parameters }

// variable returns a value by its name. In a network, v and v_1 both mean that of the first node.
func variable(values result.Named[float64], name string) (float64, bool) {
	for _, name := range [...]string{name, name + "_1", strings.TrimSuffix(name, "_1")} {
		if x, ok := values.Get(name); ok {
			return x, true
		}
	}
	return math.NaN(), false
}

// valueAt returns that of a symbol at a point, or NaN. A bare variable is given the measure bare.
func valueAt(p result.Point, fixed result.Named[float64], s symbol, bare string) float64 {
	low, high := framing.Extremes(p)
	least, _ := variable(low, s.name)
	most, isVariable := variable(high, s.name)
	x, isParameter := p.Parameters.Get(s.name)
	if !isParameter {
		x, isParameter = fixed.Get(s.name)
	}
	switch measure := cmp.Or(s.measure, bare); {
	case s.delay != "":
	case isParameter && s.measure == "":
		return x
	case isVariable && measure == "amplitude":
		return most - least
	case isVariable && measure == "min":
		return least
	case isVariable && measure == "max":
		return most
	case isVariable || s.measure != "":
	case s.name == "period" && p.Period > 0:
		return p.Period
	case s.name == "frequency" && p.Frequency != nil:
		return *p.Frequency
	case s.name == "omega" && p.Omega > 0:
		return p.Omega
	case s.name == "omega" && p.Period > 0:
		return 2 * math.Pi / p.Period
	case s.name == "angle" && p.Angle != nil:
		return *p.Angle
	case s.name == "l1" && p.L1 != nil:
		return *p.L1
	case s.name == "essential_radius" && p.EssentialRadius > 0:
		return p.EssentialRadius
	case s.name == "unstable" && trusted(p):
		return float64(p.Unstable)
	case s.name == "pi":
		return math.Pi
	}
	return math.NaN()
}

// quantitiesOf returns the symbols that have a value on the branches.
func quantitiesOf(branches []result.Branch) (names []string) {
	var fixed []string
	for _, b := range branches {
		if len(b.Points) == 0 {
			continue
		}
		names, fixed = append(names, b.Vary...), append(fixed, parameters(b).Names...)
		for _, name := range pointFields {
			if slices.ContainsFunc(b.Points, func(p result.Point) bool { return !math.IsNaN(valueAt(p, parameters(b), symbol{name: name}, "")) }) {
				names = append(names, name)
			}
		}
		_, high := framing.Extremes(b.Points[0])
		for _, name := range append(stems(high.Names, b.Pattern), high.Names...) {
			names = append(names, name)
			for _, m := range measures {
				names = append(names, symbol{name: name, measure: m}.String())
			}
		}
	}
	return append(names, fixed...)
}

// stems returns the variables of one node, given those of a solution with a pattern.
func stems(names []string, p result.Pattern) []string {
	if p.Name != "clusters" && p.Name != "full" && p.Partition == nil {
		return slices.Clip(names)
	}
	var stems []string
	for _, name := range names {
		if stem, ok := strings.CutSuffix(name, "_1"); ok {
			stems = append(stems, stem)
		}
	}
	return stems
}

// places returns where points of b lie on the axes x and y, or nil if those have no values there.
// A bare variable of an orbit is given the measure bare. An expression in several of them has no
// value there, since they do not reach their extremes together.
func places(b result.Branch, points []result.Point, x, y *quantity, bare string) []r2.Vec {
	values := func(q *quantity) []float64 {
		if len(bareVariables(b, q)) > 1 {
			return nil
		}
		return q.values(len(points), func(s symbol) []float64 {
			column := make([]float64, len(points))
			for i, p := range points {
				column[i] = valueAt(p, parameters(b), s, bare)
			}
			return column
		})
	}
	return pairs(values(x), values(y))
}

// bareVariables returns those of q, if b is a branch of orbits.
func bareVariables(b result.Branch, q *quantity) (names []string) {
	for _, s := range q.symbols {
		if len(b.Points) == 0 || s.measure != "" {
			continue
		}
		for _, s := range s.meanings() {
			if _, ok := variable(b.Points[len(b.Points)/2].Max, s.name); ok {
				if names = append(names, s.name); strings.HasPrefix(s.name, "abs(") { // its parts are not needed
					break
				}
			}
		}
	}
	return unique(names)
}

// pairs returns the points with the given coordinates, or nil if either is missing.
func pairs(x, y []float64) []r2.Vec {
	if len(x) != len(y) || len(x) == 0 {
		return nil
	}
	points := make([]r2.Vec, len(x))
	for i := range points {
		points[i] = r2.Vec{X: x[i], Y: y[i]}
	}
	return points
}

// varies reports whether q depends on more than the parameters that b holds fixed.
func varies(b result.Branch, q *quantity) bool {
	return slices.ContainsFunc(q.symbols, func(s symbol) bool {
		return slices.Contains(b.Vary, s.name) || s.name != "pi" && !slices.Contains(parameters(b).Names, s.name)
	})
}

// differing returns the parameters, but for the varied ones, that do not have one value in all the sets.
func differing(sets []result.Named[float64], varied []string) (names []string) {
	for i, name := range sets[0].Names {
		other := func(set result.Named[float64]) bool {
			x, ok := set.Get(name)
			return ok && math.Abs(x-sets[0].Values[i]) > 1e-9*math.Abs(x)
		}
		if !slices.Contains(varied, name) && slices.ContainsFunc(sets, other) {
			names = append(names, name)
		}
	}
	return names
}
