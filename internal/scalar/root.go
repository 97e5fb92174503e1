// Package scalar finds zeros of functions of one variable, and common divisors.
package scalar

import "math"

// Root returns a zero of f between a and b, at which f takes the values fa and fb
// of opposite signs. It stops when the bracket is shorter than xtol or |f| ≤ ftol.
// The result is a, b or a point at which f was evaluated.
//
// It is Chandrupatla's method: inverse quadratic interpolation where the last
// three values make that monotonic, and bisection otherwise.
func Root(f func(float64) (float64, error), a, fa, b, fb, xtol, ftol float64) (float64, error) {
	const (
		// maxIterations is about four times what bisection takes to use up the digits of a float64.
		maxIterations = 200

		// eps keeps a new point at least a rounding away from the last.
		eps = 0x1p-52
	)

	t := fa / (fa - fb)
	for range maxIterations {
		best, least := a, math.Abs(fa)
		if math.Abs(fb) < least {
			best, least = b, math.Abs(fb)
		}
		margin := (xtol/2 + eps*math.Abs(best)) / math.Abs(b-a)
		if least <= ftol || !(margin < 0.5) {
			return best, nil
		}
		x := a + min(max(t, margin), 1-margin)*(b-a)
		fx, err := f(x)
		if err != nil {
			return x, err
		}
		c, fc := a, fa
		if (fx > 0) != (fa > 0) {
			c, fc, b, fb = b, fb, a, fa
		}
		a, fa = x, fx
		t = 0.5
		if xi, phi := (a-b)/(c-b), (fa-fb)/(fc-fb); phi*phi < xi && (1-phi)*(1-phi) < 1-xi {
			t = fa/(fb-fa)*fc/(fb-fc) + (c-a)/(b-a)*fa/(fc-fa)*fb/(fc-fb)
		}
	}
	return a, nil
}
