package branches

import (
	"math"
	"math/cmplx"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/planar"
)

// station is a point of a curve's outline, with what tells it from other curves through there.
type station struct {
	at                [2]float64
	frequency, period float64
	inner             bool // other values are unstable here
}

// draw adds to the outline of a curve the part of a step up to s.
func (l *leg) draw(step *continuation.Step, s float64) {
	const stations = 6
	if l.spec.second == nil {
		return
	}
	inner, last := true, len(l.points)-1
	for i := last; i >= max(0, l.drawn); i-- {
		inner = inner && l.points[i].Unstable > 0
	}
	l.drawn = last
	for k := min(len(l.outline), 1); k <= stations; k++ {
		x := s * float64(k) / stations
		l.outline = append(l.outline, station{[2]float64{step.Estimate(0, x), step.Estimate(1, x)}, step.Estimate(2, x), step.Estimate(3, x), inner})
	}
}

// square returns the place of a point in the unit square that stands for the ranges of a curve.
func (b *Branch) square(at [2]float64) planar.Point {
	return planar.Point{(at[0] - b.Vary.Low) / (b.Vary.High - b.Vary.Low), (at[1] - b.Second.Low) / (b.Second.High - b.Second.Low)}
}

// runsThrough reports whether the curve b holds the bifurcation e.
func (b *Branch) runsThrough(e Event) bool {
	const near = 3e-4 // well above the error of an outline
	if b.Curve != (bifurcation.Critical{Kind: curveKind(e.Kind), Mode: e.Mode}) || len(b.Points) == 0 || (b.Points[0].Period == 0) != (e.Period == 0) {
		return false
	}
	p, mirrored := b.square([2]float64{e.Parameters[b.Vary.Parameter], e.Parameters[b.Second.Parameter]}), b.Pattern.Modes[e.Mode].Real()
	for i := 1; i < len(b.outline); i++ {
		from, to := b.outline[i-1], b.outline[i]
		t, distance := planar.Nearest(p, b.square(from.at), b.square(to.at))
		if distance > near {
			continue
		}
		frequency, period := from.frequency+t*(to.frequency-from.frequency), from.period+t*(to.period-from.period)
		value, slack := e.Critical, 2e-3+math.Abs(to.frequency-from.frequency)
		switch e.Kind {
		case bifurcation.Hopf:
			value, slack = complex(0, frequency), 2e-3*e.Omega+math.Abs(to.frequency-from.frequency)
		case bifurcation.NeimarkSacker:
			value = cmplx.Rect(1, frequency)
		}
		if (cmplx.Abs(value-e.Critical) <= slack || mirrored && cmplx.Abs(value-cmplx.Conj(e.Critical)) <= slack) &&
			(e.Period == 0 || e.Kind == bifurcation.Homoclinic || math.Abs(period-e.Period) <= 2e-3*period+math.Abs(to.period-from.period)) {
			return true
		}
	}
	return false
}
