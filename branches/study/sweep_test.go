package study

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

func TestSweepIsTheProduct(t *testing.T) {
	s := mustLoad(t, valid+"[sweep]\ng = [1, \"2*tau\", 3]\nspare = { from = -0.1, to = 0.3, count = 5 }")
	all := s.Sweep()
	if got := fmt.Sprint(len(all), all[1], all[8], all[14]); got != "15 {[g spare] [1 0]} {[g spare] [1 0.2]} {[g spare] [3 0.3]}" {
		t.Errorf("got %s", got)
	}
	fixed, err := s.With(result.Named[float64]{Names: []string{"g"}, Values: []float64{7}})
	if err != nil || len(fixed.Sweep()) != 5 || fixed.plan.Model.Parameters.Values[0] != -7 {
		t.Errorf("with g = 7, c = -g is %v, and the sweep %v; %v", fixed.plan.Model.Parameters.Values[0], fixed.Sweep(), err)
	}
}

func TestSetIsAsIfWritten(t *testing.T) {
	text := edit(t, "size = 4", `size = "spare"`)
	s, err := mustLoad(t, text).With(result.Named[float64]{Names: []string{"spare", "g"}, Values: []float64{4, 1.5}})
	if err != nil {
		t.Fatal(err)
	}
	d := mustRestore(t, encode(t, s.Run(t.Context(), Settings{})))
	want := outline(mustRun(t, edit(t, "g = 1", "g = 1.5")))
	for _, got := range []*Diagram{d, mustRun(t, d.Study())} {
		if diff := cmp.Diff(want, outline(got)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestBadSweep(t *testing.T) {
	for table, want := range map[string]string{
		"gg = [1]":                              `did you mean "g"`,
		"g = 1":                                 "{ from = 0, to = 1, count = 11 }",
		"g = []":                                "has no values",
		"g = { from = 0, to = 1 }":              `"count" is missing`,
		"g = { from = 0, to = 1, count = 1e9 }": "from 2 to 100000",
		"g = { from = 0, to = 1, count = 999 }\nc = { from = 0, to = 1, count = 999 }": "limit of 100000 combinations",
	} {
		if _, err := load(&source.File{Path: "s.toml", Text: valid + "[sweep]\n" + table}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", table, err, want)
		}
	}
}
