package expr

import (
	"maps"
	"math"
	"slices"
)

// Formula is one expression, such as a number or a history in a study. An error in it is an *Error.
type Formula struct {
	Text   string
	Values map[string]float64 // of the names that it may use

	// Unless Part is Whole, the expression is complex, i is the imaginary unit, and that part is taken.
	Part Part

	// Order is that of the derivative by t that is taken.
	Order int
}

// Constant returns the value of f, which must be finite and free of t.
func (f Formula) Constant() (float64, error) {
	g, root, err := f.resolve(true)
	if err != nil {
		return 0, err
	}
	x, _ := g.number(root)
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, origin.errorf("%q is %v, not a finite number", f.Text, x)
	}
	return x, nil
}

// Signal returns f as a function of t.
func (f Formula) Signal() (*Signal, error) {
	g, root, err := f.resolve(false)
	if err != nil {
		return nil, err
	}
	return newSignal(g, g.intern(vertex{op: opTime}), root), nil
}

func (f Formula) resolve(timeless bool) (*graph, ref, *Error) {
	tree, err := parseExpression(f.Text)
	if err != nil {
		return nil, zero, err
	}
	r := newResolver(0)
	r.timeless, r.imaginary = timeless, f.Part != Whole
	for _, name := range slices.Sorted(maps.Keys(f.Values)) {
		r.add(name, &symbol{kind: parameter, value: value{ref: r.constant(f.Values[name])}})
	}
	v := r.resolve(tree, nil)
	if r.err != nil {
		return nil, zero, r.err
	}
	root := v.ref
	if f.Part == Im {
		root = v.im
	}
	for range f.Order {
		t := r.time()
		d := make([]ref, len(r.vertices))
		r.differentiate(d, r.needed([]ref{root}, false), t)
		if root = d[root]; len(r.vertices) > maxGraphSize {
			return nil, zero, origin.errorf("the derivative of order %d takes more than the limit of %d operations; give it as a formula of its own", f.Order, maxGraphSize)
		}
	}
	return r.graph, root, nil
}
