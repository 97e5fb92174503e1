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
	f.jacobian = newTape(g, roots, inputs)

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
