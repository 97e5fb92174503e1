package track

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
)

// record is what a direction has found.
type record struct {
	points   []branch.Point // the first is the start
	events   []branch.Event
	samples  []branch.Event
	outline  []branch.Vertex
	end      branch.End
	warnings []string

	outlined int       // the point up to which there is an outline
	trusted  bool      // some point has been
	unseen   []float64 // where it turned, or changed stability, without a spectrum to tell how
}

// samePlace is the distance along a step below which two crossings are at one place. It is
// the shortest step that rounds a corner, and well above the error to which they are located.
const samePlace = 1e-7

// leastTurn is the product of the headings at the ends of a step, in the scale of the
// parameter, below which the branch has turned by more than rounding.
const leastTurn = 1e-12

// A chart can set out from the first sample after a branch has left its start, which may be singular,
// and from further ones in case that lies outside its ranges.
const firstSample, sampleSpacing = 4, 8

// verticesPerStep keeps the chords of an outline within about 1e-5 of the curve.
const verticesPerStep = 6

// addStep records the crossings of a step and its last point. If the branch ends at
// one of the crossings, it stops there.
func (d *direction) addStep(step *continuation.Step, report bifurcation.Report) Ending {
	unstable := report.Next.Unstable()
	for _, c := range report.Crossings {
		unstable -= c.Change
	}
	// A value that has been on the boundary since the start counts as it goes on from
	// there. And points that were never trusted repeat the first that is.
	if !report.Next.Doubtful() && (!d.detector.Doubtful() || !d.trusted) {
		change := unstable - d.points[len(d.points)-1].Unstable
		for i := 0; change != 0 && i < len(d.points); i++ {
			d.points[i].Unstable += change
		}
	}
	d.trusted = d.trusted || !d.detector.Doubtful() || !report.Next.Doubtful()
	for rest := report.Crossings; len(rest) > 0; {
		// At one place, every value that crosses there is critical.
		n, least := 0, unstable
		for ; n < len(rest) && rest[n].S-rest[0].S <= samePlace; n++ {
			least, unstable = least+min(rest[n].Change, 0), unstable+rest[n].Change
		}
		for _, c := range rest[:n] {
			if end := d.addCrossing(c, least); end.Reason != "" {
				d.extendOutline(step, c.S)
				return end
			}
		}
		// Between two events, an ordinary point shows the stability there.
		if n < len(rest) {
			if pt, err := step.At((rest[n-1].S + rest[n].S) / 2); err == nil {
				d.addPoint(pt, unstable, false)
			}
		}
		rest = rest[n:]
	}
	blind := d.detector.Doubtful() || report.Next.Doubtful()
	d.detector = report.Next
	d.addPoint(step.To, unstable, d.detector.Doubtful())
	d.extendOutline(step, step.Length)
	d.points[len(d.points)-1].Sketch.Spectra = d.sketchSpectra(step.To)
	d.noteForChart(step.To)
	span := d.spec.Scales(step.To.U)[0]
	if report.Unseen || blind && d.spec.Second == nil && step.From.Tangent[0]*step.To.Tangent[0] < -leastTurn*span*span {
		d.unseen = append(d.unseen, step.To.U[0])
	}
	return Ending{}
}

// noteForChart notes what a chart may need of the last point, which is pt.
func (d *direction) noteForChart(pt continuation.Point) {
	last := &d.points[len(d.points)-1]
	if d.spec.Second != nil || last.Doubtful || pt.Singular {
		return
	}
	clearance := make([]float64, min(len(d.spec.Pattern.Modes), branch.MaxClearances))
	for mode := range clearance {
		clearance[mode] = d.detector.Clearance(mode)
	}
	last.Clearance = clearance
	if len(d.points) >= firstSample+sampleSpacing*len(d.samples) {
		e := branch.Event{Point: *last, Kind: branch.Mark}
		d.family.Annotate(&e, pt)
		d.samples = append(d.samples, e)
	}
}

