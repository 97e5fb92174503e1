package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

func atTau(x float64) result.Named[float64] {
	return result.Named[float64]{Names: []string{"tau"}, Values: []float64{x}}
}

func summaryOf(all bool, branches ...result.Branch) string {
	var text strings.Builder
	_ = report(console{out: &text, err: &text, all: all}, &result.Result{Branches: branches})
	return text.String()
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), part) {
			t.Errorf("%q is not in\n%s", part, text)
		}
	}
}

func TestWhatIsNotTrustedIsNotKnown(t *testing.T) {
	end := result.End{Reason: "bound", Parameters: atTau(0)}
	b := result.Branch{Name: "rest", Vary: []string{"tau"}, Ends: [2]result.End{end, end}}
	for _, tau := range []float64{0, 1e-12, 3, 1e6} {
		b.Points = append(b.Points, result.Point{Parameters: atTau(tau), Stable: true})
	}
	b.Points[2].Trusted, b.Points[3].Trusted = new(false), new(false)
	b.Events = []result.Event{{Label: "M1", Type: "mark", Index: 2, Point: b.Points[2]}}
	wantParts(t, summaryOf(false, b), "stable not known", "0 to 1e-12 1e-12 to 1e+06", "M1 mark 3 ?")

	var text strings.Builder
	showEvent(&text, new(result.Result), b, b.Events[0])
	wantParts(t, text.String(), "unstable not known")

	b.Points[1].Stable = false
	if got := nowhereText(b) + "; " + boundaryText(b); got != "none found; none found, in part not known" {
		t.Errorf("beside an unstable stretch: %s", got)
	}
	b.Points = b.Points[2:]
	if got := nowhereText(b) + "; " + boundaryText(b); got != "not known; not known" {
		t.Errorf("with no trusted point: %s", got)
	}
}

func TestRangesTellTheirEndsApart(t *testing.T) {
	for r, want := range map[interval]string{
		{1e-12, 2.5e-12}:            "1e-12 to 2.5e-12",
		{1e12, 1e12 + 300}:          "1e+12 to 1.0000000003e+12",
		{-0.72887747, -0.728877463}: "-0.72887747 to -0.72887746",
		{6, 6}:                      "6",
	} {
		if got := r.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// snake returns a branch with a fold at each of 40 turns, each the given factor as wide as the last.
func snake(name, reason string, factor float64) result.Branch {
	end := result.End{Reason: reason, Parameters: atTau(1), Message: "it stops"}
	b := result.Branch{Name: name, Kind: "periodic", Vary: []string{"tau"}, Ends: [2]result.End{{Reason: "hopf", Parameters: atTau(2)}, end}}
	for turn := range 40 {
		tau := 1 + math.Pow(-factor, float64(turn))
		p := result.Point{Parameters: atTau(tau), Period: float64(5 + turn), Stable: true}
		b.Events = append(b.Events, result.Event{Label: fmt.Sprint("F", turn+1), Type: "fold", Index: len(b.Points), Point: p})
		b.Points = append(b.Points, p, result.Point{Parameters: atTau(1 + 0.99*(tau-1)), Period: p.Period, Stable: true}, result.Point{Parameters: atTau(1), Unstable: 1})
		b.Warnings = append(b.Warnings, fmt.Sprintf("the fold at tau = %.8g: take care", tau))
	}
	return b
}

func TestSnakingFitsAScreen(t *testing.T) {
	const screen = 24
	for _, reason := range []string{"homoclinic", "step-count"} {
		b := snake("orbit", reason, 0.7)
		brief := summaryOf(false, b)
		if lines := strings.Count(brief, "\n"); lines > screen {
			t.Errorf("the summary has %d lines:\n%s", lines, brief)
		}
		wantParts(t, brief, "F6 fold", "Left out: 34 fold", "1.99 to 2", "and 38 narrower", "at tau = 0.3 to 2: take care (40 times)", "show RESULT --all")
		if all := summaryOf(true, b); strings.Count(all, " fold ") != 80 || strings.Contains(all, "narrower") {
			t.Errorf("something is left out of\n%s", all)
		}
	}
	wantParts(t, summaryOf(false, snake("orbit", "bound", 1)), "F7 fold", "F40 fold")
}

func TestOffspringOfASnakeAreCounted(t *testing.T) {
	all := []result.Branch{snake("orbit", "homoclinic", 0.7)}
	for i, e := range all[0].Events {
		child := result.Branch{Name: "orbit/" + e.Label, Vary: all[0].Vary, Parent: result.Parent{Branch: "orbit", Label: e.Label}}
		if i == 30 {
			child.Name = "mine"
		}
		all = append(all, child)
	}
	brief := summaryOf(false, all...)
	wantParts(t, brief, "orbit/F1 F1 0", "mine F31 0", "38 more branches")
	if strings.Contains(brief, "orbit/F40") || !strings.Contains(summaryOf(true, all...), "orbit/F40") {
		t.Errorf("the last child is not just in the whole summary:\n%s", brief)
	}
}
