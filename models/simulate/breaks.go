package simulate

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
	"github.com/contin-dde/contin/models"
)

// maxBreaks bounds the discontinuities that are kept, and the delays that carry them.
// Each costs a step, and their number grows as a power of that of the delays.
// Further ones are left to the error control.
const maxBreaks = 200

// maxJumps is the bound for jumps of the state or its slope, which cost the error control most.
const maxJumps = 10 * maxBreaks

// discontinuity is a time at which the derivative of the given order jumps.
// A delay carries it to a later time, where it is one order smoother.
type discontinuity struct {
	t     float64
	order int
}

// smooth is the order of a time at which nothing jumps.
const smooth = order + 1

// breaks holds the discontinuities that matter to the steps to come.
type breaks struct {
	delays []float64       // if they are constant
	ahead  []discontinuity // the echoes that these give, in order of time

	// Delays that vary are watched instead, for the times at which they read a discontinuity.
	behind []discontinuity
	reads  []float64 // t - tau at the start of the step, for each delay at each node that is watched
}

// timeResolution is a time that is just clear of rounding.
func (in *Integrator) timeResolution() float64 {
	// rounding covers the sum of a time and up to five delays, after which nothing jumps.
	const rounding = 16 * linalg.Eps

	return rounding * max(math.Abs(in.t), math.Abs(in.past.start), in.eq.oldest, in.first)
}

// beginBreaks notes the delays, and the discontinuities up to the start.
func (in *Integrator) beginBreaks(kicked bool) {
	e := in.eq
	for _, tau := range e.tau {
		if !e.varies {
			in.delays = append(in.delays, tau[0])
		}
	}
	l, _ := e.coupling.(*linkwise)
	switch {
	case e.varies:
	case e.apart:
		in.delays = e.distinctDelays()
	case l != nil && len(l.stretch) <= maxBreaks:
		for _, tau := range e.tau {
			for _, c := range l.stretch {
				in.delays = append(in.delays, c*tau[0])
			}
		}
	}
	start := discontinuity{in.t, 1}
	if kicked {
		start.order = 0
	}
	in.propagate(start)
	for _, signal := range in.past.history {
		for t, k := in.t-in.Memory(), 0; t < in.t-in.timeResolution() && k < maxJumps; k++ {
			until, jumps := signal.Resolve(t+in.timeResolution(), in.t)
			if t = until; jumps {
				in.propagate(discontinuity{t, 0})
			} else if t < in.t { // a brief pulse, which steps must not pass over either
				in.propagate(discontinuity{t, order - 1})
			}
		}
	}
}

// distinctDelays returns the constant ones of all nodes and links, or only the shortest and the longest if they are too many to follow.
func (e *equations) distinctDelays() []float64 {
	delays := slices.Concat(e.tau...)
	if c, ok := e.coupling.(*linkwise); ok && !c.shared {
		for _, in := range c.sender {
			for i := 0; in.Delay != models.Now && i < c.nodes; i++ {
				for k := c.a.first[i]; k < c.a.first[i+1]; k++ {
					delays = append(delays, c.delay(in.Delay, i, k))
				}
			}
		}
	}
	slices.Sort(delays)
	if delays = slices.DeleteFunc(slices.Compact(delays), func(tau float64) bool { return tau == 0 }); len(delays) > maxBreaks {
		return []float64{delays[0], delays[len(delays)-1]}
	}
	return delays
}

// propagate sees to the echoes of d.
func (in *Integrator) propagate(d discontinuity) {
	// sameTime is the gap, in delays, within which located discontinuities are one: ten times the
	// default tolerance of the states that place them.
	const sameTime = 1e-7

	if d.order >= order {
		return
	}
	if in.eq.varies {
		in.behind = slices.DeleteFunc(in.behind, func(b discontinuity) bool { return b.t < in.t-in.Memory() })
		in.behind = insert(in.behind, d, sameTime*in.eq.oldest)
	}
	for _, tau := range in.delays {
		if d.t+tau > in.t+in.timeResolution() {
			in.ahead = insert(in.ahead, discontinuity{d.t + tau, d.order + 1}, in.timeResolution())
		}
	}
}

// insert adds d to a list in order of time, or merges it with one that is no further off than gap.
func insert(list []discontinuity, d discontinuity, gap float64) []discontinuity {
	i, found := slices.BinarySearchFunc(list, d.t, func(b discontinuity, t float64) int {
		if math.Abs(b.t-t) <= gap {
			return 0
		}
		return cmp.Compare(b.t, t)
	})
	switch {
	case found:
		list[i].order = min(list[i].order, d.order)
	case len(list) < maxBreaks || d.order <= 1 && len(list) < maxJumps:
		list = slices.Insert(list, i, d)
	}
	return list
}

