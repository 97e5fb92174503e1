package phase

import (
	"math"
	"math/cmplx"

	"github.com/contin-dde/contin/models/network"
)

// Paired returns the stability of the phases 0, 0, π, π, 0, 0, ..., which is also that of
// 0, π, π, 0, .... It returns nil unless the network has Waves and that state: N must be a
// multiple of 4, and the weights w[1], w[5], ... must have the same sum as w[3], w[7], ....
//
// The Jacobian is linear in a = H'(-Ω tau) and b = H'(π - Ω tau). So the state is stable in some
// sectors of the plane of (a, b), which the weights alone decide.
func (m *Model) Paired(net *network.Network) *Stability {
	w, err := newCirculant(net)
	if err != nil || len(w)%4 != 0 {
		return nil
	}
	lambda := w.spectrum()
	sums := quarters(lambda, 0)
	if cmplx.Abs(sums[1]-sums[3]) > rounding {
		return nil
	}
	within := func(sector [2]float64) bracket {
		b := between(0, m.period)
		// The point must be to the left of the first edge, and of the second reversed.
		for _, edge := range []float64{sector[0], sector[1] + math.Pi} {
			sin, cos := math.Sincos(edge)
			f, noise := m.slope(nil, func(h int) complex128 { return complex(cos*float64(1-2*(h%2))-sin, 0) })
			b.require(f, noise)
		}
		return b
	}
	var delays bracket
	sectors := stableSectors(lambda, w.symmetric())
	for _, sector := range sectors.surely {
		delays.surely = delays.surely.union(within(sector).surely)
	}
	for _, sector := range sectors.possibly {
		delays.possibly = delays.possibly.union(within(sector).possibly)
	}
	return new(m.stability(delays))
}

// quarters returns Σ w[d] exp(2πi ld/N) over the d of each remainder modulo 4, given the spectrum of w.
func quarters(lambda []complex128, l int) (sums [4]complex128) {
	n, turn := len(lambda), [4]complex128{1, -1i, -1, 1i}
	for m := range sums {
		for r := range turn {
			sums[m] += turn[m*r%4] * lambda[(l+r*n/4)%n] * 0.25
		}
	}
	return sums
}

// stableSectors returns the angles of (a, b) at which the paired state is stable.
//
// The perturbation exp(2πi jl/N), with one amplitude on the even nodes and one on the odd,
// has the eigenvalues x + iy ± √p. Both have negative real parts if and only if
//
//	x < 0,  x² > Re p,  4x² (x² - Re p) > (Im p)².
func stableSectors(lambda []complex128, symmetric bool) bracket {
	total := quarters(lambda, 0)
	// The trace must be negative, which leaves a half-plane.
	middle := math.Atan2(real(total[2]+total[1]), real(total[0]+total[1]))
	angles := between(middle-math.Pi/2, middle+math.Pi/2)
	for l := 0; 4*l <= len(lambda); l++ {
		s := quarters(lambda, l)
		require := func(f func(x float64, p complex128) float64) {
			values := make([]float64, 10) // enough for the degree 4
			for j := range values {
				b, a := math.Sincos(2 * math.Pi * float64(j) / float64(len(values)))
				za, zb := complex(a, 0), complex(b, 0)
				values[j] = f(a*real(s[0]-total[0]-total[1])+b*real(s[2]-total[2]-total[1]), (za*s[1]+zb*s[3])*(zb*s[1]+za*s[3]))
			}
			angles.require(series{{1, interpolate(values)}}, rounding)
		}
		require(func(x float64, _ complex128) float64 { return -x })
		if l == 0 { // the eigenvalues are 2x and the zero of a common shift
			continue
		}
		require(func(x float64, p complex128) float64 { return x*x - real(p) })
		if !symmetric { // or else p is real
			require(func(x float64, p complex128) float64 { return 4*x*x*(x*x-real(p)) - imag(p)*imag(p) })
		}
	}
	return angles
}
