package pulse

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/contin-dde/contin/models/network"
)

// integrateAndFire is an independent simulation: it solves V' = I - V for every node
// from one event to the next, with no phases, heap or tolerance.
func integrateAndFire(rows [][]float64, I, strength, tau, end float64, phases []float64) [][]float64 {
	period := math.Log(I / (I - 1))
	v, spikes := make([]float64, len(rows)), make([][]float64, len(rows))
	for i, phi := range phases {
		v[i] = I * (1 - math.Exp(-period*phi))
	}
	arrivals := map[float64][]int{}
	for t := 0.0; ; {
		first := floats.MaxIdx(v)
		next := t + math.Log((I-v[first])/(I-1))/period
		for arrival := range arrivals {
			if arrival < next {
				next, first = arrival, -1
			}
		}
		if next > end {
			return spikes
		}
		for i := range v {
			v[i] = I - (I-v[i])*math.Exp(-period*(next-t))
			for _, j := range arrivals[next] {
				if rows[i][j] != 0 {
					v[i] += strength * rows[i][j] / floats.Sum(rows[i])
				}
			}
			if v[i] >= 1 || i == first {
				v[i], spikes[i] = 0, append(spikes[i], next)
				arrivals[next+tau] = append(arrivals[next+tau], i)
			}
		}
		delete(arrivals, next)
		t = next
	}
}

func TestAgainstAnIndependentSimulation(t *testing.T) {
	orphan := weighted(20, 0.1, 4)
	clear(orphan[5])
	for name, c := range map[string]struct {
		rows          [][]float64
		strength, tau float64
	}{
		"inhibitory":  {weighted(20, 0.1, 1), -4, 0.035},
		"excitatory":  {weighted(20, 0.1, 2), 0.4, 0.11},
		"mixed signs": {weighted(20, -0.5, 3), -0.5, 0.07},
		"no input":    {orphan, -1, 0.13},
		"long delay":  {weighted(20, 0.1, 5), -1, math.Pi},
	} {
		for _, U := range []Potential{must(Leaky(2)), hidden{must(Leaky(2))}} {
			n := must(New(dense(c.rows...), U, c.strength, c.tau))
			run := Run{Time: 30, Phases: n.RandomPhases(0.5, 1)}
			checkNear(t, name, simulate(t, n, run).Spikes, integrateAndFire(c.rows, 2, c.strength, c.tau, run.Time, run.Phases), 1e-9)
		}
	}
}

// With a linear potential these can be followed by hand.
func TestCoincidences(t *testing.T) {
	none := []float64{0, 0, 0}
	for name, c := range map[string]struct {
		third         []float64 // the weights into node 3
		strength, tau float64
		phases        []float64
		want          []float64 // its spikes
	}{
		"pulses that arrive together are added": {[]float64{3, -2, 0}, 0.25, 0.125, []float64{1, 1, 0.25}, []float64{0.5}},
		"pulses that arrive apart are not":      {[]float64{3, -2, 0}, 0.25, 0.125, []float64{1, 0.99, 0.25}, []float64{0.125}},
		"the excess over the threshold is lost": {[]float64{1, 0, 0}, 0.75, 0.0625, []float64{1, 0, 0.5}, []float64{0.0625}},
		"a node that is due fires first":        {[]float64{1, 0, 0}, -0.5, 0.3, []float64{1, 0, 0.7}, []float64{0.3}},
		"and then receives":                     {[]float64{1, 0, 0}, 0.5, 0.3, []float64{1, 0, 0.7}, []float64{0.3, 0.8}},
		"but does not fire twice":               {[]float64{1, 0, 0}, 2, 0.3, []float64{1, 0, 0.7}, []float64{0.3}},
	} {
		n := must(New(dense(none, none, c.third), linear, c.strength, c.tau))
		checkNear(t, name, simulate(t, n, Run{Time: 0.9, Phases: c.phases}).Spikes[2], c.want, 1e-15)
	}

	// An external pulse is added too, though rounding sets 0.1 + 0.2 apart from 0.3.
	n := must(New(dense(none, none, []float64{1, 0, 0}), linear, -2, 0.2))
	r := simulate(t, n, Run{Time: 0.4, Phases: []float64{0.9, 0, 0}, Stimuli: []Stimulus{{Time: 0.3, Pulse: 2.5}}})
	checkNear(t, "after an external pulse", r.Phases, []float64{0.1, 0.1, 0.9}, 1e-15)
}

func timme(tau float64, U Potential) *Network {
	return must(New(must(network.Random(400, 0.2, 1)), U, -16, tau))
}

