package simulate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/models"
)

const (
	// maxPast bounds the bytes of the past that the delays need, and maxTail
	// those that are kept beyond that to see what the solution settles to.
	// They let several runs share an ordinary computer.
	maxPast = 512 << 20
	maxTail = 48 << 20

	// pastGrowth is how much the past grows between two looks at the memory that is left. It makes their cost negligible.
	pastGrowth = 4 << 20

	// A run stops if, at the pace of its last paceSteps steps, it would need more than maxSteps.
	// That is far more than anyone waits for, and the pace is taken over enough steps to outlast a burst.
	paceSteps = 200_000
	maxSteps  = 2e9

	// A run that is too slow first tries the error floor, for long enough to judge its pace several times.
	floorTrial = 10 * paceSteps

	// maxStiffSpan bounds time × rate for a system above maxStiff: three million explicit steps of a large state.
	maxStiffSpan = 1e7

	// The last of tailParts of a run is judged, and the last of as many parts of that.
	// It is a compromise between time for transients to die and time to see a cycle repeat.
	tailParts = 4

	// maxSpan keeps small multiples of a time from overflowing.
	maxSpan = 1e300
)

// Outcome is what a run has found.
type Outcome struct {
	// Samples[k] holds the k-th recorded element of the state, at as many of the times as were reached.
	Samples [][]float64
	Reached int

	Settled Settled
	Steps   int
	Stiff   bool // some steps were taken by the stiff method
	Slowed  bool // the system is stiff, and too large for that method
}

// Run solves p, and records some elements of the state at times that rise within its span.
// After an error, or if ctx is cancelled, the outcome holds the samples so far.
func Run(ctx context.Context, p Problem, times []float64, record []int) (out Outcome, err error) {
	out.Samples = make([][]float64, len(record))
	for k := range record {
		out.Samples[k] = make([]float64, 0, len(times))
	}
	adrift := drift{nodes: p.nodes(), angles: models.StructureOf(p.System).Angles, symmetry: p.Symmetry}
	p.driveTime()
	if err := p.check(); err != nil {
		return out, err
	}
	in, err := start(&p)
	if err != nil {
		return out, err
	}
	size := 40*len(in.x) + 64 // of a piece
	room := pastGrowth        // for the past
	tail, paced := p.End-(p.End-p.Start)/tailParts, in.t
	for {
		for ; out.Reached < len(times) && times[out.Reached] <= in.t+in.timeResolution(); out.Reached++ {
			in.past.values(in.z, 0, times[out.Reached])
			for k, v := range record {
				out.Samples[k] = append(out.Samples[k], in.z[v])
			}
		}
		if in.t >= p.End {
			break
		}
		if in.noise.sample = p.End; out.Reached < len(times) {
			in.noise.sample = times[out.Reached]
		}
		keep := 0
		if in.t > tail || in.eq.varies {
			keep = maxTail / size
		}
		in.past.forget(in.t-in.Memory()-in.timeResolution(), keep)
		before := in.t
		if err := errors.Join(ctx.Err(), in.Step()); err != nil {
			return out, err
		}
		in.chooseMethod(in.t - before)
		out.Steps, out.Stiff, out.Slowed = out.Steps+1, out.Stiff || in.stiff != nil, in.stiffness.refused
		held := len(in.past.pieces) * size
		for _, g := range in.eq.integrals {
			held += g.bytes()
		}
		if held > room {
			if err := memory.CheckGrowth("keeping the past for the delays", memory.Bytes(pastGrowth+size), "loosen tolerance, take fewer nodes"); err != nil {
				return out, fmt.Errorf("at t = %.6g, %w", in.t, err)
			}
			room = held + pastGrowth
		}
		switch left := p.End - in.t; {
		case held > maxPast:
			return out, fmt.Errorf("at t = %.6g, the past that the delays need is above the limit of %d MB; loosen tolerance, or take fewer nodes", in.t, maxPast>>20)
		case out.Slowed && left*in.rate > maxStiffSpan:
			return out, fmt.Errorf("at t = %.6g, the equations are stiff, and the method for that takes at most %d variables; take fewer nodes, or a shorter time", in.t, maxStiff)
		case out.Steps%paceSteps != 0:
		case left/(in.t-paced)*paceSteps <= maxSteps:
			paced = in.t
		case in.floorSteps < paceSteps: // the floor may be all that it lacks
			in.floorSteps, paced = floorTrial, in.t
		default:
			return out, in.tooSlow((in.t - paced) / paceSteps)
		}
	}
	tail = max(tail, in.past.pieces[0].t)
	if out.Settled = in.settled(tail); out.Settled.Behaviour == Neither {
		out.Settled = in.settledAdrift(out.Settled, tail, adrift)
	}
	return out, nil
}

// tooSlow explains steps of the length h, which would never end.
func (in *Integrator) tooSlow(h float64) error {
	// limitedByNoise is the step, in units of the fastest time scale, from which the noise is what
	// limits it. The mean step is somewhat below the spacing.
	const limitedByNoise = noiseSpacing / 3

	cause := "the equations may be discontinuous there, or the time too long for their fastest changes"
	if in.noise.sigma != nil && h*in.noise.rate > limitedByNoise {
		cause = "the equations are stiff, and the noise follows their fastest decay; give it a longer step"
	}
	return fmt.Errorf("at t = %.6g, the steps are only %.2g long, and would pass the limit of %.0e; %s", in.t, h, maxSteps, cause)
}

func (p *Problem) check() error {
	n, sig := p.nodes(), p.System.Signature()
	_, isNode := p.System.(models.Node)
	size := n * len(sig.Variables)
	for _, d := range p.Drives {
		if len(d.Signals) != 1 && len(d.Signals) != n || d.Parameter < 0 || d.Parameter >= len(sig.Parameters) {
			return errors.New("a drive needs a parameter, and one signal or one for each node")
		}
	}
	switch {
	case p.Network != nil && !isNode:
		return errors.New("the system of a network must be a node")
	case len(p.Parameters) != len(sig.Parameters) || len(p.History) != size || p.Kick != nil && len(p.Kick) != size || p.Noise != nil && len(p.Noise) != size:
		return fmt.Errorf("the problem has %d parameters, and a state of %d elements", len(sig.Parameters), size)
	case !(p.Start < p.End && p.End-p.Start < maxSpan):
		return errors.New("the time must be a finite span")
	}
	m := models.MemoryOf(p.System)
	for k, x := range slices.Concat(p.Noise, p.Kick) {
		if v := k % size / n; x != 0 && m.IsAlgebraic(v) {
			return fmt.Errorf("%s is algebraic, so it takes no noise and no kick; give that to a differential variable", sig.Variables[v])
		}
	}
	return nil
}
