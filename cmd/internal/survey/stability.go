package main

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"time"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/simulate"
)

// verdict is what a simulation says of the stability that is claimed for a solution.
type verdict int

const (
	untold verdict = iota
	confirmed
	refuted
)

const (
	// A kick is far above the errors of a solution and of the steps, relative to each variable's size.
	restKick, orbitKick = 1e-6, 1e-4
	stepTolerance       = 1e-9

	// A solution has been left at this multiple of the kick, and is kept within the smaller one.
	leaves, stays = 100, 10

	// eFolds is the length of a run, in units of the time in which the leading mode is said to grow or
	// decay by e. That is 9 decades, so a kick that hardly excites the mode still shows it.
	eFolds = 20

	// A run is not tried if it takes more turns of the orbit, or radians of the leading root, than these.
	// A forced orbit gets more turns, since a weakly damped one is common and cheap to compare.
	maxTurns, maxForcedTurns, maxRadians = 60, 300, 3000

	// runLimit gives up on a stiff run.
	runLimit = time.Second

	// A run is looked at this many times, and for an orbit at so many phases of a period.
	restLooks, orbitLooks, phases = 200, 6, 48
)

// simulateMark kicks the solution at a mark, in a variant that has the units of its model.
func (d *diagram) simulateMark(ctx context.Context, e event) verdict {
	kick := restKick
	if e.periodic {
		kick = orbitKick
	}
	v := d.kick(ctx, e, kick)
	if v == refuted && e.unstable == 0 { // its basin may be small
		return d.kick(ctx, e, kick/leaves)
	}
	return v
}

// leading returns the claimed exponent with the largest real part, without the neutral ones: those
// of the totals, of a frame, and of an orbit that is not forced.
func (m *model) leading(e event) (exponent complex128, ok bool) {
	var values []complex128
	for _, s := range e.stored.Spectrum {
		for _, z := range s.Values {
			values = append(values, complex(z[0], z[1]))
		}
	}
	count, neutral := m.totals, complex128(0)
	if e.stored.Frequency != nil {
		count++
	}
	if e.periodic {
		if neutral = 1; !m.forced {
			count++
		}
	}
	if len(values) < count || values == nil {
		return 0, false
	}
	slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-neutral), cmplx.Abs(b-neutral)) })
	if values = values[count:]; e.periodic {
		values = append(values, 0)
		for k, z := range values {
			// However fast it grows or decays, a run must hold some periods.
			values[k] = complex(max(-eFolds/4, min(eFolds/4, math.Log(cmplx.Abs(z))))/e.stored.Period, 0)
		}
	}
	if len(values) == 0 {
		return 0, false
	}
	return slices.MaxFunc(values, func(a, b complex128) int { return cmp.Compare(real(a), real(b)) }), true
}

// kick integrates from the solution, with a kick of the given relative size.
func (d *diagram) kick(ctx context.Context, e event, kick float64) verdict {
	exponent, ok := d.leading(e)
	span, period := eFolds/math.Abs(real(exponent)), e.stored.Period
	turns := float64(maxTurns)
	if d.forced {
		turns = maxForcedTurns
	}
	if !ok || !e.trusted || !(span*cmplx.Abs(exponent) < maxRadians) || e.periodic && span > turns*period {
		return untold
	}
	sys, err := expr.Model{Equations: d.equations(), Parameters: e.stored.Parameters.Names, Algebraic: d.algebraicNames()}.Compile()
	if err != nil {
		return untold
	}
	x, s := newSolution(d.model, e.stored), newSource(d.number, kickStream)
	p := simulate.Problem{System: sys, Parameters: e.stored.Parameters.Values, End: span + period, Tolerance: stepTolerance, MaxStep: 0.5 / cmplx.Abs(exponent)}
	record := make([]int, len(d.order))
	for k, name := range models.Variables(sys) {
		var history simulate.Signal = simulate.Constant(0) // of an integral, which is not read
		var jump float64
		if v := d.index(name); v >= 0 {
			// The kick is upwards, since a population that is zero must not turn negative.
			history, jump, record[v] = component{x, v, 0}, kick*x.size[v]*s.uniform(0.3, 1), k
			if d.isAlgebraic(v) { // only its history can be moved
				history, jump = component{x, v, jump}, 0
			}
		} else if v := d.index(strings.TrimSuffix(name, "'")); v >= 0 && e.periodic {
			history = slope{component{x, v, 0}}
		}
		p.History, p.Kick = append(p.History, history), append(p.Kick, jump)
	}
	looks, each := restLooks, 1
	if e.periodic {
		looks, each = min(orbitLooks, int(span/period)-1), phases
	}
	var times []float64
	for k := range looks {
		first := span * float64(k+1) / float64(looks)
		if d.forced {
			first = period * math.Floor(first/period)
		}
		for j := range each {
			times = append(times, first+period*float64(j)/phases)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, runLimit)
	defer cancel()
	out, err := simulate.Run(ctx, p, times, record)
	var last, farthest float64
	for k := 0; k+each <= out.Reached; k += each {
		states := make([][]float64, each)
		for j := range states {
			for _, samples := range out.Samples {
				states[j] = append(states[j], samples[k+j])
			}
		}
		last = x.distance(states) / kick
		farthest = max(farthest, last)
	}
	return judge(e.unstable == 0, err == nil && out.Reached == len(times), last, farthest)
}

// judge takes the last and the greatest distance of a run from the solution, in kicks.
func judge(stable, finished bool, last, farthest float64) verdict {
	switch {
	case !stable && farthest > leaves, stable && finished && last < stays:
		return confirmed
	case finished && (stable && last > leaves || !stable && farthest < stays):
		return refuted
	}
	return untold
}
