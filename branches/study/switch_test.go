package study

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models/network"
)

var restOfPair = pair + branchTable("rest", plan.Equilibrium, "a = [1.3, 2.4]", "start = { x = 0, y = 0 }\nmark = { a = 1.9 }")

func mustSwitch(t *testing.T, d *Diagram, requests ...Switch) *Diagram {
	t.Helper()
	for _, s := range requests {
		next, name, err := d.Switch(t.Context(), Settings{}, s)
		if err != nil || next == d {
			t.Fatalf("switching at %s of %q: got %q, %v", s.Label, outline(d), name, err)
		}
		d = next
	}
	return d
}

func mustExtend(t *testing.T, d *Diagram, x Extension) *Diagram {
	t.Helper()
	next, err := d.Extend(t.Context(), Settings{}, x)
	if err != nil {
		t.Fatal(err)
	}
	return next
}

func TestSwitchLeavesTheOldDiagram(t *testing.T) {
	d := mustRun(t, restOfPair)
	before := encode(t, d)
	next := mustSwitch(t, d, Switch{Label: "P1"}, Switch{Label: "M1", Name: "across", Vary: []Range{{"tau", 1.4, 1.6}}})
	checkOutline(t, next, "rest <> P1 M1 H1", "rest/P1 <P1> H2 P2 H3", "across <M1>")
	if b := next.Result().Branches; b[1].Pattern.Name != plan.Full || b[2].Pattern.Name != plan.Synchronous || b[2].Mark.Names != nil {
		t.Errorf("the patterns are %v and %v, and the marks %v", b[1].Pattern, b[2].Pattern, b[2].Mark)
	}
	if encode(t, d) != before {
		t.Error("the old diagram changed")
	}
}

func TestSwitchAddsNoDuplicate(t *testing.T) {
	d := mustSwitch(t, mustRun(t, restOfPair), Switch{Label: "P1"}, Switch{Label: "H2"})
	for label, want := range map[string]string{"P1": "rest/P1", "P2": "rest", "H2": "rest/H2", "H3": "rest/H2", "M1": "rest"} {
		if next, name, err := d.Switch(t.Context(), Settings{}, Switch{Label: label}); next != d || name != want {
			t.Errorf("at %s: got %q, %v; want %q, which is there", label, name, err, want)
		}
	}
	if d = mustSwitch(t, d, Switch{Label: "P1", Vary: []Range{{"a", 1.52, 2}}}); d.state.Diagram.Named("rest/P1-2") == nil {
		t.Errorf("another range gave %q", outline(d))
	}
}

