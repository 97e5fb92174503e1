package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

// reference is the file NAME.json beside a study NAME.toml: what its result
// must hold, from values computed independently of this code.
type reference struct {
	Source    string
	Tolerance float64 // relative above 1, and absolute below
	Seconds   float64 // a guide only: the tests are not timed
	Exit      status
	Message   []string // words on standard error
	Silent    bool     // whether there must be no warning
	Untrusted bool     // whether points may be untrusted
	Checks    []check
}

// check applies to the branches that match Branch, or with Chart to such curves
// of that chart. With Path it applies to the value there instead.
type check struct {
	Path      []tree
	Is        tree
	Of        string // "start" or "variance": what is taken of the list at Path
	Chart     string
	Branch    tree
	Tolerance float64
	Count     int
	Events    []tree
	Complete  bool // Events has every bifurcation
	Stable    [][2]float64
	Ends      []tree
}

// outcome is a branch, both typed and as it stands in the file.
type outcome struct {
	result.Branch
	raw tree
}

func TestReferenceValues(t *testing.T) {
	paths, err := filepath.Glob("../../testdata/*/*.json")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no reference values: %v", err)
	}
	for _, path := range paths {
		stem := strings.TrimSuffix(path, ".json")
		if _, err := os.Stat(stem + studyExt); err != nil {
			continue
		}
		t.Run(filepath.Base(filepath.Dir(stem))+"/"+filepath.Base(stem), func(t *testing.T) {
			if testing.Short() {
				t.Skip("the reference studies are slow under the race detector")
			}
			t.Parallel()
			dec := json.NewDecoder(bytes.NewReader(readFile(t, path)))
			dec.DisallowUnknownFields() // a check that is not understood must not pass
			var want reference
			if err := dec.Decode(&want); err != nil {
				t.Fatal(err)
			}
			want.run(t, stem+studyExt)
		})
	}
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (want reference) run(t *testing.T, study string) {
	output := filepath.Join(t.TempDir(), "result.json")
	var stdout, stderr strings.Builder
	exit := execute(t.Context(), []string{"run", study, "-o", output}, nil, &stdout, &stderr)
	message := strings.ReplaceAll(stderr.String(), study, "")
	if exit != want.Exit || strings.Contains(message, "internal error") {
		t.Fatalf("%v, want %d:\n%s", exit, int(want.Exit), message)
	}
	if want.Silent && strings.Contains(message, "warning:") {
		t.Errorf("it warns:\n%s", message)
	}
	for _, word := range want.Message {
		if !strings.Contains(message, word) {
			t.Errorf("the message lacks %q:\n%s", word, message)
		}
	}
	if len(want.Checks) == 0 {
		return
	}

	data := readFile(t, output)
	res, err := result.Read(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	var raw tree
	if err := json.Unmarshal(data, &raw); err != nil {
		t.Fatal(err)
	}
	checkShape(t, res, want.Untrusted)
	for _, c := range want.Checks {
		if c.Tolerance == 0 {
			c.Tolerance = want.Tolerance
		}
		if c.Path != nil {
			if got := raw.at(c.Path).of(c.Of, c.Is); !c.Is.matches(got, c.Tolerance) {
				t.Errorf("%v is %v, want %v", c.Path, got, c.Is)
			}
			continue
		}
		pool, rawPool := res.Branches, raw.field("branches")
		if c.Chart != "" {
			i := slices.IndexFunc(res.Charts, func(chart result.Chart) bool { return chart.Name == c.Chart })
			if i < 0 {
				t.Fatalf("there is no chart %q", c.Chart)
			}
			pool, rawPool = res.Charts[i].Curves, raw.field("charts").items()[i].field("curves")
		}
		var matching []outcome
		for i, b := range rawPool.items() {
			if c.Branch.value == nil || c.Branch.matches(b, 0) {
				matching = append(matching, outcome{pool[i], b})
			}
		}
		c.apply(t, matching)
	}
}

// bifurcations returns the indices of the points of b that are bifurcations.
func bifurcations(b result.Branch) map[int]bool {
	at := map[int]bool{}
	for _, e := range b.Events {
		at[e.Index] = at[e.Index] || e.Type != "mark"
	}
	return at
}

func varied(b result.Branch, p result.Point) float64 {
	x, _ := p.Parameters.Get(b.Vary[0])
	return x
}

// checkShape checks what holds for every result.
func checkShape(t *testing.T, res *result.Result, untrusted bool) {
	labels := map[string]bool{}
	for _, b := range res.AllBranches() {
		for _, e := range b.Labelled() {
			if labels[e.Label] {
				t.Errorf("the label %s is used twice", e.Label)
			}
			labels[e.Label] = true
		}
		for _, e := range b.Events {
			for _, name := range b.Vary {
				x, _ := e.Parameters.Get(name)
				if at, _ := b.Points[e.Index].Parameters.Get(name); !near(at, x, 1e-12) {
					t.Errorf("%s is not points[%d]", e.Label, e.Index)
				}
			}
		}
		if text := doubts(b); text != "" && !untrusted {
			t.Errorf("%s: %s", b.Name, text)
		}
		at := bifurcations(b)
		for i := 1; i+2 < len(b.Points) && !isCurve(b); i++ {
			if b.Points[i].Unstable != b.Points[i+1].Unstable && !at[i] && !at[i+1] {
				t.Errorf("%s: unstable changes with no event, after %g", b.Name, varied(b, b.Points[i]))
			}
		}
	}
}

func (c check) apply(t *testing.T, found []outcome) {
	if len(found) == 0 || c.Count != 0 && len(found) != c.Count {
		t.Errorf("%d branches match %v", len(found), c.Branch)
		return
	}
	if c.Events != nil {
		c.checkEvents(t, found)
	}
	b := found[0]
	if c.Stable != nil {
		c.checkStable(t, b.Branch)
	}
	if c.Ends != nil {
		ends := b.raw.field("ends").items()
		same := func(want, got tree) bool { return want.matches(got, c.Tolerance) }
		if !slices.EqualFunc(c.Ends, ends, same) && !slices.EqualFunc(c.Ends, []tree{ends[1], ends[0]}, same) {
			t.Errorf("%s: the ends are %v, want %v", b.Name, ends, c.Ends)
		}
	}
}

func (c check) checkEvents(t *testing.T, found []outcome) {
	type event struct {
		result.Event
		raw tree
	}
	var left []event
	for _, b := range found {
		for i, raw := range b.raw.field("events").items() {
			left = append(left, event{b.Events[i], raw})
		}
	}
	b := found[0].Branch
	for _, want := range c.Events {
		is := func(e event) bool { return want.matches(e.raw, c.Tolerance) }
		truth := want.field("parameters").field(b.Vary[0]).number()
		i := slices.IndexFunc(left, is)
		if i < 0 {
			nearest, least := tree{}, math.Inf(1)
			for _, e := range left {
				if d := math.Abs(varied(b, e.Point) - truth); d < least {
					nearest, least = e.raw.restricted(want), d
				}
			}
			t.Errorf("%s: no event\n%v\nthe nearest is\n%v", b.Name, want, nearest)
			continue
		}
		if e := left[i]; len(found) == 1 && len(b.Vary) == 1 && e.Type != "mark" {
			// The second term allows for the error of the reference itself.
			if miss := math.Abs(varied(b, e.Point) - truth); miss > 10*e.Error+c.Tolerance/20*max(1, math.Abs(truth)) {
				t.Errorf("%s claims an error of %g but is off by %g", e.Label, e.Error, miss)
			}
		}
		left = slices.Delete(left, i, i+1)
		if want.field("repeats").value == true {
			left = slices.DeleteFunc(left, is)
		}
	}
	for _, e := range left {
		if c.Complete && e.Type != "mark" {
			t.Errorf("%s, a %s at %g, does not exist", e.Label, e.Type, varied(b, e.Point))
		}
	}
}

func (c check) checkStable(t *testing.T, b result.Branch) {
	const margin = 1e-4
	at := bifurcations(b)
	low, high := math.Inf(1), math.Inf(-1)
	for i, p := range b.Points {
		x := varied(b, p)
		low, high = min(low, x), max(high, x)
		inside := slices.ContainsFunc(c.Stable, func(r [2]float64) bool { return r[0] < x && x < r[1] })
		edge := slices.ContainsFunc(c.Stable, func(r [2]float64) bool { return min(math.Abs(x-r[0]), math.Abs(x-r[1])) <= margin })
		if !at[i] && !edge && p.Stable != inside {
			t.Errorf("%s: stable is %v at %g", b.Name, p.Stable, x)
			return
		}
	}
	for _, r := range c.Stable {
		if r[0] < low-margin || r[1] > high+margin {
			t.Errorf("%s covers only %g to %g, not %g", b.Name, low, high, r)
		}
	}
}
