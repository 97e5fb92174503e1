package phase

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// harmonics is the function Re Σ c[k] exp(ik rate x).
type harmonics struct {
	rate float64
	c    []complex128
}

// interpolate returns the coefficients of the function that has the given
// values at even steps over its period. Their number must be even.
func interpolate(values []float64) []complex128 {
	n := len(values)
	c := fourier.NewFFT(n).Coefficients(nil, values)[:n/2]
	for k := range c {
		c[k] *= complex(float64(min(k+1, 2))/float64(n), 0)
	}
	return c
}

func (h harmonics) at(x float64) float64 {
	// Horner's rule. Two sums halve the wait for each product.
	var even, odd complex128
	z, n := cmplx.Rect(1, h.rate*x), len(h.c)
	if n%2 == 1 {
		even = h.c[n-1]
	}
	for k, zz := n-n%2-2, z*z; k >= 0; k -= 2 {
		even, odd = even*zz+h.c[k], odd*zz+h.c[k+1]
	}
	return real(even + z*odd)
}

// series is a sum of harmonics whose periods may differ.
type series []harmonics

func (s series) at(x float64) (sum float64) {
	for _, h := range s {
		sum += h.at(x)
	}
	return sum
}

// bend returns a bound on the size of the second derivative.
func (s series) bend() (bound float64) {
	for _, h := range s {
		for k, c := range h.c {
			bound += h.rate * h.rate * float64(k*k) * math.Sqrt(norm2(c))
		}
	}
	return bound
}

func norm2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
