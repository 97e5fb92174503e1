package study

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/configs"
)

const validPulse = `[parameters]
I = 4
[network]
topology = "ring"
size = 4
[pulse]
current = "I"
strength = -2
delay = 0.1
time = 40
`

// editPulse replaces old in the valid study, or with an empty one adds a line to its [pulse].
func editPulse(t *testing.T, old, text string) string {
	t.Helper()
	if old == "" {
		return validPulse + text + "\n"
	}
	if !strings.Contains(validPulse, old) {
		t.Fatalf("the study lacks %q", old)
	}
	return strings.Replace(validPulse, old, text, 1)
}

func pulseOf(t *testing.T, text string) *result.Pulse {
	t.Helper()
	p := mustLoad(t, text).Run(t.Context(), Settings{}).Result().Pulse
	if p.Failure != (result.Failure{}) {
		t.Fatal(p.Failure)
	}
	return p
}

func TestBadPulse(t *testing.T) {
	const current = `current = "I"`
	for _, c := range []struct{ old, text, place, words string }{
		{"[network]\n" + ring, "", ":4:", "needs a [network]"},
		{ring, "matrix = [[1, -1], [1, 0]]", ":3:", "into node 1 sum to 0"},
		{ring, "topology = \"all-to-all\"\nsize = 1e9", ":3:", "limit of 100000"},
		{current, "", ":6:", "needs current"},
		{current, "current = 1", ":7:", "above the threshold"},
		{current, `potential = "1 - phi"`, ":7:", "not increasing"},
		{current, `potential = "I"`, ":7:", "not increasing"},
		{current, `potential = "phi + sin(2*pi*phi)"`, ":7:", "not increasing at phi = 0.275"},
		{current, `potential = "log(1 + phi)"`, ":7:", "not 0 and 0.693"},
		{current, `potential = "sqrt(phi)"`, ":7:", "falls no lower"},
		{current, `potential = "2*phi - psi"`, ":7:", "psi\"\n" + strings.Repeat(" ", len(`    potential = "2*phi - `)) + "^"},
		{current, `potential = "phi(t - 1)"`, ":7:", "present phi alone"},
		{current, `potential = "phi; x' = 1"`, ":7:", "present phi alone"},
		{"strength = -2", "", ":6:", `"strength" is missing`},
		{"delay = 0.1", "delay = 0", ":9:", "must be positive"},
		{"delay = 0.1", "delay = 1e-12", ":6:", "lost to rounding"},
		{"time = 40", "time = 1e12", ":6:", "shorten the time"},
		{"time = 40", "time = 1e300", ":6:", "shorten the time"},
		{"strength = -2", "strength = 2\nperturbation = \"random\"", ":9:", "to the threshold"},
		{"", `potential = "phi"`, ":11:", "keep one"},
		{"", "spread = 0.6", ":11:", "from 0 to 0.5"},
		{"", "phases = [0, 0.5]", ":11:", "has 2 values"},
		{"", "phases = [0, 0, 0, 1.5]", ":11:", "to 1, not 1.5"},
		{"", "phases = [0, 0, 0, 0]\nspread = 0", ":11:", "keep one"},
		{"", "perturbation = 0.1", ":11:", `must be "random"`},
		{"", "stimulus = [{ time = 41, pulse = 1 }]", ":11:", "from 0 to 40"},
		{"", "stimulus = [{ time = 1 }]", ":11:", "one of pulse"},
		{"", "stimulus = [{ time = 1, kick = 0 }]", ":11:", "does nothing"},
		{"", "stimulus = [{ time = 1, kik = 1 }]", ":11:", `did you mean "kick"`},
		{"", "spikes = 5", ":11:", "from 0 to 4"},
		{"", "trace = { nodes = [0] }", ":11:", "from 1 to 4"},
		{"", "trace = { time = [30, 50] }", ":11:", "within the run"},
		{"", "trace = { sample = 1e-300 }", ":11:", "more than the limit"},
	} {
		_, err := load(&source.File{Path: "s.toml", Text: editPulse(t, c.old, c.text)})
		if err == nil || !strings.Contains(err.Error(), "s.toml"+c.place) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%s: got %v, want %q at %s", c.text, err, c.words, c.place)
		}
	}
}

