package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/contin-dde/contin/branches/result"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"contin": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Condition: func(name string) (bool, error) {
			info, ok := debug.ReadBuildInfo()
			return ok && name == "race" && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}), nil
		},
		// The race detector otherwise waits a second as each process ends.
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
	})
}

// exits runs "exits STATUS COMMAND...": exec tells only success from failure.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if e, ok := errors.AsType[*exec.ExitError](err); ok {
		got = e.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func TestExamplesAreValid(t *testing.T) {
	for _, name := range exampleNames() {
		// In a folder of its own, an example cannot lean on another file.
		path := filepath.Join(t.TempDir(), name+studyExt)
		var stderr strings.Builder
		for _, args := range [][]string{{"init", name, path}, {"check", path}} {
			if exit := execute(t.Context(), args, nil, io.Discard, &stderr); exit != done || stderr.Len() > 0 {
				t.Errorf("%v: %v: %s", args, exit, &stderr)
			}
		}
	}
}

// writerFunc lets a test act when the command writes.
type writerFunc func()

func (f writerFunc) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func TestInterruptWritesWhatThereIs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	output := filepath.Join(t.TempDir(), "result.json")
	// The first line of progress says that the first branch is done.
	exit := execute(ctx, []string{"run", "../../configs/mackey-glass.toml", "-o", output}, nil, io.Discard, writerFunc(cancel))
	if exit != interrupted {
		t.Errorf("got %v", exit)
	}
	res, err := result.Read(bytes.NewReader(readFile(t, output)))
	if err != nil {
		t.Fatal(err)
	}
	if first, last := res.Branches[0], res.Branches[len(res.Branches)-1]; len(first.Points) == 0 || last.Ends[0].Reason != "interrupted" {
		t.Errorf("the first branch has %d points, and the last ends with %v", len(first.Points), last.Ends)
	}
}

func TestPanicBecomesAMessage(t *testing.T) {
	var stderr strings.Builder
	exit := execute(t.Context(), []string{"examples"}, nil, writerFunc(func() { panic("broken") }), &stderr)
	if want := "contin: internal error: broken;"; exit != failed || !strings.HasPrefix(stderr.String(), want) {
		t.Errorf("got %v and %q", exit, &stderr)
	}
}

func TestSummary(t *testing.T) {
	names := []string{"tau"}
	at := func(x float64) result.Named[float64] {
		return result.Named[float64]{Names: names, Values: []float64{x}}
	}
	b := result.Branch{
		Name: "spiking", Kind: "periodic", Vary: names, Parent: result.Parent{Label: "H2"},
		Ends:     [2]result.End{{Reason: "hopf", Parameters: at(0)}, {Reason: "step-count", Parameters: at(6), Message: "enough"}},
		Warnings: []string{"take care"},
	}
	for i, unstable := range []int{0, 0, 0, 4, 0, 0, 0} {
		b.Points = append(b.Points, result.Point{Parameters: at(float64(i)), Period: 2, Stable: unstable == 0, Unstable: unstable})
	}
	b.Points[6].Trusted = new(false)
	b.Points[2].Angle = new(1.25)
	mode := result.Mode{Name: "transversal", Eigenvalue: &result.Complex{-1, 0.5}, Multiplicity: 2}
	b.Events = []result.Event{
		{Label: "M1", Type: "mark", Index: 1, Point: b.Points[1]},
		{Label: "NS1", Type: "neimark-sacker", Index: 2, Point: b.Points[2], Error: 2e-9, Mode: mode},
	}
	res := &result.Result{Title: "A title", Branches: []result.Branch{b}}
	var got strings.Builder
	summarise(&got, res, false)
	if exit := diagnose(&got, res, false); exit != done {
		t.Errorf("warnings gave %v", exit)
	}
	const want = `A title

branch   kind      from  points  ends                   stable  not known
spiking  periodic  H2    7       hopf at tau = 0        0 to 2  5 to 6
                                 step-count at tau = 6  4 to 5

spiking  type            tau  error  period  angle  mode                    unstable
M1       mark            1           2                                      0
NS1      neimark-sacker  2    2e-09  2       1.25   transversal -1+0.5i x2  0 -> 4
A torus is born at NS1.
To follow its onset in two parameters: contin curve RESULT NS1 --vary NAME=LOW:HIGH
warning: branch "spiking": stopped at tau = 6: enough
warning: branch "spiking": the spectrum is not trusted at 1 of the points, so the stability is not known at tau = 6; the orbits there may be inaccurate too, so check one by a simulation
warning: branch "spiking": take care
`
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
}

func TestCountsLookPastEventsAtOnePlace(t *testing.T) {
	var b result.Branch
	for _, unstable := range []int{2, 0, 0, 4} {
		b.Points = append(b.Points, result.Point{Unstable: unstable})
	}
	b.Events = []result.Event{{Type: "hopf", Index: 1}, {Type: "hopf", Index: 2}}
	for _, e := range b.Events {
		if got := unstableText(b, e); got != "2 -> 4" {
			t.Errorf("at point %d: got %q", e.Index, got)
		}
	}
}

func TestShareLeavesOutHoles(t *testing.T) {
	c := result.Chart{Bounds: result.Named[[]float64]{Values: [][]float64{{10, 14}, {-1, 1}}}}
	if got := share(c, []result.Polygon{{{10, -1}, {12, -1}, {12, 1}, {10, 1}}, {{11, 0}, {11, 1}, {12, 0}}}); got != "43.8%" {
		t.Errorf("got %s", got)
	}
}
