package tidy_test

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/cmd/contin/internal/tidy"
)

func text(t *testing.T, table tidy.Table) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// columns reads a table back, and fails if two columns have one name.
func columns(t *testing.T, table tidy.Table) map[string][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text(t, table))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	all := map[string][]string{}
	for i, name := range records[0] {
		for _, record := range records[1:] {
			all[name] = append(all[name], record[i])
		}
	}
	if len(all) != len(records[0]) {
		t.Errorf("the columns are %q", records[0])
	}
	return all
}

func want(t *testing.T, table tidy.Table, expected map[string][]string) {
	t.Helper()
	got := columns(t, table)
	for name, values := range expected {
		if !slices.Equal(got[name], values) {
			t.Errorf("%s is %q, want %q", name, got[name], values)
		}
	}
}

func named[T float64 | []float64](names string, values ...T) result.Named[T] {
	return result.Named[T]{Names: strings.Fields(names), Values: values}
}

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	row := []tidy.Cell{
		tidy.Text("a", "=1+1"), tidy.Text("b", "+x"), tidy.Text("c", "-x"), tidy.Text("d", "@x"), tidy.Text("e", "\tx"), tidy.Text("f", "\rx"),
		tidy.Text("g", " =x"), tidy.Text("h", `τ-1, "x"`), tidy.Number("i", -1.5), tidy.Number("j", 999999999), tidy.Number("k", math.Nextafter(1, 2)), tidy.Number("l", -2e-300),
	}
	const want = "a,b,c,d,e,f,g,h,i,j,k,l\r\n" +
		"'=1+1,'+x,'-x,'@x,'\tx,\"'x\",' =x,\"τ-1, \"\"x\"\"\",-1.5,999999999,1.0000000000000002,-2e-300\r\n"
	if diff := cmp.Diff(want, text(t, tidy.Table(slices.Values([][]tidy.Cell{row})))); diff != "" {
		t.Error(diff)
	}
}

// sample has a parameter and variables that are named like columns.
func sample() []result.Branch {
	ends := [2]result.End{{Parameters: named("tau period", 0.0, 7)}}
	rest := result.Point{Parameters: named("tau", 1.0), State: named("stable", 0.5), Stable: true, Omega: 2}
	orbit := result.Point{Parameters: named("period", 8.0), Period: 3, Min: named("stable", -1.0), Max: named("stable", 1.0), Unstable: 2, Trusted: new(false)}
	hopf := result.Event{Label: "H1", Type: "hopf", Point: rest, Spectrum: []result.Spectrum{
		{Mode: result.Mode{Name: "transversal", Eigenvalue: &result.Complex{-1, 0}, Multiplicity: 32}, Values: []result.Complex{{0, 2}, {-3, 4}}},
	}}
	all := []result.Branch{
		{Name: "rest", Ends: ends, Points: []result.Point{rest}, Events: []result.Event{hopf}},
		{Name: "orbit", Ends: ends, Points: []result.Point{orbit}},
	}
	all[1].Ends[1].Solution = &result.Event{Label: "PD1", Type: "period-doubling", Point: orbit}
	return all
}

func TestBranches(t *testing.T) {
	shared := map[string][]string{
		"label": {"H1", "PD1"}, "parameter_tau": {"1", "0"}, "parameter_period": {"7", "8"}, "period": {"", "3"}, "omega": {"2", ""},
		"stable": {"true", ""}, "unstable": {"0", ""}, "trusted": {"true", "false"}, "state_stable": {"0.5", ""}, "min_stable": {"", "-1"}, "max_stable": {"", "1"},
	}
	want(t, tidy.Points(sample()), shared)
	shared["at_end"] = []string{"false", "true"}
	want(t, tidy.Events(sample()), shared)
	want(t, tidy.Spectra(sample()), map[string][]string{
		"quantity": {"root", "root"}, "eigenvalue_re": {"-1", "-1"}, "multiplicity": {"32", "32"}, "im": {"2", "4"}, "modulus": {"2", "5"},
	})
}

func TestEventsOfSeveralResultsJoin(t *testing.T) {
	other := sample()[:1]
	other[0].Ends[0].Parameters = named("tau beta", 0.0, 4)
	joined := func(yield func([]tidy.Cell) bool) {
		for i, branches := range [][]result.Branch{sample(), other} {
			for row := range tidy.Events(branches) {
				if !yield(append([]tidy.Cell{tidy.Number("run", float64(i))}, row...)) {
					return
				}
			}
		}
	}
	want(t, joined, map[string][]string{"run": {"0", "0", "1"}, "parameter_beta": {"", "", "4"}})
	if got := text(t, joined); !strings.HasPrefix(got, "run,branch,kind,index,label,type,parameter_tau,parameter_period,parameter_beta,stable,") {
		t.Errorf("got %s", got)
	}
}