// A kick that keeps the phases within a delay of each other is restored whenever it comes.
func TestSwitching(t *testing.T) {
	n := timme(0.14, must(Leaky(4)))
	stimuli := []Stimulus{{Time: 50, Pulse: 25}, {Time: 50.5, Pulse: 25}, {Time: 100, Kick: 0.06}, {Time: 170, Kick: 0.36}}
	r := simulate(t, n, Run{Time: 400, Phases: n.RandomPhases(0.5, 1), Stimuli: stimuli})
	var volleys []int
	for _, s := range r.Stages {
		volleys = append(volleys, len(s.Spread))
	}
	// Volleys are 6.707 apart, from 50.5.
	if want := []int{0, 1, 8, 10, 0}; !slices.Equal(volleys, want) {
		t.Fatalf("the stages end in %v volleys, want %v", volleys, want)
	}
	checkNear(t, "the spread after the pulses", r.Stages[2].Spread, make([]float64, 8), 0)
	spread := r.Stages[3].Spread
	checkNear(t, "the spread after the kick", spread[0], 0.12, 0.003)
	for k := 1; k < len(spread); k++ {
		if spread[k] > spread[k-1]/2 {
			t.Errorf("the spreads %v do not shrink as they should", spread)
		}
	}
	if cv := r.Stages[4].MeanCV; cv < 0.5 {
		t.Errorf("the large kick leaves a CV of %g", cv)
	}

	// One pulse is not enough, because of the pulses that are on their way.
	r = simulate(t, n, Run{Time: 57, Phases: n.RandomPhases(0.5, 1), Stimuli: stimuli[:1]})
	if slices.Min(r.Phases) == slices.Max(r.Phases) {
		t.Error("one pulse has made the phases equal")
	}
}

func TestKicksAreSeededAndFireAtTheThreshold(t *testing.T) {
	n := must(New(must(network.Ring(1000, 1)), linear, 0, 0.1))
	run := Run{Time: 0.4, Phases: n.RandomPhases(0, 0), Stimuli: []Stimulus{{Time: 0.4, Kick: 0.2}}, Seed: 3}
	r := simulate(t, n, run)
	fired := 0
	for i, phi := range r.Phases {
		if fired += len(r.Spikes[i]); len(r.Spikes[i]) == 1 != (phi == 0) || phi != 0 && (phi < 0.7 || phi >= 1) {
			t.Fatalf("node %d has the phase %g and the spikes %v", i, phi, r.Spikes[i])
		}
	}
	checkNear(t, "the nodes that fired", float64(fired), 250, 4*math.Sqrt(1000*0.25*0.75))
	if !slices.Equal(r.Phases, simulate(t, n, run).Phases) {
		t.Error("one seed gives two kicks")
	}
	if run.Seed++; slices.Equal(r.Phases, simulate(t, n, run).Phases) {
		t.Error("two seeds give one kick")
	}
}

func TestFiringIsThatOfTheSpikes(t *testing.T) {
	n := must(New(must(network.Random(60, 0.2, 2)), must(Leaky(4)), -16, 0.035))
	r := simulate(t, n, Run{Time: 100, Phases: n.RandomPhases(0.5, 1)})
	rates, cvs := make([]float64, 60), make([]float64, 60)
	var quiet []int
	for i, spikes := range r.Spikes {
		var intervals []float64
		for k := 1; k < len(spikes); k++ {
			if spikes[k-1] >= 10 {
				intervals = append(intervals, spikes[k]-spikes[k-1])
			}
		}
		if len(intervals) > 0 {
			rates[i] = 1 / stat.Mean(intervals, nil)
		}
		if len(intervals) > 1 {
			cvs[i] = stat.PopStdDev(intervals, nil) * rates[i]
		} else {
			quiet = append(quiet, i)
		}
	}
	if len(quiet) == 0 || !slices.Equal(quiet, r.Quiet) {
		t.Errorf("the quiet nodes are %v, want %v, which should be some", r.Quiet, quiet)
	}
	checkNear(t, "rates and CVs", [][]float64{r.Rates, r.CVs}, [][]float64{rates, cvs}, 1e-13)
	checkNear(t, "means", []float64{r.MeanRate, r.MeanCV}, []float64{floats.Sum(rates) / 60, floats.Sum(cvs) / float64(60-len(quiet))}, 1e-13)
}

