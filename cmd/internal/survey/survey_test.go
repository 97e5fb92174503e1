package main

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/contin-dde/contin/branches/result"
)

// The slices have each family, and models with and without a delay. The second has each form too, and the third some with memory.
const quickSlice, structuredSlice, rememberingSlice = "1-5,12,14-16,20", "1001,1005,1008,1017,1034", "1222,1229,1273,1296"

func TestQuickSlice(t *testing.T) {
	for models, variants := range map[string]string{quickSlice: "order,units,wider,steps", structuredSlice: "order,units,forms", rememberingSlice: "order,units,forms"} {
		var out strings.Builder
		total, err := survey(&out, options{models: models, variants: variants, workers: 2, limit: 5 * time.Minute})
		if err != nil || total.wrong > 0 || total.allComplete < total.models || total.events == 0 || total.verdicts[confirmed] == 0 {
			t.Errorf("error %v, and\n%s", err, &out)
		}
	}
}

// hopfModel has a supercritical Hopf point at a = 1, beyond which the orbit has the radius sqrt(a - 1).
func hopfModel() *model {
	return &model{
		number: 1, variables: []string{"x", "y"}, start: []float64{2.1, 3.1},
		sides:      []string{"(a - 1 - (x - 2)^2 - (y - 3)^2)*(x - 2) - (y - 3)", "(a - 1 - (x - 2)^2 - (y - 3)^2)*(y - 3) + (x - 2)"},
		parameters: []string{"a"}, values: []float64{0.5}, vary: "a", low: 0, high: 2,
	}
}