func TestProfileAndResponseOnTheirOwnMeshes(t *testing.T) {
	// Polynomials of degree 2 hold these exactly.
	profile := func(f func(float64) float64, mesh ...float64) result.Profile {
		var values []float64
		for i := range len(mesh) - 1 {
			for _, node := range []float64{0, 0.5 - math.Sqrt(3)/6, 0.5 + math.Sqrt(3)/6} {
				values = append(values, f(mesh[i]+node*(mesh[i+1]-mesh[i])))
			}
		}
		return result.Profile{Mesh: mesh, Degree: 2, Values: named("v", values)}
	}
	x, z := func(s float64) float64 { return s * (1 - s) }, func(s float64) float64 { return (s - 0.5) * (s - 0.5) }
	e := result.Event{Point: result.Point{Period: 4}, Profile: profile(x, 0, 0.25, 1), Response: profile(z, 0, 0.6, 0.7, 1)}
	got := columns(t, tidy.Profiles([]result.Branch{{Events: []result.Event{e}}}))
	if want := []string{"0", "0.5", "1", "2.5", "4"}; !slices.Equal(got["t"], want) {
		t.Fatalf("t is %q, want %q", got["t"], want)
	}
	for i, s := range []float64{0, 0.125, 0.25, 0.625, 1} {
		for name, want := range map[string]float64{"phase": s, "state_v": x(s), "response_v": z(s)} {
			if value, err := strconv.ParseFloat(got[name][i], 64); err != nil || math.Abs(value-want) > 1e-14 {
				t.Errorf("at %g, %s is %q, want %g", s, name, got[name][i], want)
			}
		}
	}
}

func TestSimulationsHaveARowForEachNode(t *testing.T) {
	want(t, tidy.Simulations([]result.Simulation{
		{
			Name: "pair", Nodes: 2, T: []float64{0, 1}, State: named("g_1_1 g_1_2", []float64{1, 2}, []float64{3, 4}),
			Parameters: named("k_1 I", 0.0, 0), Drive: named("k_1 I_1 I_2", []float64{8, 9}, []float64{10, 11}, []float64{20, 21}),
		},
		{Name: "alone", T: []float64{0}, State: named("g_1", []float64{5})},
	}), map[string][]string{
		"t": {"0", "0", "1", "1", "0"}, "node": {"1", "2", "1", "2", ""}, "state_g_1": {"1", "3", "2", "4", "5"},
		"parameter_k_1": {"8", "8", "9", "9", ""}, "parameter_I": {"10", "20", "11", "21", ""},
	})
}

func TestPhase(t *testing.T) {
	p := &result.Phase{
		A: []float64{1, 2}, B: []float64{0, 3},
		Waves:       []result.Wave{{Clusters: 1, Stability: result.Stability{Stable: [][2]float64{{0, 1}, {5, 6}}}}, {Wave: 1, Clusters: 4}},
		Paired:      &result.Stability{Neutral: [][2]float64{{2, 3}}},
		Synchronous: []result.Frequency{{Delay: 1, Omega: 2, Period: 3, Stable: true}},
	}
	want(t, tidy.Interaction(p), map[string][]string{"k": {"0", "1"}, "a": {"1", "2"}, "b": {"0", "3"}})
	want(t, tidy.Frequencies(p), map[string][]string{"delay": {"1"}, "omega": {"2"}, "period": {"3"}, "stable": {"true"}})
	want(t, tidy.Waves(p), map[string][]string{
		"wave": {"0", "0", "1", ""}, "stability": {"stable", "stable", "unstable", "neutral"}, "from": {"0", "5", "", "2"}, "to": {"1", "6", "", "3"},
	})
}

func TestPulse(t *testing.T) {
	p := &result.Pulse{
		Spikes: [][]float64{{1, 3}, nil, {2}}, Rates: []float64{0.5, 0}, CVs: []float64{0, 0}, Quiet: []int{2},
		Trace:       result.Trace{Nodes: []int{7}, T: []float64{0, 1}, Potentials: [][]float64{{0.25, -4}}},
		Synchronous: &result.Synchrony{Operator: &result.Operator{Spectrum: []result.Complex{{3, -4}}}},
	}
	want(t, tidy.Spikes(p), map[string][]string{"node": {"1", "1", "3"}, "t": {"1", "3", "2"}})
	want(t, tidy.Rates(p), map[string][]string{"rate": {"0.5", "0"}, "cv": {"0", ""}})
	want(t, tidy.Potentials(p), map[string][]string{"node": {"7", "7"}, "potential": {"0.25", "-4"}})
	want(t, tidy.Eigenvalues(p), map[string][]string{"im": {"-4"}, "modulus": {"5"}})
}
