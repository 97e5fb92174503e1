//go:build !amd64 || purego

package collocation

// bases replaces each piece of l by the basis at the piece's first value.
func (r *rule) bases(l []float64) { r.basesGo(l) }

// slopes stores in dx the derivative of each piece of x at its nodes.
func (r *rule) slopes(dx, x []float64) { r.slopesGo(dx, x) }
