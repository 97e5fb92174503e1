//go:build !purego

package collocation

import "github.com/contin-dde/contin/internal/linalg"

// bases replaces each piece of l by the basis at the piece's first value.
func (r *rule) bases(l []float64) {
	if linalg.HasAVX2 && r.m < lanes {
		basesAVX2(r, l, r.mask())
	} else {
		r.basesGo(l)
	}
}

// slopes stores in dx the derivative of each piece of x at its nodes.
func (r *rule) slopes(dx, x []float64) {
	if linalg.HasAVX2 && r.m < lanes {
		slopesAVX2(r, dx[:len(x)], x, r.mask())
	} else {
		r.slopesGo(dx, x)
	}
}

// masks holds twelve lanes that are loaded, and twelve that are not.
var masks = [24]int64{-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1}

// mask returns the first of twelve lanes that select a piece.
func (r *rule) mask() *int64 { return &masks[12-len(r.node)] }

//go:noescape
func basesAVX2(r *rule, l []float64, mask *int64)

//go:noescape
func slopesAVX2(r *rule, dx, x []float64, mask *int64)
