package bifurcation

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/parallel"
	"github.com/contin-dde/contin/models"
)

// Source gives the spectra at the points of a branch.
// The first unknown of a point is the branch's parameter.
type Source interface {
	// Spectrum returns that of a mode; if whole, with the six leading values.
	// It may be called for different modes of one point at once.
	Spectrum(pt continuation.Point, mode int, whole bool) (Spectrum, error)
}

// Detector finds the bifurcations along a branch. It holds what is known of the
// spectra up to one point; a Scan of the next step gives the Detector at its end.
type Detector struct {
	source Source
	modes  []models.Mode
	wave   bool
	curve  bool    // the points are those of a Defining system
	tracks []track // up to the last point that was trusted
	defect float64 // of the tangential mode here

	doubtful     bool
	neverTrusted bool
}

// track is the recent history of one mode.
type track struct {
	last    sample
	before  *sample   // an earlier one, at a negative place
	heading float64   // of the parameter, when no tangential value was last on the boundary
	bend    []float64 // half the second derivative of each growth
	neutral int       // how many values before and bend leave out
}

// sample is the spectrum at the place s of a step.
type sample struct {
	Spectrum
	s float64

	// The count of unstable values is one of lo, ..., hi. These differ only
	// while a value has been on the boundary ever since the start.
	lo, hi int
}

// Crossing is a located bifurcation.
type Crossing struct {
	Kind  Kind
	S     float64 // its place in the step
	Point continuation.Point

	Mode     int
	Value    complex128 // the critical root or multiplier
	Repeated int        // the number of its copies in the mode
	Change   int        // in the count of unstable values of all modes

	// Error estimates the error of the parameter.
	Error float64

	// Warning says what could not be verified, if anything.
	Warning string
}

// Report is the outcome of a Scan.
type Report struct {
	Crossings []Crossing // in order along the step
	Next      *Detector

	// Limit is the length of next step over which the spectra stay predictable.
	Limit float64

	// Unseen is true where trust returns, and finds the count of unstable
	// values of some mode changed by bifurcations that could not be located.
	Unseen bool
}

// NewDetector returns the detector at the start of a branch. If the start is an
// end of the branch, a value that leaves the boundary there is not a crossing.
func NewDetector(source Source, pattern models.Pattern, start continuation.Point, isEnd bool) *Detector {
	d := &Detector{source: source, modes: pattern.Modes, wave: pattern.Unfolded != nil}
	_, d.curve = start.Problem.(*Defining)
	samples := d.observe(start, 0)
	d.restart(samples, isEnd)
	d.neverTrusted = d.doubtful
	return d
}

// fewestShared is the least number of modes that repays waking another processor.
const fewestShared = 4

// observe returns the samples of all modes at pt, and sets the defect and the doubt from them.
func (d *Detector) observe(pt continuation.Point, s float64) []sample {
	samples := make([]sample, len(d.modes))
	solve := func(mode int) {
		spectrum, err := d.source.Spectrum(pt, mode, false)
		spectrum.doubtful = spectrum.doubtful || err != nil
		samples[mode].Spectrum = spectrum
	}
	if len(samples) >= fewestShared {
		parallel.For(len(samples), solve)
	} else {
		for mode := range samples {
			solve(mode)
		}
	}
	var noise float64
	d.doubtful = false
	for mode := range samples {
		spectrum := samples[mode].Spectrum
		if mode == 0 {
			noise, d.defect = spectrum.noise, spectrum.defect
			if pt.Singular {
				spectrum.coverCritical()
			}
		}
		// Only the tangential mode has a multiplier that shows the error of the mesh.
		if spectrum.multipliers {
			spectrum.noise = max(spectrum.noise, noise)
		}
		samples[mode] = sample{Spectrum: spectrum, s: s}
		d.doubtful = d.doubtful || spectrum.doubtful
	}
	return samples
}

