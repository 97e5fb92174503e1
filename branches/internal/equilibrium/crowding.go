package equilibrium

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// A root crosses the axis again each time that its phase ω tau over a delay gains 2π. So a delay that runs to a
// million has as many Hopf points, and each costs more than the last.

const (
	// maxPhase is ω tau at which the roots are given up, if the rest of the range could not be done in any case.
	// It leaves some 30 Hopf points of each kind, in about a second.
	maxPhase = 200

	// defaultSteps is the count of a continuation.Tracker. Each step gains a radian.
	defaultSteps = 2000
)

// checkCrowding says why the roots of c, at the unknowns u of p with the given delays, are not to be computed, if they are not.
func (f *Family) checkCrowding(c *bifurcation.Characteristic, p *Problem, u, delays []float64) error {
	if len(delays) == 0 || c.Rate()*slices.Max(delays) < maxPhase {
		return nil
	}
	var change float64
	parameters := f.spec.At(p.parameters, u)
	for _, r := range f.spec.Ranges() {
		at := func(x float64) []float64 { return models.Delays(p.sys, r.With(parameters, x), u[p.free:]...) }
		change = max(change, floats.Distance(at(r.Low), at(r.High), math.Inf(1)))
	}
	steps := float64(cmp.Or(f.spec.Steps.Count, defaultSteps))
	if !(c.Rate()*change > steps) {
		return nil
	}
	if omega := c.Frequency(); omega*slices.Max(delays) < maxPhase || omega*change < steps {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.doubt = errCrowded
	return f.doubt
}

var errCrowded = fmt.Errorf("the roots are not computed where the delay is over %.0f of their periods, since the range holds more "+
	"Hopf points than the steps could pass; narrow the range in vary, or raise steps.count", maxPhase/(2*math.Pi))

// Doubt implements track.Doubter.
func (f *Family) Doubt() string {
	if f.doubt == nil {
		return ""
	}
	return f.doubt.Error()
}
