package branches_test

import (
	"context"
	"fmt"
	"log"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

func ExampleSwitch() {
	sys, err := expr.Compile("x' = 2*x(t - tau)/(1 + x(t - tau)^10) - x", []string{"tau"})
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	spec := branches.Spec{Pattern: models.Plain(sys), Vary: branches.Range{Parameter: 0, Low: 0, High: 1.5}}

	rest := branches.Equilibria(ctx, spec, []float64{0.1}, []float64{1.1})
	orbits := branches.Switch(ctx, spec, branches.Origin{Branch: rest, Event: 0})
	for _, b := range []*branches.Branch{rest, orbits} {
		for _, e := range b.Events {
			fmt.Printf("%s at tau = %.5f\n", e.Kind, e.Parameters[0])
		}
	}
	// Output:
	// hopf at tau = 0.47082
	// period-doubling at tau = 1.32492
}