func computed(t *testing.T, v variant) *diagram {
	t.Helper()
	d, err := v.compute(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestVariantsKeepTheModel(t *testing.T) {
	// x' = -a x(t - tau) has its Hopf point at a tau = pi/2.
	for _, vary := range []string{"a", "tau"} {
		m := &model{number: 2, variables: []string{"x"}, sides: []string{"-a*tanh(x(t - tau) - 1)"}, start: []float64{1.2},
			parameters: []string{"a", "tau"}, values: []float64{1, 1}, vary: vary, low: 0.5, high: 2}
		for _, v := range variants(m) {
			if !slices.ContainsFunc(computed(t, v).events, func(e event) bool {
				return e.stored.Type == "hopf" && math.Abs(e.at[0]-math.Pi/2) < 1e-8 && math.Abs(e.at[2]-1) < 1e-8
			}) {
				t.Errorf("no Hopf point at pi/2 in\n%s", v.study())
			}
		}
	}
}

func TestPlantedFaults(t *testing.T) {
	all := variants(hopfModel())
	base := computed(t, all[0])
	untrust := func(d *diagram) {
		for k := range d.branches[0] {
			d.branches[0][k].trusted = false
		}
	}
	for _, c := range []struct {
		name, want string
		plant      func(*diagram)
	}{
		{"none", "", func(*diagram) {}},
		{"missed", "not in", func(d *diagram) { d.events = nil }},
		{"twice", "not in base", func(d *diagram) { d.events = append(d.events, d.events[0]) }},
		{"moved a little", "moves by", func(d *diagram) { d.events[0].at[0] += 1e-7 }},
		{"moved far", "not in", func(d *diagram) { d.events[0].at[0] -= 0.1 }},
		{"moved within its error", "", func(d *diagram) { d.events[0].at[0], d.events[0].error = 1.001, 1e-3 }},
		{"other type", "not in", func(d *diagram) { d.events[0].stored.Type = "fold" }},
		{"other criticality", "subcritical", func(d *diagram) { d.events[0].stored.Criticality = "subcritical" }},
		{"branch missing", "not in", func(d *diagram) { d.events, d.branches = nil, nil }},
		{"stops short, and says so", "", func(d *diagram) { d.events, d.branches, d.failures = nil, nil, []string{"step-count"} }},
		{"not trusted, and says so", "", func(d *diagram) { d.events = nil; untrust(d) }},
	} {
		for _, v := range all[2:4] {
			other := computed(t, v)
			c.plant(other)
			if got := strings.Join(compare(base, other), "\n"); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
				t.Errorf("%s, in %s: got %q, want %q", c.name, v.name, got, c.want)
			}
		}
	}
}

func TestABranchThatIsComputedTwice(t *testing.T) {
	v := variants(hopfModel())[0]
	fold := event{point: point{at: []float64{1.5, 6, 1, 2}, size: []float64{0, 6, 2, 2}, periodic: true, trusted: true}, stored: result.Event{Type: "fold"}}
	again := fold
	again.branch++
	base, other := &diagram{variant: v, events: []event{fold}}, &diagram{variant: v, events: []event{fold, again}}
	if wrong := compare(base, other); len(wrong) != 1 || !strings.Contains(wrong[0], "two branches") {
		t.Errorf("got %q", wrong)
	}
	if other.failures = []string{"step-count"}; compare(base, other) != nil {
		t.Error("it is blamed though the first branch stopped short")
	}
}

func TestSimulationsRefutePlantedStability(t *testing.T) {
	all := variants(hopfModel())
	all[1].marks = []float64{0.5, 1 + 1e-5, 1.5}
	base, d := computed(t, all[0]), computed(t, all[1])
	if wrong := compareMarks(d, base); wrong != nil {
		t.Errorf("false alarms: %q", wrong)
	}
	told := 0
	for k, e := range d.events {
		if e.stored.Type != "mark" {
			continue
		}
		lie := e
		lie.unstable = 2 - e.unstable
		want := [2]verdict{confirmed, refuted}
		if e.at[0] == all[1].marks[1] { // no run is long enough to tell
			want = [2]verdict{untold, untold}
		} else {
			d.events[k], told = lie, told+1
		}
		if got := [2]verdict{d.simulateMark(t.Context(), e), d.simulateMark(t.Context(), lie)}; got != want {
			t.Errorf("%s: verdicts %v on the truth and its opposite, want %v", e, got, want)
		}
	}
	if wrong := compareMarks(d, base); told != 3 || len(wrong) != told {
		t.Errorf("of %d false counts, these are found: %q", told, wrong)
	}
}

// With each kind of structure, a simulation bears out a mark and refutes its opposite.
func TestSimulationsRefuteWithStructure(t *testing.T) {
	for _, c := range []struct {
		number int
		name   string
		is     func(event) bool
	}{
		{1001, "with a total", func(e event) bool { return !e.periodic }},
		{1017, "winding", func(e event) bool { return e.stored.Winding.Names != nil }},
		{1008, "rotating", func(e event) bool { return e.stored.Frequency != nil && !e.periodic }},
		{1028, "modulated", func(e event) bool { return e.stored.Frequency != nil && e.periodic }},
		{1014, "forced", func(e event) bool { return e.periodic }},
	} {
		d := computed(t, variants(newModel(c.number))[1])
		if !slices.ContainsFunc(d.events, func(e event) bool {
			lie := e
			lie.unstable = 1 - min(1, e.unstable)
			return e.stored.Type == "mark" && c.is(e) && d.simulateMark(t.Context(), e) == confirmed && d.simulateMark(t.Context(), lie) == refuted
		}) {
			t.Errorf("no simulation tells of a %s mark of model %s", c.name, d.model)
		}
	}
}

// A closed form bears out the roots of each kind of memory, and refutes them once they are moved.
func TestRootsWithMemory(t *testing.T) {
	for number := firstRemembering; number < firstRemembering+len(remembering); number++ {
		v := variants(newModel(number))[1]
		d := computed(t, v)
		if d.marked == nil {
			continue
		}
		if wrong := d.checkRoots(); wrong != nil {
			t.Errorf("model %s: %q", d.model, wrong)
		}
		d.events[0].stored.Spectrum[0].Values[0][0] += 1e-3
		if wrong := d.checkRoots(); len(wrong) != 1 {
			t.Errorf("model %s: of one false root, these are found: %q", d.model, wrong)
		}
	}
}

func TestAFormThatIsAnotherModel(t *testing.T) {
	all := variants(newModel(1005))
	other := all[len(all)-1]
	other.form.equations = strings.Replace(other.form.equations, "= F", "= 1.01*F", 1)
	if compare(computed(t, all[0]), computed(t, other)) == nil {
		t.Errorf("no difference is seen in\n%s", other.study())
	}
}

func TestUnfinishedRunsRefuteNothing(t *testing.T) {
	if judge(false, false, 1, 1) != untold || judge(true, false, 1e4, 1e4) != untold {
		t.Error("a run that was cut short gives a verdict")
	}
}

func TestOptions(t *testing.T) {
	var out strings.Builder
	folder := t.TempDir()
	if _, err := survey(&out, options{models: "1-12", family: "rate", variants: "units", write: folder}); err != nil {
		t.Fatal(err)
	}
	if files, _ := os.ReadDir(folder); len(files) != 4 || files[0].Name() != "10-base.toml" {
		t.Errorf("wrote %v", files)
	}
	if total, err := survey(&out, options{models: "2", limit: time.Nanosecond}); err != nil || total.late != 1 || total.complete != 0 || total.wrong != 0 {
		t.Errorf("with no time: %+v, %v", total, err)
	}
	for _, o := range []options{{models: "0"}, {models: "a-b"}, {models: "1", family: "none"}, {models: "1", variants: "none"}} {
		if _, err := survey(&out, o); err == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
}