func TestPotentialAsAFormulaIsTheClosedForm(t *testing.T) {
	const more = "perturbation = [0.1, -0.3, 0.2, 0]\nstimulus = [{ time = 20, kick = 0.3 }, { time = 10, pulse = 0.4 }]\n"
	want := pulseOf(t, validPulse+more)
	got := pulseOf(t, editPulse(t, `current = "I"`, `potential = "I*(1 - exp(-log(I/(I - 1))*phi))"`)+more)
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-10)); diff != "" {
		t.Error(diff)
	}
	if stimuli := []result.Stimulus{{Time: 10, Kind: "pulse", Size: 0.4}, {Time: 20, Kind: "kick", Size: 0.3}}; !slices.Equal(got.Stimuli, stimuli) {
		t.Errorf("got the stimuli %v", got.Stimuli)
	}
	if columns := got.Synchronous.Operator.Columns[0]; !slices.Equal(columns, []int{1, 2, 4}) {
		t.Errorf("the first row has the columns %v", columns)
	}
}

func TestPulseBesideAModelWithAParameterPhi(t *testing.T) {
	text := strings.NewReplacer("[parameters]\nI = 4", "model.builtin = \"morris-lecar\"", `current = "I"`, `potential = "phi*gCa"`).Replace(validPulse)
	if period := pulseOf(t, text).Synchronous.Period; math.Abs(period-3) > 1e-14 {
		t.Errorf("got the period %g, want 1 - strength", period)
	}
}

func TestPulseKeepsWhatIsAskedFor(t *testing.T) {
	p := pulseOf(t, editPulse(t, "", "spikes = 2\ntrace = { nodes = [4], time = [0, 0.3], sample = 0.1 }\nphases = [0, 0, 0, 0.5]"))
	if len(p.Spikes) != 2 || !slices.Equal(p.Trace.Nodes, []int{4}) || !slices.Equal(p.Trace.T, []float64{0, 0.1, 0.2, 0.3}) {
		t.Fatalf("got %d trains and the trace %v", len(p.Spikes), p.Trace)
	}
	if got, want := p.Trace.Potentials[0][3], 4*(1-math.Pow(0.75, 0.8)); math.Abs(got-want) > 1e-15 {
		t.Errorf("the last potential is %g, want %g", got, want)
	}
	if p = pulseOf(t, editPulse(t, "", "spikes = false\ntrace = false")); len(p.Spikes)+len(p.Trace.T) > 0 || p.MeanRate == 0 {
		t.Errorf("got %d trains, %d samples and the rate %g", len(p.Spikes), len(p.Trace.T), p.MeanRate)
	}
}

func TestInterruptedPulseKeepsTheSynchronousState(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := mustLoad(t, editPulse(t, "", "stimulus = [{ time = 10, pulse = 1 }]")).Run(ctx, Settings{}).Result().Pulse
	if p.Failure.Reason != "interrupted" || p.Synchronous == nil || p.Time != 0 || len(p.Stimuli)+len(p.Trace.T) > 0 {
		t.Errorf("got %+v", p)
	}
}

func TestTimmeExamplesShowWhatTheySay(t *testing.T) {
	for name, want := range map[string][]bool{
		"timme-irregular":   {false},
		"timme-synchronous": {true},
		"timme-switching":   {false, false, true, true, false},
	} {
		text, err := configs.Studies.ReadFile(name + ".toml")
		if err != nil {
			t.Fatal(err)
		}
		var got []bool
		for _, s := range pulseOf(t, string(text)).Stages {
			got = append(got, s.Synchronous)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: the stages are synchronous as in %v, want %v", name, got, want)
		}
	}
}
