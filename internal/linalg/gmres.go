package linalg

// GMRES solves A x = b by minimising the residual over a space Z that grows
// with each solve, so later right-hand sides cost few products. It keeps
// A Z = Q R with Z and Q orthonormal, so R is no worse conditioned than A. The next
// direction is the residual while that is falling, and otherwise the last column of Q that is new to Z.
type GMRES[T Scalar] struct {
	apply    func(dst, x []T)
	z, q, r  basis[T]
	residual []T
	y        []T
}

// Reset begins anew, with the operator dst = A x.
func (g *GMRES[T]) Reset(apply func(dst, x []T)) {
	g.apply, g.z, g.q, g.r = apply, g.z[:0], g.q[:0], g.r[:0]
}

// Solve stores in x a solution with ‖b - A x‖ ≤ tol ‖b‖, or the best that it finds
// in a space of dimension limit. It returns the relative residual.
func (g *GMRES[T]) Solve(x, b []T, tol float64, limit int) float64 {
	// stagnation is the ratio of residuals from which the new one is too like
	// the last to be a good direction.
	const stagnation = 0.9

	clear(x)
	size := Norm(b)
	if size == 0 {
		return 0
	}
	g.residual, g.y = append(g.residual[:0], b...), g.y[:0]
	reduce := func(q []T) {
		c := Dot(q, g.residual)
		Axpy(g.residual, -c, q)
		g.y = append(g.y, c)
	}
	for _, q := range g.q {
		reduce(q)
	}
	norm, falling := Norm(g.residual), true
	for norm > tol*size && len(g.q) < limit {
		grown := falling && g.extend(g.residual)
		for j := len(g.q) - 1; j >= 0 && !grown; j-- {
			grown = g.extend(g.q[j])
		}
		if !grown && (falling || !g.extend(g.residual)) {
			break
		}
		reduce(g.q[len(g.q)-1])
		before := norm
		norm = Norm(g.residual)
		falling = norm < stagnation*before
	}
	for j := len(g.y) - 1; j >= 0; j-- {
		c := g.y[j] / g.r[j][j]
		Axpy(g.y[:j], -c, g.r[j][:j])
		Axpy(x, c, g.z[j])
	}
	return norm / size
}

// extend adds the direction d to Z, unless it brings nothing new.
func (g *GMRES[T]) extend(d []T) bool {
	k := len(g.z)
	z := g.z.grow(len(d))
	copy(z, d)
	h := g.r.grow(k + 1)
	if !g.z.orthonormalize(h) {
		g.r = g.r[:k]
		return false
	}
	g.apply(g.q.grow(len(d)), z)
	if !g.q.orthonormalize(h) {
		g.z, g.r = g.z[:k], g.r[:k]
		return false
	}
	return true
}