// coverCritical widens the noise to cover the value that must be critical where branches meet.
func (s *Spectrum) coverCritical() {
	// margin puts the value well inside the noise, and not on its edge.
	const margin = 2

	if miss := s.clearance(0); miss < 1 {
		s.noise = max(s.noise, margin*miss)
	}
}

// restart forgets the history, and takes the counts from the samples.
func (d *Detector) restart(samples []sample, open bool) {
	d.tracks = make([]track, len(samples))
	for mode, a := range samples {
		a.s, a.lo = 0, a.above(a.noise)
		if a.hi = a.lo; open {
			a.hi = a.above(-a.noise)
		}
		d.tracks[mode].last = a
	}
}

// Unstable returns the number of unstable values of all modes, with multiplicity,
// at the last point that was trusted.
func (d *Detector) Unstable() (n int) {
	for mode, t := range d.tracks {
		n += t.last.lo * d.modes[mode].Multiplicity
	}
	return n
}

// Spectrum returns that of a mode at the last point that was trusted.
func (d *Detector) Spectrum(mode int) Spectrum { return d.tracks[mode].last.Spectrum }

// Clearance returns how near the values of a mode are to the boundary here,
// on the scale of Defect; at most 1.
func (d *Detector) Clearance(mode int) float64 {
	last, least := d.tracks[mode].last, 1.0
	for _, g := range last.growth {
		least = min(least, math.Abs(g))
	}
	return min(least, -last.floor)
}

// Restartable reports whether a new detector here would count as this one does.
func (d *Detector) Restartable() bool {
	return !d.doubtful && !slices.ContainsFunc(d.tracks, func(t track) bool {
		return t.last.lo != t.last.hi || t.last.lo != t.last.above(t.last.noise)
	})
}

// Doubtful reports whether the spectrum here could not be trusted.
func (d *Detector) Doubtful() bool { return d.doubtful }

// Defect returns the error that the mesh causes in the multipliers here, on a scale on
// which 1 is large. It is zero if that of rounding is larger.
func (d *Detector) Defect() float64 { return d.defect }

// Skip returns the report of a step that is passed over as not trusted.
func (d *Detector) Skip() Report {
	next := *d
	next.doubtful = true
	return Report{Next: &next, Limit: math.Inf(1)}
}

// Scan finds the bifurcations on a step that starts at the detector's point.
// An error means that they could not be told apart: a shorter step may do.
func (d *Detector) Scan(step *continuation.Step) (Report, error) {
	report := d.Skip()
	next := report.Next
	ends := next.observe(step.To, step.Length)
	switch {
	case next.doubtful:
		return report, nil
	case d.doubtful:
		next.neverTrusted = false
		next.restart(ends, false)
		for mode, t := range d.tracks {
			report.Unseen = report.Unseen || !d.neverTrusted && t.last.lo != next.tracks[mode].last.lo
		}
		return report, nil
	}
	next.tracks = make([]track, len(d.tracks))
	var noise float64 // of a bridge, which the tangential mode may build
	for mode, t := range d.tracks {
		end, neutral := ends[mode], neutralValues(t.last.Spectrum, ends[mode].Spectrum)
		from, lo, hi := t.without(neutral)
		s := search{
			source: d.source, step: step, mode: mode, Mode: d.modes[mode], wider: d.wave || d.curve, curve: d.curve,
			from: from, end: sample{Spectrum: end.without(neutral), s: end.s}, neutral: neutral, noise: noise,
		}
		crossings, err := s.run()
		if err != nil {
			return report, err
		}
		report.Crossings = append(report.Crossings, crossings...)
		if mode == 0 && step.Bridged() {
			noise = s.noise
		}
		report.Limit = min(report.Limit, s.limit)
		t = s.track()
		t.last.Spectrum, t.last.lo, t.last.hi, t.neutral = end.Spectrum, t.last.lo+lo, t.last.hi+hi, len(neutral)
		next.tracks[mode] = t
	}
	slices.SortStableFunc(report.Crossings, func(a, b Crossing) int { return cmp.Compare(a.S, b.S) })
	return report, nil
}