// addCrossing adds a crossing with the given count of unstable values, as an event;
// or as the last point, if the branch ends there.
func (d *direction) addCrossing(c bifurcation.Crossing, unstable int) Ending {
	d.addPoint(c.Point, unstable, false)
	var end Ending
	if ender, ok := d.family.(Ender); ok {
		end = ender.EndsAt(c)
	}
	if c.Warning != "" {
		d.warn("the %s at %s: %s", cmp.Or(string(end.Reason), string(c.Kind)), d.place(), c.Warning)
	}
	if end.Reason == "" {
		e := branch.Event{Kind: c.Kind, Error: c.Error, Mode: c.Mode, Repeated: c.Repeated, Critical: c.Value}
		if d.spec.Second == nil && c.Mode == 0 && (c.Kind == bifurcation.Pitchfork || c.Kind == bifurcation.Transcritical) {
			e.Tangent = c.Point.Tangent
		}
		d.addEvent(e, c.Point, c.Mode)
	}
	return end
}

func (d *direction) addPoint(pt continuation.Point, unstable int, doubtful bool) {
	point := d.family.Describe(pt)
	if c := d.constrained(); c != nil {
		point.Essential = c.Essential(pt)
	}
	point.Unstable, point.Doubtful, point.Sketch = unstable, doubtful, d.sketch(pt)
	d.points = append(d.points, point)
	if d.spec.Progress != nil {
		d.spec.Progress(point)
	}
}

// addExtrapolated adds an extrapolated point to a curve.
func (d *direction) addExtrapolated(p branch.Point) {
	d.points = append(d.points, p)
	last := d.outline[len(d.outline)-1]
	if last.At = [2]float64(d.spec.Unknowns(p.Parameters)); p.State != nil {
		last.Frequency = p.Omega
	} else if last.Period = p.Period; d.family.(Curve).Critical().Kind == bifurcation.NeimarkSacker {
		angle := math.Remainder(last.Frequency, 2*math.Pi)
		last.Frequency += math.Copysign(p.Angle, angle) - angle
	}
	d.outline = append(d.outline, last)
}

// addMark makes the last point, which is pt, an event if it is on a mark.
func (d *direction) addMark(pt continuation.Point) {
	marked := false
	for k, r := range d.ranges {
		marked = marked || slices.Contains(r.Marks, pt.U[k])
	}
	// A step that is a sliver, or that only touches the mark, can end on it again.
	if d.marked.U != nil && d.family.Same(d.marked, pt) || len(d.points) > 1 && d.family.Same(d.start, pt) && pt.U[0] == d.start.U[0] {
		return
	}
	if d.marked = (continuation.Point{}); marked {
		d.marked = pt
		modes := make([]int, len(d.spec.Pattern.Modes))
		for k := range modes {
			modes[k] = k
		}
		d.addEvent(branch.Event{Kind: branch.Mark, Repeated: 1}, pt, modes...)
	}
}

// addEvent makes the last point, which is pt, the event e, with the spectra of the given modes.
func (d *direction) addEvent(e branch.Event, pt continuation.Point, modes ...int) {
	e.Index = len(d.points) - 1
	e.Point = d.points[e.Index]
	d.family.Annotate(&e, pt)
	if d.spec.Bare || e.Doubtful && d.nonsmooth(pt) != "" {
		modes = nil
	}
	for _, mode := range modes {
		spectrum, err := d.family.Spectrum(pt, mode, true)
		if err != nil {
			d.warn("no spectrum is given at %s: %v", d.place(), err)
			continue
		}
		e.Spectra = append(e.Spectra, branch.Spectrum{Mode: mode, Values: spectrum.Values()})
	}
	d.events = append(d.events, e)
}

func (d *direction) warn(format string, args ...any) {
	d.warnings = append(d.warnings, fmt.Sprintf(format, args...))
}

// place names the last point.
func (d *direction) place() string { return d.spec.Place(d.points[len(d.points)-1].Parameters) }

// extendOutline adds to the outline of a curve the part of a step up to s.
func (d *direction) extendOutline(step *continuation.Step, s float64) {
	if d.spec.Second == nil {
		return
	}
	inner, last := true, len(d.points)-1
	for i := last; i >= max(0, d.outlined); i-- {
		inner = inner && d.points[i].Unstable > 0
	}
	d.outlined = last
	for k := min(len(d.outline), 1); k <= verticesPerStep; k++ {
		x := s * float64(k) / verticesPerStep
		d.outline = append(d.outline, branch.Vertex{
			At: [2]float64{step.Estimate(0, x), step.Estimate(1, x)}, Frequency: step.Estimate(2, x), Period: step.Estimate(3, x), Inner: inner,
		})
	}
}
