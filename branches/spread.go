package branches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

var errMerges = errors.New("the clusters fall into step")

// spread finds an orbit of a wave or of clusters from the cycle that one node has
// from the given history, alone or else in synchrony. The cells begin evenly spread
// over that cycle, and the orbit is solved for, so it need not be stable.
func (f *orbits) spread(ctx context.Context, parameters, history []float64) (pt continuation.Point, err error) {
	pattern, dim := f.spec.Pattern, len(history)
	copies := make([]collocation.Copy, len(pattern.Cells))
	for k := range copies {
		copies[k].Phase = float64(k) / float64(len(copies))
	}
	var failure, silence error
	for _, seed := range pattern.Seeds {
		one := Spec{Pattern: models.Plain(seed), Vary: f.spec.Vary}
		if pt, err = newOrbits(one).attract(ctx, parameters, history); err != nil {
			silence = cmp.Or(silence, fmt.Errorf("one node has no cycle to spread the pattern over: %w", err))
			continue
		}
		y := orbitOf(pt)
		y.Profile = f.refit(y.Spread(copies, dim))
		if pt, err = f.fromOrbit(ctx, y); len(copies) > 1 && (err != nil || f.merged(pt)) {
			// Unequal clusters can lock far from even phases. Let them go there.
			state := make([]float64, y.Dim)
			y.At(state, 0)
			if pt, err = f.settle(ctx, parameters, state); err == nil && f.merged(pt) {
				err = errMerges
			}
		}
		if err == nil {
			return pt, nil
		}
		failure = cmp.Or(failure, err)
	}
	return pt, cmp.Or(failure, silence)
}

// merged reports whether two cells of the orbit of pt are the same.
func (f *orbits) merged(pt continuation.Point) bool {
	o, p, dim := orbitOf(pt), f.describe(pt), nodeDim(f.spec.Pattern)
	cells, x := make([][]float64, o.Dim/dim), make([]float64, o.Dim)
	for _, s := range o.Mesh {
		o.At(x, s)
		for k := range cells {
			cells[k] = append(cells[k], x[k*dim:][:dim]...)
		}
	}
	p.Min, p.Max = p.Min[:dim], p.Max[:dim]
	for k, cell := range cells {
		if slices.ContainsFunc(cells[:k], func(other []float64) bool { return alike(p, cell, other, 1e-5) }) {
			return true
		}
	}
	return false
}
