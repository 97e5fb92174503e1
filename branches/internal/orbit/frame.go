package orbit

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/logarithm"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// A modulated solution is periodic in many frames, which gain whole turns on each other in a period. The one that is taken
// turns with the strongest line of its spectrum. That line is then its mean, which fixes the angle of the frame.

const (
	// maxHarmonic is the farthest line that can have become the strongest.
	maxHarmonic = 4
	// stronger is by how much it must be so. It keeps the frame from alternating.
	stronger = 1.25
	// harmonicSamples resolve those lines to a few digits, unless the orbit has sharp pulses.
	harmonicSamples = 128
)

// dominantHarmonic returns the angle that the frame of the strongest line of y gains in a period, or 0 if that is the present one.
func (f *Family) dominantHarmonic(y collocation.Orbit) float64 {
	frame := models.StructureOf(f.spec.Pattern.System).Frame
	if frame == nil || frame.Shift != nil || f.spec.Pattern.Unfolded != nil { // another frame would change the twist of a wave
		return 0
	}
	pair, x := frame.Turns[0], make([]float64, branch.CellDim(f.spec.Pattern))
	var lines [2*maxHarmonic + 1]complex128
	for j := range harmonicSamples {
		s := float64(j) / harmonicSamples
		y.At(x, s)
		for k := range lines {
			lines[k] += complex(x[pair.Re], x[pair.Im]) * cmplx.Rect(1, -2*math.Pi*float64(k-maxHarmonic)*pair.Rate*s)
		}
	}
	best, most := maxHarmonic, stronger*cmplx.Abs(lines[maxHarmonic])
	for k, line := range lines {
		if cmplx.Abs(line) > most {
			best, most = k, cmplx.Abs(line)
		}
	}
	return 2 * math.Pi * float64(best-maxHarmonic)
}

// reframed returns y in the frame that gains the given angle on its own in a period, and in the gauge of that. It does the same for
// a direction from y on its mesh, which may be nil.
func (f *Family) reframed(y collocation.Orbit, d []float64, gain float64) (collocation.Orbit, []float64) {
	pattern, lead := f.spec.Pattern, f.Leading()
	frequency := len(models.Variables(pattern.System))
	moved := func(x collocation.Profile, offset, faster float64, linear bool) collocation.Profile {
		out := collocation.Sample(x.Mesh, x.Degree, x.Dim, func(z []float64, s float64) {
			x.At(z, s)
			branch.Move(pattern, z, -offset-gain*s, linear)
			z[frequency] += faster
		})
		out.Advance = x.Advance
		return out
	}
	offset := models.StructureOf(pattern.System).Frame.Angle(moved(y.Profile, 0, 0, false).Mean())
	if rate := y.Profile; d != nil {
		rate.Values = d[lead:]
		d = collocation.Pack(moved(rate, offset, -gain*d[lead-1]/(y.Period*y.Period), true), d[:lead]...)
	}
	y.Profile = moved(y.Profile, offset, gain/y.Period, false)
	return y, d
}

// withoutDrift returns a modulated orbit, and the point that describes it, with the state at each time in the gauge of the frame.
// That is the same in every frame. Of a wave it is the next node's state, in the gauge of the first.
func (f *Family) withoutDrift(logs logarithm.Signs, y collocation.Orbit, p branch.Point) (collocation.Orbit, branch.Point) {
	pattern, x, ahead := f.spec.Pattern, y.Profile, 0.0
	s := models.StructureOf(pattern.System)
	if pattern.Unfolded != nil {
		_, ahead = pattern.Place(1)
	}
	fixed := floats.MaxIdx(s.Frame.Gauge())
	y.Profile = collocation.Sample(x.Mesh, x.Degree, x.Dim, func(z []float64, phase float64) {
		x.At(z, phase)
		angle := s.Frame.Angle(z)
		x.At(z, phase+ahead)
		if branch.Move(pattern, z, -angle, false); ahead == 0 {
			z[fixed] = 0 // and not its rounding
		}
	})
	y.Advance = x.Advance
	p.Min, p.Max = logs.Extremes(y.Profile)
	p.Wind(y.Advance, s.Angles)
	return y, p
}

// rotates reports whether the modulated orbit at a located turning point is a rotating solution of another frequency. A wave, which keeps
// its frame, ends so.
func (f *Family) rotates(pt continuation.Point) bool {
	if f.spec.Pattern.Unfolded == nil || models.StructureOf(f.spec.Pattern.System).Frame == nil {
		return false
	}
	p := problemOf(pt)
	_, shape := f.withoutDrift(p.logs, p.Orbit(pt.U), f.Describe(pt))
	for v, scale := range p.scales(pt) {
		if shape.Max[v]-shape.Min[v] > locatedTurns*scale {
			return false
		}
	}
	return true
}

// polarDip is the share of its greatest value at which an amplitude in polar form is about to vanish. Its angle then turns by half
// in a few thousandths of the period, and the steps shorten in proportion.
const polarDip = 3e-3

// throughOrigin returns the ending of a modulated branch in polar form whose orbit p is about to pass through the origin, if it is.
func (f *Family) throughOrigin(pt continuation.Point, p branch.Point) track.Ending {
	for v, name := range models.Variables(f.spec.Pattern.System) {
		if p.Min[v] > 0 && p.Min[v] < polarDip*p.Max[v] && !problemOf(pt).logs.Has(v) && equilibrium.DividesAngle(f.spec.Pattern, p.Parameters, p.Max, v) && f.slips(pt) {
			return track.Ending{Reason: branch.Stalled, Message: fmt.Sprintf(
				"%s is about to touch 0, where its angle has no meaning; to go on, write the equations in complex or Cartesian form", name)}
		}
	}
	return track.Ending{}
}

// slips reports whether the angle of the frame turns by a radian within ten times polarDip of the period. In a mere trough it need not.
func (f *Family) slips(pt continuation.Point) bool {
	o, frame := problemOf(pt).Orbit(pt.U), models.StructureOf(f.spec.Pattern.System).Frame
	x, y := make([]float64, o.Dim), make([]float64, o.Dim)
	return slices.ContainsFunc(o.Mesh, func(s float64) bool {
		o.At(x, s)
		o.At(y, s+10*polarDip)
		return math.Abs(frame.Angle(y)-frame.Angle(x)) > 1
	})
}
