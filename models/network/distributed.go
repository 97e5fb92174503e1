package network

import (
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/quadrature"
	"github.com/contin-dde/contin/models"
)

// Memory implements the method that models.MemoryOf asks for.
func (c *composite) Memory() models.Memory { return c.memory }

// listMemory gives each cell that of the node. bound returns the delay of a cell that is one of the node's.
func (c *composite) listMemory(bound func(d, cell int) int) {
	m, f, dim := models.MemoryOf(c.node), c.field, len(models.Variables(c.node))
	repeat := func(flags []bool) []bool {
		if flags == nil {
			return nil
		}
		return append(slices.Repeat(flags[:dim], f.cells), make([]bool, f.shared)...)
	}
	c.memory = models.Memory{Algebraic: repeat(m.Algebraic), Auxiliary: repeat(m.Auxiliary)}
	for cell := range f.cells {
		var values []float64
		for _, row := range f.atCells {
			if values = append(values, 0); len(row) > 0 { // that of a link is not
				values[len(values)-1] = row[cell]
			}
		}
		for _, d := range m.Distributed {
			d.Equation, d.Inputs = f.output(d.Equation, cell), slices.Clone(d.Inputs)
			for i, q := range d.Inputs {
				d.Inputs[i] = f.own[q][cell]
			}
			for _, delay := range []*int{&d.From, &d.To} {
				if *delay >= 0 {
					*delay = bound(*delay, cell)
				}
			}
			d.Kernel, d.Integrand = atCell(d.Kernel, values), atCell(d.Integrand, values)
			c.memory.Distributed = append(c.memory.Distributed, d)
		}
	}
}

// valued is a function of a node that takes the values of one cell after its inputs.
type valued struct {
	models.Function
	values []float64
}

func atCell(f models.Function, values []float64) models.Function {
	if f == nil || values == nil {
		return f
	}
	return &valued{f, values}
}

func (f *valued) rows(u [][]float64, n int) [][]float64 {
	return linalg.AppendRepeated(slices.Clip(u), f.values, n)
}

func (f *valued) Eval(y, u [][]float64, p []float64) { f.Function.Eval(y, f.rows(u, len(y[0])), p) }

func (f *valued) Jacobian(y, a, u [][]float64, p []float64) {
	f.Function.Jacobian(y, a, f.rows(u, len(y[0])), p)
}

func (f *valued) Sensitivity(dy, u [][]float64, p []float64, k int) {
	f.Function.Sensitivity(dy, f.rows(u, len(dy[0])), p, k)
}

// Uses reports whether f may depend on the parameter k.
func (f *valued) Uses(k int) bool { return quadrature.Uses(f.Function, k) }

// Breaks returns those of the function, if it knows them.
func (f *valued) Breaks(p, _ []float64, a, b float64) []float64 {
	return quadrature.Breaks(f.Function, p, f.values, a, b)
}