// echoLimit returns the step that reads no more than a dozen steps of the past through any delay.
// What took many steps there could otherwise pass between the stages unseen.
func (in *Integrator) echoLimit() float64 {
	const (
		// most leaves about two steps of the past between one stage and the next.
		most = 12

		// shortest keeps the stages of a step distinct, in units of timeResolution.
		shortest = 100
	)

	limit := math.Inf(1)
	look := func(tau float64) {
		if i := in.past.find(in.t-tau) + most; tau > 0 && i < len(in.past.pieces) {
			limit = min(limit, in.past.pieces[i].t+tau-in.t)
		}
	}
	for d, tau := range in.eq.tau {
		if !in.eq.onlyBounds(d) { // through which a pulse leaves a lasting change
			look(tau[0])
		}
	}
	for k := 0; in.eq.apart && k < len(in.delays); k++ {
		look(in.delays[k])
	}
	for _, g := range in.eq.integrals {
		look(g.lag())
	}
	return max(limit, in.first, shortest*in.timeResolution())
}

// target returns the end of the next step, and what jumps there.
func (in *Integrator) target() discontinuity {
	// stretch lengthens a step so as to leave no sliver. It about uses up stepSafety.
	const stretch = 0.1

	h := min(in.h, in.maxStep, in.echoLimit())
	end := discontinuity{in.t + h, smooth}
	for _, stop := range [2]float64{in.end, in.noise.until} {
		if stop <= end.t+stretch*h {
			end.t, h = stop, 0
		}
	}
	if len(in.ahead) > 0 && in.ahead[0].t <= end.t+stretch*h+in.timeResolution() {
		end = discontinuity{min(in.ahead[0].t, in.end, in.noise.until), in.ahead[0].order}
	}
	for _, d := range in.eq.drives {
		for _, signal := range d.Signals {
			// It looks just beyond the step, for a jump at its very end.
			switch until, jumps := signal.Resolve(in.t+in.timeResolution(), end.t+in.timeResolution()); {
			case jumps && until > end.t-in.timeResolution():
				end.order = min(end.order, 1)
			case jumps:
				end = discontinuity{until, 1}
			case until < end.t-in.timeResolution():
				end = discontinuity{until, smooth}
			}
		}
	}
	return end
}

// watched returns how many nodes have their delays watched.
func (in *Integrator) watched() int {
	switch e := in.eq; {
	case !e.varies || e.apart && e.nodes*len(e.tau) > maxBreaks:
		return 0
	case e.apart:
		return e.nodes
	}
	return 1
}

// noteReads follows an evaluation of the equations at the start of a step.
func (in *Integrator) noteReads() {
	in.reads = in.reads[:0]
	for _, tau := range in.eq.tau {
		for _, x := range tau[:in.watched()] {
			in.reads = append(in.reads, in.earliest-x)
		}
	}
}

// crossing returns the first time well within the step just attempted at which a delay that
// varies reads a discontinuity, if there is one. The equations were last evaluated at its end.
func (in *Integrator) crossing(end float64) (first discontinuity, found bool) {
	type candidate struct {
		k      int
		source discontinuity
		after  float64
	}
	var candidates []candidate
	nodes := in.watched()
	for k, before := range in.reads {
		after := in.latest - in.eq.tau[k/nodes][k%nodes]
		for _, d := range in.behind {
			if (before-d.t)*(after-d.t) < 0 {
				candidates = append(candidates, candidate{k, d, after})
			}
		}
	}
	const parts = 8 // of timeResolution, to which a time is found: two roundings
	margin := max(in.tolerance*(end-in.t), 2*in.timeResolution())
	first.t = end - margin
	for _, c := range candidates {
		at, err := scalar.Root(func(t float64) (float64, error) {
			in.past.values(in.z, 0, t)
			err := in.eq.readInputs(t, in.z)
			return t - in.eq.tau[c.k/nodes][c.k%nodes] - c.source.t, err
		}, in.earliest, in.reads[c.k]-c.source.t, in.latest, c.after-c.source.t, in.timeResolution()/parts, 0)
		if err == nil && in.t+margin < at && at < first.t {
			first, found = discontinuity{at, c.source.order + 1}, true
		}
	}
	if candidates != nil {
		_ = in.eq.readInputs(in.latest, in.y) // as it was, and without an error then
	}
	return first, found
}
