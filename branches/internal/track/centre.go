package track

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
)

const (
	// onAxis is the ratio of the parts of a root that only an exact balance keeps up: that of the tolerance of a point, with a margin.
	onAxis = 1e-10

	// centreSteps is the number of steps in a row that must end with such a root. One may end on a Hopf point.
	centreSteps = 3
)

// CentreWarning is that of a branch of equilibria on which some roots stay on the imaginary axis.
const CentreWarning = "roots stay on the imaginary axis, as with a nonlinear first integral such as an energy: the equilibrium is a centre, " +
	"which counts as stable but does not attract, and the orbits round it are not isolated; add damping to follow orbits, or use a [[simulation]]"

// noteCentre warns once the last few points have had such roots.
func (d *direction) noteCentre() {
	if d.points[len(d.points)-1].State == nil || d.spec.Second != nil {
		return
	}
	centre := false
	for mode := range d.spec.Pattern.Modes {
		s := d.detector.Spectrum(mode)
		centre = centre || s.Marginal() && slices.ContainsFunc(s.Values(), func(z complex128) bool {
			return math.Abs(real(z)) < onAxis*math.Abs(imag(z))
		})
	}
	if d.centres++; !centre || d.detector.Doubtful() {
		d.centres = 0
	}
	if d.centres == centreSteps && !slices.Contains(d.warnings, CentreWarning) {
		d.warn(CentreWarning)
	}
}

// vertical is the spread of the parameter, in its scale, within which it does not change: ten times the default tolerance of a mesh.
const vertical = 1e-6

// warnIfVertical warns if b is a branch of orbits from a Hopf point that all have its parameter.
func (s Spec) warnIfVertical(b *branch.Branch) {
	if len(b.Points) < stepsAcross/2 || s.Second != nil || b.Ends[0].Reason != branch.OnHopf && b.Ends[1].Reason != branch.OnHopf {
		return
	}
	first, k := b.Points[0].Parameters, s.Vary.Parameter
	if !slices.ContainsFunc(b.Points, func(p branch.Point) bool { return math.Abs(p.Parameters[k]-first[k]) > vertical*s.ScalesAt(first)[0] }) {
		b.Warnings = append(b.Warnings, "all its orbits are at "+s.Place(first)+", where the equations are linear or have a first integral "+
			"such as an energy, so none is isolated or attracts; nonlinear damping would give a limit cycle")
	}
}
