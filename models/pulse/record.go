package pulse

import (
	"math"
	"slices"
)

// Record is what a Run did.
type Record struct {
	Time    float64   // that it reached
	Phases  []float64 // at that time
	Stimuli int       // how many it had met

	Firing         // after the first tenth of Run.Time
	Stages []Stage // between the stimuli

	// Spikes holds all the firing times of the first nodes. They are fewer than
	// Run.Spikes if those would have had more than a million.
	Spikes [][]float64

	// Potentials holds, for each traced node, U at each sample up to Time, after any jump there.
	Potentials [][]float64
}

// Stage is the time from one stimulus, or the start, to the next, or the end.
type Stage struct {
	From, To         float64
	MeanRate, MeanCV float64 // as in Firing, after the first tenth of the stage

	// Spread is the time from the first spike to the last in each of the unbroken series of
	// volleys that the stage ends in, up to the thousandth. In a volley every node fires once,
	// within the delay and within half the free period.
	Spread []float64
}

// recorder keeps what is wanted of the spikes, in memory that does not grow with the time.
type recorder struct {
	latest []float64 // each node's last spike
	whole  tally

	stages  []Stage // the last is under way
	stage   tally
	volleys volleys

	spikes [][]float64
	kept   int
}

// maxWindow is half the period of a free node, so that a long delay does not join successive volleys.
const maxWindow = 0.5

func newRecorder(n *Network, run Run) recorder {
	end := run.Time
	if len(run.Stimuli) > 0 {
		end = run.Stimuli[0].Time
	}
	r := recorder{
		latest:  slices.Repeat([]float64{math.Inf(-1)}, n.Size()),
		whole:   newTally(n.Size(), 0, run.Time),
		volleys: volleys{size: n.Size(), window: min(n.delay, maxWindow)},
		spikes:  make([][]float64, run.Spikes),
	}
	r.beginStage(0, end)
	return r
}

// beginStage ends the stage that is under way, and begins one that is to last until end.
func (r *recorder) beginStage(t, end float64) {
	r.endStage(t)
	r.stages, r.stage = append(r.stages, Stage{From: t}), newTally(len(r.latest), t, end)
}

// endStage drops a stage of no length.
func (r *recorder) endStage(t float64) {
	last := len(r.stages) - 1
	if last < 0 {
		return
	}
	s, firing := &r.stages[last], r.stage.firing()
	s.To, s.MeanRate, s.MeanCV, s.Spread = t, firing.MeanRate, firing.MeanCV, r.volleys.take(t)
	if s.To <= s.From {
		r.stages = r.stages[:last]
	}
}

func (r *recorder) spike(i int, t float64) {
	previous := r.latest[i]
	r.latest[i] = t
	r.whole.add(i, previous, t)
	r.stage.add(i, previous, t)
	r.volleys.add(previous, t)
	if i >= len(r.spikes) {
		return
	}
	r.spikes[i] = append(r.spikes[i], t)
	for r.kept++; r.kept > maxSpikes; {
		last := len(r.spikes) - 1
		r.kept -= len(r.spikes[last])
		r.spikes = slices.Delete(r.spikes, last, last+1)
	}
}

func (r *recorder) finish(t float64) *Record {
	r.endStage(t)
	return &Record{Time: t, Firing: r.whole.firing(), Stages: r.stages, Spikes: r.spikes}
}

// volleys cuts the spikes into groups, each of all those within a window of its first.
type volleys struct {
	size   int
	window float64

	first, last float64 // of the open group
	count       int
	repeated    bool      // some node has fired twice in it
	spread      []float64 // of the latest groups that were all volleys
}

// add takes a spike at time t of a node that last fired at previous.
func (v *volleys) add(previous, t float64) {
	if v.count > 0 && v.over(t) {
		v.close()
	}
	if v.count == 0 {
		v.first, v.repeated = t, false
	}
	v.last, v.repeated = t, v.repeated || previous >= v.first
	v.count++
}

// over reports whether the window of the open group has passed at time t.
func (v *volleys) over(t float64) bool { return t+resolution*max(1, t) >= v.first+v.window }

func (v *volleys) close() {
	switch {
	case v.count != v.size || v.repeated:
		v.spread = v.spread[:0]
	case len(v.spread) < maxVolleys:
		v.spread = append(v.spread, v.last-v.first)
	}
	v.count = 0
}

// take returns the spreads at time t and begins anew. A group that t cuts short does not count.
func (v *volleys) take(t float64) []float64 {
	if v.count >= v.size || v.count > 0 && v.over(t) {
		v.close()
	}
	spread := v.spread
	v.spread, v.count = nil, 0
	return spread
}
