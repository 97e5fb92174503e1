package convert

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

func TestProfileIsSplitByVariable(t *testing.T) {
	variables := []string{"v", "w"}
	got := byVariable(variables, []float64{1, 2, 10, 20, 3, 4, 30, 40}, 1)
	want := result.Named[[]float64]{Names: variables, Values: [][]float64{{1, 2, 3, 4}, {10, 20, 30, 40}}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestMakeFinite(t *testing.T) {
	point := branch.Point{Parameters: []float64{1}}
	b := &branch.Branch{Events: []branch.Event{{
		Point: point, Error: math.NaN(), Spectra: []branch.Spectrum{{Values: []complex128{complex(math.Inf(1), 0), 1}}},
	}}}
	vary := plan.Ranges{{Low: 1, High: 4}}
	if ok := MakeFinite(b, vary); !ok || b.Events[0].Error != 3 || len(b.Events[0].Spectra[0].Values) != 1 || len(b.Warnings) != 2 {
		t.Errorf("got %v and %+v", ok, b)
	}
	point.Period = math.NaN()
	if MakeFinite(&branch.Branch{Points: []branch.Point{point}}, vary) {
		t.Error("a period of NaN passed")
	}
}
