package phase

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// Model is the phase model of a Coupling.
type Model struct {
	period, strength float64
	link             interaction // H
	drift            interaction // of the terms in ε that are outside the sums
}

// interaction is an average as a function of the phases of its inputs. It is a sum
// of terms, each the effect of one group of inputs.
type interaction struct {
	constant float64
	terms    []term
	size     float64 // the mean size of what is averaged
	noise    float64 // the error of a coefficient
	tail     float64 // the size of those that are left out
	blur     float64 // if that is larger, the width over which the terms are smoothed, in periods
}

// group is the inputs of the sender, or those of the receiver, whose delays grow with tau at one rate.
type group struct {
	sender bool
	affine // the shortest of those delays
}

// term is Re Σ c[k] exp(ikp), where p is how far its group is ahead of its place at zero tau.
type term struct {
	group
	c   []complex128
	raw []complex128 // c before any smoothing
}

var errJoint = errors.New("inputs with different delays act jointly")

// Reduce returns the phase model, given the cycle of the Uncoupled node, its Adjoint z,
// and the relative accuracy of those.
func (c Coupling) Reduce(ctx context.Context, cycle collocation.Orbit, z collocation.Profile, accuracy float64) (*Model, error) {
	if err := c.check(cycle.Profile); err != nil {
		return nil, err
	}
	delays, _ := c.delays() // they are checked
	alone, parameters := c.Uncoupled()
	drift := average{x: cycle.Profile, z: z, sys: alone, parameters: parameters, strength: c.Strength}
	link := drift
	link.sys, link.less = network.Receiver(c.Node, 1), alone

	m := &Model{period: cycle.Period, strength: c.Parameters[c.Strength]}
	var err error
	if m.link, err = newExpansion(link, delays, cycle.Period).expand(ctx, accuracy); err == nil {
		m.drift, err = newExpansion(drift, delays, cycle.Period).expand(ctx, accuracy)
	}
	switch {
	case errors.Is(err, errJoint):
		return nil, fmt.Errorf("%w in the coupling, so %[2]s is more than a lag in phase; "+
			"each term may combine the receiver's present state with one node's state at one multiple of %[2]s", err, c.name(c.Delay))
	case err != nil:
		return nil, err
	case m.link.size == 0:
		return nil, fmt.Errorf("no link moves the phase in proportion to %[1]s; the strength must scale the sums, as in %[1]s*sum(...)", c.name(c.Strength))
	}
	return m, nil
}

// negligible is the part of its error below which a coefficient is set to zero. That adds little to
// the error, and keeps the zeros that symmetry gives.
const negligible = 0.25

// Fourier returns the coefficients of H(p) = Σ a[k] cos kp + b[k] sin kp at zero tau,
// up to the last that exceeds its error. One that is far below that is zero.
func (m *Model) Fourier() (a, b []float64) {
	a, b = []float64{m.link.constant}, []float64{0}
	for _, t := range m.link.terms {
		for k, c := range t.raw {
			if k == len(a) {
				a, b = append(a, 0), append(b, 0)
			}
			if t.sender && k > 0 {
				a[k], b[k] = a[k]+real(c), b[k]-imag(c)
			} else {
				a[0] += real(c)
			}
		}
	}
	for _, row := range [][]float64{a, b} {
		for k, x := range row {
			if math.Abs(x) <= negligible*m.link.noise {
				row[k] = 0
			}
		}
	}
	return a, b
}

// Accuracy estimates the error of a Fourier coefficient, relative to the mean size of Z·G.
// If H is too sharp for its series, then stability is that of H smoothed over the time blur.
func (m *Model) Accuracy() (coefficient, blur float64) {
	return max(m.link.noise, m.link.tail) / m.link.size, m.link.blur * m.period
}

func (m *Model) omega() float64 { return 2 * math.Pi / m.period }

// expansion finds the interaction of an average.
type expansion struct {
	average
	groups []group
	member []int     // the group of each input, or -1 if tau and the sender leave it in place
	rest   []float64 // how far ahead each input is at zero tau, in periods
}

func newExpansion(a average, delays []affine, period float64) expansion {
	e := expansion{average: a}
	for _, in := range a.sys.Signature().Inputs {
		g, i := groupOf(delays, in), -1
		if g.sender || g.rate != 0 {
			i = slices.IndexFunc(e.groups, func(h group) bool {
				return h.sender == g.sender && math.Abs(h.rate-g.rate) <= identityTolerance*math.Abs(g.rate)
			})
			if i < 0 {
				i, e.groups = len(e.groups), append(e.groups, g)
			}
			e.groups[i].offset = min(e.groups[i].offset, g.offset)
		}
		e.member, e.rest = append(e.member, i), append(e.rest, -g.offset/period)
	}
	return e
}

func groupOf(delays []affine, in models.Input) group {
	return group{sender: in.Shift != 0, affine: delayOf(delays, in)}
}

// shifted returns the average when each group is ahead by the given fraction of the period.
func (e expansion) shifted(shifts []float64, tol float64) (mean, size float64, err error) {
	ahead := slices.Clone(e.rest)
	for q, i := range e.member {
		if i >= 0 {
			ahead[q] += shifts[i]
		}
	}
	return e.at(ahead, tol)
}

// expand moves one group at a time, and then checks on unrelated shifts that their effects add up.
func (e expansion) expand(ctx context.Context, accuracy float64) (h interaction, err error) {
	const (
		// trials are a compromise between their cost, an average each, and the
		// chance of missing a joint effect.
		trials = 16

		// panelShare divides the error among panels. The estimate on each is that of a much coarser
		// rule, so they need not be counted.
		panelShare = 16

		// jointMargin is wide, as the noise is that of a coefficient, and the error
		// at one point can be far larger.
		jointMargin = 1000
	)

	scattered := make([]float64, trials*len(e.groups))
	linalg.Scatter(scattered, 0)
	for k, s := range scattered {
		scattered[k] = math.Abs(s)
	}
	trial := func(i int) []float64 { return scattered[i*len(e.groups):][:len(e.groups)] }
	for i := range trials {
		_, size, err := e.shifted(trial(i), math.Inf(1))
		if err != nil {
			return h, err
		}
		h.size = max(h.size, size)
	}
	h.noise = accuracy * h.size
	tol := h.noise / panelShare
	if h.constant, _, err = e.shifted(make([]float64, len(e.groups)), tol); err != nil {
		return h, err
	}
	effects := make([]piecewise, len(e.groups))
	for i, g := range e.groups {
		effects[i], err = approximate(ctx, func(shift float64) (mean float64, err error) {
			shifts := make([]float64, len(e.groups))
			shifts[i] = shift
			mean, _, err = e.shifted(shifts, tol)
			return mean - h.constant, err
		}, tol)
		if err != nil {
			return h, err
		}
		c, tail := effects[i].transform(h.noise)
		t := term{group: g, c: c, raw: c}
		if tail > h.noise {
			t.c, h.blur = smooth(c)
		}
		h.terms, h.tail = append(h.terms, t), max(h.tail, tail)
	}
	for i := 0; i < trials && len(e.groups) > 1; i++ {
		joint, _, err := e.shifted(trial(i), tol)
		if err != nil {
			return h, err
		}
		for j, effect := range effects {
			joint -= effect.at(trial(i)[j])
		}
		if math.Abs(joint-h.constant) > jointMargin*h.noise {
			return h, errJoint
		}
	}
	return h, nil
}
