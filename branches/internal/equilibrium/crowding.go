package equilibrium

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// A root crosses the axis again each time that its phase ω tau over a delay gains 2π. So a delay or a gain that runs to a
// million has as many Hopf points, and each costs more than the last.

const (
	// maxPhase is ω tau at which the roots are given up, if the rest of the range could not be done in any case.
	// It leaves some 30 Hopf points of each kind, in about a second.
	maxPhase = 200

	// defaultSteps is the count of a continuation.Tracker. Each step gains a radian.
	defaultSteps = 2000

	// nearEssential is the radius of the essential spectrum from which that is taken for the cause of high frequencies.
	nearEssential = 0.98

	// besideBound is the share of the range by which a trial keeps off a bound, on which a divisor may vanish.
	besideBound = 1e-9
)

// checkCrowding says why the roots of c, at the unknowns u of p with the given coefficients, are not to be computed, if they are not.
func (f *Family) checkCrowding(c *bifurcation.Characteristic, mode models.Mode, p *Problem, u []float64, at *bifurcation.Linear) error {
	delays := at.Delays()
	if len(delays) > 0 && models.MemoryOf(p.sys).Algebraic != nil && at.Essential(mode) > nearEssential && c.Frequency()*slices.Max(delays) > maxPhase/2 {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.doubt = errAccumulates
		return f.doubt
	}
	if len(delays) == 0 || c.Rate()*slices.Max(delays) < maxPhase {
		return nil
	}
	omega := c.Frequency()
	if omega*slices.Max(delays) < maxPhase {
		return nil
	}
	var gain float64 // of the phase over the range, by the delays or by the frequency
	parameters := f.spec.At(p.parameters, u)
	for k, r := range f.spec.Ranges() {
		at := func(x float64) []float64 { return p.linearizer.Delays(r.With(parameters, x), u[p.free:]) }
		gain = max(gain, omega*floats.Distance(at(r.Low), at(r.High), math.Inf(1)))
		inside := besideBound * (r.High - r.Low)
		for _, bound := range [2]float64{r.Low + inside, r.High - inside} {
			far := slices.Clone(u)
			far[k] = bound
			f.mu.Lock()
			there := p.Characteristic(far, mode)
			f.mu.Unlock()
			if linalg.Finite(there.Rate()) {
				gain = max(gain, (there.Frequency()-omega)*slices.Max(delays))
			}
		}
	}
	if !(gain > float64(cmp.Or(f.spec.Steps.Count, defaultSteps))) {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.doubt = errCrowded
	return f.doubt
}

var errCrowded = fmt.Errorf("the roots are not computed where the delay is over %.0f of their periods, since the range holds more "+
	"Hopf points than the steps could pass; narrow the range in vary, or raise steps.count", maxPhase/(2*math.Pi))

var errAccumulates = errors.New("infinitely many Hopf points may crowd towards where the essential spectrum reaches the axis, so the roots are not computed just before that")

// Doubt implements track.Doubter.
func (f *Family) Doubt() string {
	if f.doubt == nil {
		return ""
	}
	return f.doubt.Error()
}
