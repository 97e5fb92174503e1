package orbit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

// sameCells is the distance, relative to the amplitude, at which two cells differ by the error of the mesh alone.
const sameCells = 1e-5

var errMerges = errors.New("the clusters fall into step")

// spread finds an orbit of a wave or of clusters from the cycle that one node has
// from the given history, alone or else in synchrony. The cells begin evenly spread
// over that cycle, and the orbit is solved for, so it need not be stable.
func (f *Family) spread(ctx context.Context, parameters, history []float64) (pt continuation.Point, err error) {
	var failure, silence error
	for _, seed := range f.spec.Pattern.Seeds {
		one := track.NewSpec(models.Plain(seed), f.spec.Vary)
		if pt, err = NewFamily(one).settle(ctx, parameters, history); err != nil {
			silence = cmp.Or(silence, fmt.Errorf("one node has no cycle to spread the pattern over: %w", err))
			continue
		}
		if pt, err = f.spreadCycle(ctx, Of(pt)); err == nil {
			return pt, nil
		}
		failure = cmp.Or(failure, err)
	}
	return pt, cmp.Or(failure, silence)
}

// spreadCycle finds an orbit whose cells are near the cycle of one node, at different phases.
func (f *Family) spreadCycle(ctx context.Context, cycle collocation.Orbit) (continuation.Point, error) {
	if cycle.Advance != nil && models.StructureOf(f.spec.Pattern.System).Angles == nil {
		return continuation.Point{}, errors.New("a wave that winds needs a coupling that is periodic in the sender's angle")
	}
	copies := make([]collocation.Copy, len(f.spec.Pattern.Cells))
	guess := func(spacing float64) collocation.Orbit {
		for k := range copies {
			copies[k].Phase = spacing * float64(k) / float64(len(copies))
		}
		y := cycle
		y.Profile = f.refit(cycle.Spread(copies, cycle.Dim))
		return y
	}
	if len(copies) == 1 {
		return f.fromOrbit(ctx, guess(0))
	}
	// Unequal clusters can lock far from even phases.
	for _, spacing := range []float64{1, 2. / 3, 4. / 3, 1. / 3, 5. / 3} {
		if pt, err := f.fromOrbit(ctx, guess(spacing)); err == nil && !f.merged(pt) {
			return pt, nil
		}
	}
	state := make([]float64, len(copies)*cycle.Dim)
	guess(1).At(state, 0)
	pt, err := f.integrate(ctx, cycle.Parameters, state)
	if err == nil && f.merged(pt) {
		err = errMerges
	}
	return pt, err
}

// merged reports whether two cells of the orbit of pt are the same.
func (f *Family) merged(pt continuation.Point) bool { return f.copies(pt) > 0 }

// copies counts the cells of the orbit of pt that are the same as an earlier one.
func (f *Family) copies(pt continuation.Point) (n int) {
	o, p, dim := Of(pt), f.Describe(pt), branch.CellDim(f.spec.Pattern)
	cells, x := make([][]float64, max(1, len(f.spec.Pattern.Cells))), make([]float64, o.Dim)
	for _, s := range o.Mesh {
		o.At(x, s)
		for k := range cells {
			cells[k] = append(cells[k], x[k*dim:][:dim]...)
		}
	}
	p.Min, p.Max = p.Min[:dim], p.Max[:dim]
	for k, cell := range cells {
		if slices.ContainsFunc(cells[:k], func(other []float64) bool { return f.alike(p, cell, other, sameCells) }) {
			n++
		}
	}
	return n
}
