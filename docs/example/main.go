// Command example defines Hutchinson's equation x' = r x (1 - x(t - 1)) in Go. It follows
// the equilibrium to its Hopf point at r = π/2, and the orbits from there.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/models"
)

// hutchinson is a models.System.
type hutchinson struct{}

func (hutchinson) Signature() models.Signature {
	return models.Signature{
		Variables:  []string{"x"},
		Parameters: []string{"r"},
		Inputs:     []models.Input{{Delay: models.Now}, {Delay: 0}}, // x(t), and x at the first delay
	}
}

func (hutchinson) Field() models.Function  { return field{} }
func (hutchinson) Delays() models.Function { return delay{} }

// field is the right-hand side, at a batch of points k.
type field struct{}

func (field) Outputs() int            { return 1 }
func (field) Entries() []models.Entry { return []models.Entry{{Input: 0}, {Input: 1}} }

func (field) Eval(y, u [][]float64, p []float64) {
	for k := range y[0] {
		y[0][k] = p[0] * u[0][k] * (1 - u[1][k])
	}
}

func (f field) Jacobian(y, a, u [][]float64, p []float64) {
	f.Eval(y, u, p)
	for k := range y[0] {
		a[0][k], a[1][k] = p[0]*(1-u[1][k]), -p[0]*u[0][k]
	}
}

func (f field) Sensitivity(dy, u [][]float64, _ []float64, _ int) { f.Eval(dy, u, []float64{1}) }

// delay is the constant 1.
type delay struct{}

func (delay) Outputs() int                                      { return 1 }
func (delay) Entries() []models.Entry                           { return nil }
func (delay) Eval(y, _ [][]float64, _ []float64)                { fill(y[0], 1) }
func (delay) Jacobian(y, _, _ [][]float64, _ []float64)         { fill(y[0], 1) }
func (delay) Sensitivity(dy, _ [][]float64, _ []float64, _ int) { fill(dy[0], 0) }

func fill(y []float64, x float64) {
	for k := range y {
		y[k] = x
	}
}

func main() {
	ctx := context.Background()
	spec := branches.Spec{Pattern: models.Plain(hutchinson{}), Vary: branches.Range{Low: 1, High: 2}}

	rest := branches.Equilibria(ctx, spec, []float64{1}, []float64{0.9})
	if len(rest.Events) == 0 {
		log.Fatal(rest.Ends[1].Message)
	}
	hopf := rest.Events[0]
	fmt.Printf("%s at r = %.6f, omega = %.6f\n", hopf.Kind, hopf.Parameters[0], hopf.Omega)

	orbits := branches.Switch(ctx, spec, branches.Origin{Branch: rest, Event: 0})
	if len(orbits.Points) == 0 {
		log.Fatal(orbits.Ends[1].Message)
	}
	first, last := orbits.Points[0], orbits.Points[len(orbits.Points)-1]
	fmt.Printf("orbits from the period %.6f, up to r = %g with %d unstable multipliers\n", first.Period, last.Parameters[0], last.Unstable)
}