func TestSwitchRefuses(t *testing.T) {
	d := mustRun(t, restOfPair)
	for want, s := range map[string]Switch{
		"nearest labels are H1": {Label: "h2"},
		`did you mean "tau"`:    {Label: "H1", Vary: []Range{{"tauu", 0, 1}}},
		"outside the range":     {Label: "H1", Vary: []Range{{"a", 0, 1}}},
		"one parameter, not 2":  {Label: "H1", Vary: []Range{{"a", 0, 3}, {"tau", 0, 3}}},
		"already a branch":      {Label: "H1", Name: "rest"},
		"one line":              {Label: "H1", Name: "a\nb"},
		"P1 is transversal":     {Label: "P1", Pattern: &network.Shape{}},
		"only at a hopf point":  {Label: "P1", Pattern: &network.Shape{Wave: 1}},
		"3 nodes in all":        {Label: "P1", Pattern: &network.Shape{Clusters: []int{1, 2}}},
	} {
		_, _, err := d.Switch(t.Context(), Settings{}, s)
		if _, failure := errors.AsType[*Failure](err); err == nil || failure || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// cancelAt returns a context that ends when a branch has the given number of points.
func cancelAt(t *testing.T, points int) (context.Context, Settings) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	return ctx, Settings{Progress: func(p Progress) {
		if p.Points == points {
			cancel()
		}
	}}
}

func TestInterruptedBranchIsKeptAndFinished(t *testing.T) {
	rest := mustRun(t, restOfPair)
	ctx, settings := cancelAt(t, 4)
	d, name, err := rest.Switch(ctx, settings, Switch{Label: "H1"})
	if err != nil || !diagram.EndsWith(d.state.Diagram.Named(name).Computed, continuation.Interrupted) {
		t.Fatalf("got %q, %v", name, err)
	}
	whole := mustExtend(t, d, Extension{Branch: name})
	if encode(t, whole) != encode(t, mustSwitch(t, rest, Switch{Label: "H1"})) {
		t.Error("the finished branch differs from one that was not interrupted")
	}

	ctx, settings = cancelAt(t, 2)
	_, err = whole.Extend(ctx, settings, Extension{Branch: name, Vary: []Range{{"a", 1, 3}}})
	if f, ok := errors.AsType[*Failure](err); !ok || f.Reason != continuation.Interrupted {
		t.Errorf("an extension that stopped short of the old points gave %v", err)
	}
}

func TestExtendKeepsLabelsAndParents(t *testing.T) {
	d := mustSwitch(t, mustRun(t, restOfPair), Switch{Label: "P1"}, Switch{Label: "H3"})
	old := d.Result()
	d = mustExtend(t, d, Extension{Branch: "rest", Vary: []Range{{"a", -3, 2.4}}})
	d = mustExtend(t, d, Extension{Branch: "rest/P1", Vary: []Range{{"a", 1, 2.4}}})
	checkOutline(t, d, "rest <> P3 P1 M1 H1", "rest/P1 <P1> H2 P2 H3", "rest/H3 <H3>")
	for _, label := range []string{"P1", "H2", "H3"} {
		_, was, _ := old.Find(label)
		_, is, _ := d.Result().Find(label)
		if diff := cmp.Diff(was.Point, is.Point, cmpopts.EquateApprox(0, 1e-6)); diff != "" {
			t.Errorf("%s moved: %s", label, diff)
		}
	}
	for _, br := range d.state.Diagram.Branches[1:] {
		if parent := d.state.Diagram.Owner(br.Computed.Parent.Branch); parent == nil || parent.Labels[br.Computed.Parent.Event] != br.Parent.Label {
			t.Errorf("%s has lost its parent", br.Name)
		}
	}

	for want, x := range map[string]Extension{
		`did you mean "rest"`: {Branch: "rset"},
		"give a wider range":  {Branch: "rest"},
		"must contain":        {Branch: "rest", Vary: []Range{{"a", 0, 9}}},
		"one of its marks":    {Branch: "rest", Vary: []Range{{"tau", 0, 9}}},
		"from 1 to":           {Branch: "rest", Steps: -1},
	} {
		if _, err := d.Extend(t.Context(), Settings{}, x); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestExtendDoublesTheSteps(t *testing.T) {
	d := mustRun(t, restOfCross("steps.count = 4"))
	if br := mustExtend(t, d, Extension{Branch: "rest"}).state.Diagram.Branches[0]; br.Steps.Count != 8 || len(br.Computed.Points) <= len(d.state.Diagram.Branches[0].Computed.Points) {
		t.Errorf("got the count %d and %d points", br.Steps.Count, len(br.Computed.Points))
	}
}

// checkStudy runs the study that d prints, and compares all but the labels and the
// mesh settings, which a study gives only to orbits, whose profiles show them.
func checkStudy(t *testing.T, d *Diagram) {
	t.Helper()
	text := d.Study()
	diff := cmp.Diff(d.Result().AllBranches(), mustRun(t, text).Result().AllBranches(), cmpopts.EquateApprox(0, 1e-5), cmpopts.EquateEmpty(),
		cmpopts.IgnoreFields(result.Event{}, "Label"), cmpopts.IgnoreFields(result.Parent{}, "Label"), cmpopts.IgnoreFields(result.Branch{}, "Warnings", "Mesh"))
	if diff != "" {
		t.Errorf("%s\n%s", text, diff)
	}
}

func TestStudyRepeatsTheCommands(t *testing.T) {
	d := mustRun(t, restOfPair)
	d = mustExtend(t, d, Extension{Branch: "rest", Vary: []Range{{"a", 1.2, 2.5}}, Steps: 500})
	// H2 and H3 are mirror images, at one value of a.
	d = mustSwitch(t, d, Switch{Label: "P1", Name: `"τ" \ side`}, Switch{Label: "H3"}, Switch{Label: "H1"},
		Switch{Label: "M1", Vary: []Range{{"tau", 1.4, 1.6}}, Pattern: &network.Shape{Full: true}})
	checkStudy(t, d)
}

func TestStudyRepeatsChildrenOfFollowedBranches(t *testing.T) {
	d := mustRun(t, restOfCross("follow = 1\nmark.q = 1.6\nmesh.degree = 4\nset.q = -2"))
	checkStudy(t, mustSwitch(t, d, Switch{Label: "H1"}))
}

func TestStudyTellsCoincidentEventsApart(t *testing.T) {
	// The two clusters are alike, so they break up at the same value of q.
	d := mustRun(t, `
model.equations = "x' = q*x - x^3 - sum(x_j)"
parameters.q = -2
network = { topology = "all-to-all", size = 6 }
`+branchTable("rest", plan.Equilibrium, "q = [-2, -0.5]", "start = { x = 0 }\npattern.clusters = [2, 4]"))
	for i, e := range d.state.Diagram.Branches[0].Computed.Events {
		if e.Mode == 0 {
			continue
		}
		next := mustSwitch(t, d, Switch{Label: d.state.Diagram.Branches[0].Labels[i]})
		if diff := cmp.Diff(outline(next), outline(mustRun(t, next.Study()))); diff != "" {
			t.Error(diff)
		}
	}
	if n := len(d.state.Diagram.Branches[0].Labels); n != 3 {
		t.Errorf("there are %d events, want one in each mode", n)
	}
}

func TestResultAndStudyNeedNoNetworkFile(t *testing.T) {
	dir := t.TempDir()
	text := "title = \"a\\u001b\\u202e\\\"\"\n" + strings.Replace(restOfPair, "network.circulant = [0, 1]", `network.file = "net.csv"`, 1)
	for name, data := range map[string]string{"s.toml": text, "net.csv": "0,1\n1,0\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Load(filepath.Join(dir, "s.toml"))
	if err != nil {
		t.Fatal(err)
	}
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	d := mustSwitch(t, mustRestore(t, encode(t, s.Run(t.Context(), Settings{}))), Switch{Label: "P1"})
	checkStudy(t, d)
	if want := `title = "a\u001B\u202E\""`; !strings.HasPrefix(d.Study(), want) {
		t.Errorf("got %.40q", d.Study())
	}
}