func TestTrace(t *testing.T) {
	n := must(New(dense([]float64{0, 0}, []float64{1, 0}), must(Leaky(2)), -1, 0.25))
	r := simulate(t, n, Run{Time: 1, Phases: []float64{0.75, 0}, Traced: []int{1, 0}, Samples: []float64{0, 0.25, 0.5, 1}})
	v := func(start, t float64) float64 { return 2 - (2-start)*math.Exp2(-t) }
	checkNear(t, "potentials", r.Potentials, [][]float64{
		{0, v(0, 0.25), v(0, 0.5) - 1, v(v(0, 0.5)-1, 0.5)},
		{v(0, 0.75), 0, v(0, 0.25), v(0, 0.75)},
	}, 1e-15)
}

func TestTooManySpikesKeepsWholeTrains(t *testing.T) {
	n := must(New(must(network.Ring(10, 1)), linear, 0, 0.1))
	r := simulate(t, n, Run{Time: 150_000, Phases: n.RandomPhases(0, 0)})
	if len(r.Spikes) != 6 || len(r.Spikes[5]) != 150_000 {
		t.Errorf("kept the spikes of %d nodes, and %d of the first", len(r.Spikes), len(r.Spikes[0]))
	}
}

func TestStoppingKeepsTheRecord(t *testing.T) {
	whole := timme(0.035, must(Leaky(4)))
	run := Run{Time: 100, Phases: whole.RandomPhases(0.5, 1), Spikes: 400}
	want := simulate(t, whole, run).Spikes
	checkStart := func(r *Record) {
		t.Helper()
		if r.Time <= 1 || r.Time >= run.Time {
			t.Fatalf("stopped at %g", r.Time)
		}
		for i, spikes := range want {
			count, _ := slices.BinarySearch(spikes, r.Time+1e-9)
			checkNear(t, "spikes", r.Spikes[i], spikes[:count], 1e-9)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	r, err := timme(0.035, curve(func(phi float64) (float64, float64) {
		if calls++; calls == 200_000 {
			cancel()
		}
		return valueAt(whole.potential, phi)
	})).Simulate(ctx, run)
	if checkStart(r); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}

	// This one would take about 2e7 events.
	long := run
	long.Time = 1e4
	s := newSimulation(whole, long)
	checkError(t, s.complete(t.Context(), 1e7), "limit of 1e+07 events")
	checkStart(s.record())
}

func TestLeavingTheDomainStopsTheRun(t *testing.T) {
	n := must(New(must(network.AllToAll(20)), logarithmic(3), -0.2, 0.1))
	r, err := n.Simulate(t.Context(), Run{Time: 9, Phases: n.RandomPhases(0, 0), Stimuli: []Stimulus{{Time: 3, Kick: 5}}})
	if checkError(t, err, "no finite value at phi = -"); !errors.Is(err, ErrPotential) || r.Time < 3 || r.Time > 3.2 {
		t.Errorf("stopped at %g with %v", r.Time, err)
	}
}

func TestRefusals(t *testing.T) {
	for words, graph := range map[string]*network.Network{
		"limit of 100000 for":     must(network.AllToAll(1e9)),
		"limit of 10000000 links": must(network.AllToAll(1e5)),
		"into node 2 sum to 0":    dense([]float64{0, 1}, []float64{1, -1}),
	} {
		_, err := New(graph, linear, -1, 0.1)
		checkError(t, err, words)
	}
	n := must(New(must(network.AllToAll(2)), linear, -1, 1e-6))
	two := []float64{0, 0.5}
	for words, run := range map[string]Run{
		"time must be positive": {Phases: two},
		"limit of 1e+10":        {Time: math.Inf(1), Phases: two},
		"lost to rounding":      {Time: 1e5, Phases: two},
		"are 1 phases":          {Time: 1, Phases: two[:1]},
		"at most 1":             {Time: 1, Phases: []float64{0, math.NaN()}},
		"within the run":        {Time: 1, Phases: two, Stimuli: []Stimulus{{Time: 2}}},
		"in order of time":      {Time: 1, Phases: two, Stimuli: []Stimulus{{Time: 1}, {Time: 0}}},
		"among the network's":   {Time: 1, Phases: two, Traced: []int{2}},
		"must ascend":           {Time: 1, Phases: two, Samples: []float64{1, 0}},
	} {
		_, err := n.Simulate(t.Context(), run)
		checkError(t, err, words)
	}
}

// BenchmarkTimme runs 400 oscillators for 2,000 time units.
func BenchmarkTimme(b *testing.B) {
	for _, c := range []struct {
		name   string
		U      Potential
		spread float64
	}{
		{"irregular", must(Leaky(4)), 0.5},
		{"synchronous", must(Leaky(4)), 0.005},
		{"inverted", hidden{must(Leaky(4))}, 0.5},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				n := timme(0.035, c.U)
				simulate(b, n, Run{Time: 2000, Phases: n.RandomPhases(c.spread, 1)})
			}
		})
	}
}
