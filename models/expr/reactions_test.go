package expr_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// randomReactions returns equations of mass action, some in volumes and some with a delay, and their stoichiometric matrix.
func randomReactions(random *rand.Rand, species, reactions int) (m expr.Model, stoichiometry *mat.Dense) {
	sides := make([]string, species)
	stoichiometry, m.Parameters = mat.NewDense(species, reactions, nil), []string{"tau", "V"}
	for r := range reactions {
		rate, pick := fmt.Sprint("k", r), random.Perm(species)
		if m.Parameters = append(m.Parameters, rate); r%2 == 0 {
			rate = fmt.Sprintf("%.3g", random.ExpFloat64())
		}
		rate += fmt.Sprintf("*x%d(@)/(%d + x%d(@))", pick[0], r+1, random.IntN(species))
		for k, v := range pick[:2+random.IntN(2)] {
			count, time := 1+random.IntN(2), []string{"t", "t - tau"}[random.IntN(2)]
			if k == 0 {
				count, time = -count, "t"
			}
			stoichiometry.Set(v, r, float64(count))
			sides[v] += fmt.Sprintf(" + (%d)*%s", count, strings.ReplaceAll(rate, "@", time))
		}
	}
	for v, side := range sides {
		m.Equations += fmt.Sprintf("%sx%d' = 0%s\n", []string{"", "", "V*"}[random.IntN(3)], v, side)
	}
	return m, stoichiometry
}

func TestTotalsMatchTheRankOfTheStoichiometry(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		species := 3 + random.IntN(30)
		m, stoichiometry := randomReactions(random, species, max(1, species+1-random.IntN(8)))
		sys, err := m.Compile()
		if err != nil {
			t.Fatal(err)
		}
		var svd mat.SVD
		svd.Factorize(stoichiometry, mat.SVDNone) //nolint:misspell // gonum spells it so
		if got, want := len(models.StructureOf(sys).Redundant), species-svd.Rank(1e-12); got != want {
			t.Errorf("%d totals, want %d, in\n%s", got, want, m.Equations)
		}
	}
}
