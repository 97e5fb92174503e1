package result_test

import (
	"bytes"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/atomicfile"
)

func sample() *result.Result {
	tau := result.Named[float64]{Names: []string{"τ"}, Values: []float64{1.5}}
	state := result.Named[float64]{Names: []string{"w", "v"}, Values: []float64{0.1, -2e-9}}
	point := result.Point{Parameters: tau, Period: 2, Min: state, Max: state, Unstable: 1, Trusted: new(false)}
	critical := point
	critical.Angle = new(0.0)
	mode := result.Mode{Name: "transversal", Eigenvalue: &result.Complex{0, 0}, Multiplicity: 2}
	end := result.End{Reason: "bound", Parameters: tau, Message: "a < b"}
	return &result.Result{
		Title: `null, {"a": [1]} \`,
		Study: result.Study{Text: "x\ny"},
		Branches: []result.Branch{{
			Name: "orbit", Kind: "periodic", Vary: tau.Names,
			Bounds:  result.Named[[]float64]{Names: tau.Names, Values: [][]float64{{0, 5}}},
			Pattern: result.Pattern{Name: "synchronous"},
			Parent:  result.Parent{Branch: "rest", Label: "H1"},
			Ends:    [2]result.End{end, end},
			Points:  []result.Point{point, {Parameters: tau, State: state, Stable: true}},
			Events: []result.Event{{
				Label: "P1", Type: "pitchfork", Point: critical, Mode: mode,
				Profile: result.Profile{
					Mesh: []float64{0, 1}, Degree: 1,
					Values: result.Named[[]float64]{Names: []string{"v"}, Values: [][]float64{{3, 4}}},
				},
			}},
		}},
		Charts: []result.Chart{{
			Name: "curves", Kind: "equilibrium", Parameters: tau,
			Curves: []result.Branch{{
				Name: "curves/1", Kind: "hopf", SolutionKind: "equilibrium", Ends: [2]result.End{end, end},
				Points: []result.Point{{Parameters: tau, Omega: 2, L1: new(-0.5), Criticality: "supercritical", Wave: new(0)}},
			}},
			Stable: []result.Polygon{{{0, 0}, {1, 0}, {0, 1}}},
			Probes: []result.Probe{{Parameters: tau, Stable: true, Solutions: result.Census{Stable: 1}}},
		}},
	}
}

const sampleText = `{
  "format": "contin-result",
  "version": 1,
  "title": "null, {\"a\": [1]} \\",
  "study": {
    "text": "x\ny",
    "files": []
  },
  "branches": [
    {
      "name": "orbit",
      "kind": "periodic",
      "vary": ["τ"],
      "bounds": {"τ":[0,5]},
      "pattern": {"name":"synchronous"},
      "parent": {"branch":"rest","label":"H1"},
      "ends": [
        {"reason":"bound","parameters":{"τ":1.5},"message":"a < b"},
        {"reason":"bound","parameters":{"τ":1.5},"message":"a < b"}
      ],
      "points": [
        {"parameters":{"τ":1.5},"period":2,"min":{"w":0.1,"v":-2e-9},"max":{"w":0.1,"v":-2e-9},"stable":false,"unstable":1,"trusted":false},
        {"parameters":{"τ":1.5},"state":{"w":0.1,"v":-2e-9},"stable":true,"unstable":0}
      ],
      "events": [
        {"label":"P1","type":"pitchfork","index":0,"parameters":{"τ":1.5},"period":2,"min":{"w":0.1,"v":-2e-9},"max":{"w":0.1,"v":-2e-9},"stable":false,"unstable":1,"trusted":false,"angle":0,"error":0,"mode":{"name":"transversal","eigenvalue":[0,0],"multiplicity":2},"spectrum":[],"profile":{"mesh":[0,1],"degree":1,"values":{"v":[3,4]}}}
      ]
    }
  ],
  "charts": [
    {
      "name": "curves",
      "kind": "equilibrium",
      "vary": [],
      "bounds": {},
      "parameters": {"τ":1.5},
      "curves": [
        {
          "name": "curves/1",
          "kind": "hopf",
          "solution_kind": "equilibrium",
          "vary": [],
          "bounds": {},
          "ends": [
            {"reason":"bound","parameters":{"τ":1.5},"message":"a < b"},
            {"reason":"bound","parameters":{"τ":1.5},"message":"a < b"}
          ],
          "points": [
            {"parameters":{"τ":1.5},"stable":false,"unstable":0,"omega":2,"l1":-0.5,"criticality":"supercritical","wave":0}
          ],
          "events": []
        }
      ],
      "stable": [[[0,0],[1,0],[0,1]]],
      "regions": [],
      "probes": [
        {"parameters":{"τ":1.5},"stable":true,"unstable":0,"solutions":{"stable":1,"unstable":0}}
      ]
    }
  ],
  "simulations": []
}
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestWrite(t *testing.T) {
	var buf bytes.Buffer
	must(t, sample().Write(&buf))
	if diff := cmp.Diff(sampleText, buf.String()); diff != "" {
		t.Error(diff)
	}
}

func TestRead(t *testing.T) {
	got, err := result.Read(strings.NewReader(sampleText))
	must(t, err)
	if diff := cmp.Diff(sample(), got, cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
}

func TestReadRefuses(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"", "not a contin result"},
		{"title = 1", "not a contin result"},
		{`{"version": 1}`, "not a contin result"},
		{sampleText[:200], "cut short"},
		{strings.Replace(sampleText, `"version": 1`, `"version": 2`, 1), "version 2"},
		{strings.Replace(sampleText, `"index":0`, `"index":2`, 1), "P1"},
		{strings.Replace(sampleText, `{"τ":1.5}`, `[1.5]`, 1), "damaged"},
	} {
		if _, err := result.Read(strings.NewReader(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("reading %.40q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.json")
	must(t, atomicfile.Check(path))
	must(t, sample().Save(path))
	bad := sample()
	bad.Branches[0].Points[0].Min.Values[0] = math.NaN()
	if bad.Save(path) == nil {
		t.Error("a NaN was saved")
	}
	if data, _ := os.ReadFile(path); string(data) != sampleText {
		t.Errorf("the file holds %q", data)
	}
	if files, _ := os.ReadDir(dir); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestSaveFollowsLinksAndKeepsPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	dir := t.TempDir()
	link, target := filepath.Join(dir, "link.json"), filepath.Join(dir, "target.json")
	must(t, os.Symlink("target.json", link))
	must(t, sample().Save(link))
	must(t, os.Chmod(target, 0o640))
	must(t, sample().Save(link))
	if _, err := os.Readlink(link); err != nil {
		t.Errorf("the link was replaced: %v", err)
	}
	info, err := os.Stat(target)
	must(t, err)
	if info.Mode().Perm() != 0o640 || info.Size() != int64(len(sampleText)) {
		t.Errorf("the target has mode %v and size %d", info.Mode(), info.Size())
	}
}

func TestUnwritablePathIsFoundBeforehand(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "missing", "out.json")} {
		if err := atomicfile.Check(path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("Check(%q) = %v", path, err)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	r := sample()
	for i := range 500 {
		p := r.Branches[0].Points[0]
		p.Period = math.Sqrt(float64(i + 2))
		p.Min.Values = []float64{p.Period / 3, p.Period / 7}
		p.Max = p.Min
		r.Branches[0].Points = append(r.Branches[0].Points, p)
	}
	for b.Loop() {
		if err := r.Write(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
