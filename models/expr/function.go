package expr

import (
	"slices"
	"sync"

	"github.com/contin-dde/contin/models"
)

// function is a models.Function with one tape for each thing that it computes.
type function struct {
	outputs     int
	entries     []models.Entry
	roots       []ref // the outputs, and then the entries
	value       *tape
	jacobian    *tape
	sensitivity []func() *tape // by parameter, each compiled when it is first needed
}

// newFunction compiles outputs as a function of the leaves in inputs. It returns
// nil if the graph outgrows its limit. Later changes to the graph hold lock.
func newFunction(g *graph, lock *sync.Mutex, outputs, inputs []ref, parameters int) *function {
	f := &function{outputs: len(outputs)}
	order := g.needed(outputs, false)
	d := make([]ref, len(g.vertices))
	roots := slices.Clone(outputs)
	for i, leaf := range inputs {
		if op := g.vertices[leaf].op; op.value() || op == opMoment {
			continue
		}
		g.differentiate(d, order, leaf)
		for k, y := range outputs {
			if d[y] != zero {
				f.entries = append(f.entries, models.Entry{Output: k, Input: i})
				roots = append(roots, d[y])
			}
		}
		if max(len(g.vertices), len(roots)) > maxGraphSize {
			return nil
		}
	}
	f.value = newTape(g, outputs, inputs)
	f.jacobian, f.roots = newTape(g, roots, inputs), roots

	for k := range parameters {
		f.sensitivity = append(f.sensitivity, sync.OnceValue(func() *tape {
			lock.Lock()
			defer lock.Unlock()
			g.differentiate(d, order, g.intern(vertex{op: opParameter, index: int32(k)}))
			roots := make([]ref, len(outputs))
			for i, y := range outputs {
				roots[i] = d[y]
			}
			return newTape(g, roots, inputs)
		}))
	}
	return f
}

// listAll gives f an entry of zero wherever an output depends on an input through steps alone.
// The entries of a system's delays must tell what they depend on, and those of its field where a jump acts.
func (f *function) listAll(g *graph, outputs, inputs []ref) {
	missing := false
	for k, y := range outputs {
		for _, r := range g.needed([]ref{y}, false) {
			if op := g.vertices[r].op; !op.input() && op != opAge {
				continue
			}
			if at := (models.Entry{Output: k, Input: slices.Index(inputs, r)}); !slices.Contains(f.entries, at) {
				f.entries, f.roots, missing = append(f.entries, at), append(f.roots, zero), true
			}
		}
	}
	if missing {
		f.jacobian = newTape(g, f.roots, inputs)
	}
}

// Uses reports whether f depends on the parameter k.
func (f *function) Uses(k int) bool {
	return slices.ContainsFunc(f.value.parameters, func(l load) bool { return int(l.from) == k })
}

func (f *function) Outputs() int            { return f.outputs }
func (f *function) Entries() []models.Entry { return f.entries }

func (f *function) Eval(y, u [][]float64, p []float64) {
	f.value.run(y[:f.outputs], nil, u, p)
}

func (f *function) Jacobian(y, a, u [][]float64, p []float64) {
	f.jacobian.run(y[:f.outputs], a[:len(f.entries)], u, p)
}

func (f *function) Sensitivity(dy, u [][]float64, p []float64, k int) {
	f.sensitivity[k]().run(dy[:f.outputs], nil, u, p)
}
