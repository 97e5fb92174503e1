package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/result"
)

// resumable has equilibria and orbits, both ways and round a loop, curves of both, a chart and a simulation.
const resumable = `[model]
equations = """
x' = beta*x(t - tau)/(1 + x(t - tau)^10) - x
y' = 1 - y^2 - (tau - 1)^2*a
"""
[parameters]
beta = 2
tau = 0.9
a = 0
[[branch]]
name = "rest"
kind = "equilibrium"
vary = { tau = [0, 1.5] }
mark = { tau = [0.9, 1.4] }
start = { x = 1, y = 1 }
follow = 2
[[branch]]
name = "loop"
kind = "equilibrium"
vary = { tau = [0, 2] }
set = { a = 9, beta = 1.1 }
start = { x = 0.8, y = 1 }
[[branch]]
name = "doubling"
kind = "period-doubling"
from = { branch = "rest/H1", type = "period-doubling" }
vary = { tau = [1, 1.5], beta = [1.9, 2.1] }
mark = { beta = [1.95, 2.05] }
steps.max = 0.1
[[branch]]
name = "onset"
kind = "hopf"
from = { branch = "rest", type = "hopf" }
vary = { tau = [0, 2], beta = [1.5, 3] }
mark = { beta = [1.6, 2.9] }
[[chart]]
name = "plane"
vary = { tau = [0.1, 1], beta = [1.5, 3] }
start = { x = 1, y = 1 }
[[simulation]]
name = "run"
time = 1
sample = 1
history = { x = 1.1, y = 1 }
`

// findings lists what a resumed run must have in common with an unbroken one.
func findings(res *result.Result) (words []string, places []float64) {
	for _, b := range res.AllBranches() {
		words = append(words, fmt.Sprint(b.Name, b.Parent, b.Ends[0].Reason, b.Ends[1].Reason, b.Warnings))
		for _, e := range b.Labelled() {
			words, places = append(words, fmt.Sprint(e.Label, e.Unstable)), append(places, e.Parameters.Values...)
		}
	}
	return append(words, fmt.Sprint(res.Partial, len(res.Charts), res.Simulations)), places
}

// counted resumes from earlier, or runs if that is nil. It is interrupted at the given point, and returns how many it computed.
func counted(t *testing.T, earlier *result.Result, stop int, settings Settings) (*result.Result, int) {
	t.Helper()
	return countedIn(t, resumable, earlier, stop, settings)
}

// countedIn is counted for any study.
func countedIn(t *testing.T, text string, earlier *result.Result, stop int, settings Settings) (*result.Result, int) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	points := 0
	settings.Workers, settings.Progress = 1, func(p Progress) {
		if !p.Done && p.Branch != "plane" {
			if points++; points == stop {
				cancel()
			}
		}
	}
	s := mustLoad(t, text)
	if earlier == nil {
		return mustRead(t, encode(t, s.Run(ctx, settings))), points
	}
	d, err := s.Resume(ctx, settings, earlier)
	if err != nil {
		t.Fatal(err)
	}
	return mustRead(t, encode(t, d)), points
}

func sameFindings(t *testing.T, want, got *result.Result) {
	t.Helper()
	words, places := findings(want)
	gotWords, gotPlaces := findings(got)
	if diff := cmp.Diff(words, gotWords); diff != "" {
		t.Fatal(diff)
	}
	if !slices.EqualFunc(places, gotPlaces, func(x, y float64) bool { return math.Abs(x-y) < 1e-6 }) {
		t.Fatalf("the events are at %v, and unbroken at %v", gotPlaces, places)
	}
}

func TestResumeGoesOnWhereItStopped(t *testing.T) {
	whole, total := counted(t, nil, 0, Settings{})
	stride := 13
	if testing.Short() {
		stride = 110
	}
	for stop := 1; stop < total; stop += stride {
		part, done := counted(t, nil, stop, Settings{})
		if !part.Partial {
			t.Fatalf("stopped at point %d, the result is not partial", stop)
		}
		res, rest := counted(t, part, 0, Settings{})
		if sameFindings(t, whole, res); done+rest > total+8 {
			t.Errorf("after %d of %d points, it took %d more", done, total, rest)
		}
	}
}

func TestResumeOverAndOver(t *testing.T) {
	whole, total := counted(t, nil, 0, Settings{})
	res, _ := counted(t, nil, 20, Settings{})
	for round := 0; res.Partial; round++ {
		if res, _ = counted(t, res, 20, Settings{}); round > total/10 {
			t.Fatal("it does not get on")
		}
	}
	sameFindings(t, whole, res)
	if again, points := counted(t, res, 0, Settings{}); points > 0 || cmp.Diff(res, again) != "" {
		t.Errorf("a finished result took %d more points", points)
	}
}

func TestEverySaveCanBeResumed(t *testing.T) {
	var saved []string
	whole, _ := counted(t, nil, 0, Settings{SaveEvery: time.Microsecond, Save: func(res *result.Result) {
		var text strings.Builder
		if err := res.Write(&text); err != nil {
			t.Error(err)
		}
		saved = append(saved, text.String())
	}})
	if len(saved) == 0 {
		t.Fatal("nothing was saved")
	}
	for k := len(saved) - 1; k >= 0; k -= 1 + len(saved)/4 {
		res, _ := counted(t, mustRead(t, saved[k]), 0, Settings{})
		sameFindings(t, whole, res)
	}
}

func TestResumeSurvivesABadBookmark(t *testing.T) {
	whole, _ := counted(t, nil, 0, Settings{})
	for _, spoil := range []func(*result.Bookmark){
		func(b *result.Bookmark) { b.Start = 1000 },
		func(b *result.Bookmark) { b.Points = 1000 },
		func(b *result.Bookmark) { b.Unknowns = b.Unknowns[:1] },
		func(b *result.Bookmark) { b.Scales = nil },
		func(b *result.Bookmark) { b.Unknowns[1] += 0.1 },
	} {
		part, _ := counted(t, nil, 8, Settings{})
		spoil(part.Branches[0].Bookmark)
		res, _ := counted(t, part, 0, Settings{})
		sameFindings(t, whole, res)
	}
}

func TestResumeNoticesAChange(t *testing.T) {
	part, _ := counted(t, nil, 8, Settings{})
	set, _ := mustLoad(t, resumable).With(result.Named[float64]{Names: []string{"a"}, Values: []float64{1}})
	for want, s := range map[string]*Study{"the study has changed": mustLoad(t, resumable+"kick = 1"), "values that are set differ": set} {
		if _, err := s.Resume(t.Context(), Settings{}, part); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
