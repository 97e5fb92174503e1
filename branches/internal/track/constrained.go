package track

import (
	"fmt"
	"math"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// Constrained is a Family that can tell whether equations with algebraic variables or neutral terms are well posed.
type Constrained interface {
	// Essential returns the radius of the essential spectrum at pt, which must be below 1.
	Essential(pt continuation.Point) float64

	// Regularity is 1 if the constraints do not change, and falls to 0 where they turn singular, on the way between two points or on the second.
	Regularity(from, to continuation.Point) float64
}

// constrained returns the family if its equations have algebraic variables, and otherwise nil.
func (d *direction) constrained() Constrained {
	c, _ := d.family.(Constrained)
	if models.MemoryOf(d.spec.Pattern.System).Algebraic == nil {
		return nil
	}
	return c
}

func essentialAtStart(radius float64) error {
	return fmt.Errorf("the essential spectrum has the radius %.6g at the start, so infinitely many oscillations grow, or with several delays may do so under the least change "+
		"of their ratios, and no bifurcation can be told; use set to start where the delayed derivatives or algebraic variables are weaker, and the radius is below 1", radius)
}

// shortOfLimit is the margin that the last point keeps. It leaves its spectrum well clear of rounding.
const shortOfLimit = 1e-6

// cutAtLimit shortens step to end just before a constraint turns singular or the essential spectrum reaches the boundary, and returns that ending.
func (d *direction) cutAtLimit(step *continuation.Step) (end Ending, err error) {
	c := d.constrained()
	if c == nil {
		return end, nil
	}
	for _, limit := range []struct {
		reason continuation.Reason
		margin func(pt continuation.Point) float64
	}{
		{branch.Singular, func(pt continuation.Point) float64 { return c.Regularity(step.From, pt) }},
		{branch.Essential, func(pt continuation.Point) float64 { return 1 - c.Essential(pt) }},
	} {
		after := limit.margin(step.To)
		if !(after < shortOfLimit) {
			continue
		}
		before := limit.margin(step.From)
		place := func(level float64) (float64, error) {
			if before <= level {
				return 0, nil
			} else if after >= level {
				return step.Length, nil
			}
			return scalar.Root(func(s float64) (float64, error) {
				pt, err := step.At(s)
				if err != nil {
					return 0, err
				}
				return limit.margin(pt) - level, nil
			}, 0, before-level, step.Length, after-level, zeroDelayPlace*step.Length, continuation.Tolerance)
		}
		var (
			last, edge float64
			pt         continuation.Point
		)
		if last, err = place(shortOfLimit); err == nil {
			edge, err = place(0)
		}
		if err == nil {
			pt, err = step.At(edge)
		}
		if err != nil {
			return Ending{}, err
		}
		end = Ending{Reason: limit.reason, Limit: d.family.Describe(pt).Parameters}
		if err = step.Truncate(last); last == 0 || err != nil {
			break
		}
	}
	return end, err
}

// A branch that cannot go on has a constraint for its cause from this Regularity of an orbit, whose slope grows without
// bound before that reaches 0; and the essential spectrum from this radius, at which high harmonics resonate.
const nearlySingular, nearlyEssential = 0.05, 0.98

// endsConstrained ends the direction, and reports so, if it cannot go on from pt for either cause.
func (d *direction) endsConstrained(pt continuation.Point) bool {
	switch c := d.constrained(); {
	case c == nil:
		return false
	case c.Regularity(pt, pt) < nearlySingular:
		d.finish(Ending{Reason: branch.Singular}, nil)
	case c.Essential(pt) > nearlyEssential && d.points[len(d.points)-1].State == nil:
		d.finish(Ending{Reason: branch.Essential, Message: fmt.Sprintf("the radius of the essential spectrum is %.6g, so near 1 that "+
			"the orbit's high harmonics resonate and it cannot be followed", c.Essential(pt))}, nil)
	default:
		return false
	}
	return true
}

// towardsEssential returns the longest step that should follow one that began with the given radius of the essential spectrum.
// Bifurcations may crowd where that reaches 1, and the first of them are to be found before the spectrum is given up.
func (d *direction) towardsEssential(step *continuation.Step, before float64) float64 {
	// A step goes at most this share of the way, until the margin is that at which a chain of roots has crossed some dozen times.
	const share, margin = 0.75, 1e-4
	after := d.points[len(d.points)-1].Essential
	rise := after - before
	if !(rise > 0) || 1-after < margin || d.points[len(d.points)-1].Doubtful {
		return math.Inf(1)
	}
	return share * step.Length * (1 - after) / rise
}
