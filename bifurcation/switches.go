package bifurcation

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/scalar"
)

// Passage is a root that crosses the imaginary axis at the delays First + k Spacing, k = 0, 1, ....
type Passage struct {
	First, Spacing float64
	Change         int // 1 if it crosses to the right, and -1 if to the left
}

const (
	// maxMultiple bounds the delays, and with them the number of samples.
	maxMultiple = 100

	// samplesPerTurn of the fastest term are 7.5° apart, where a parabola
	// follows a sinusoid to about 1e-4.
	samplesPerTurn = 48

	// eigenvalueRounding is the error of an eigenvalue relative to the rate, at a
	// condition number of some thousands.
	eigenvalueRounding = 1e-12

	// zeroFrequency is the frequency that counts as zero, in units of that error. Such
	// a root does not depend on the delay.
	zeroFrequency = 1e3

	// angleTolerance places a crossing as well as eigenvalueRounding allows.
	angleTolerance = 1e-12
)

// Passages returns the number of unstable roots without any delay, and all the
// passages as the delays grow in proportion. They must be whole numbers in c.
//
// A root iω at the delay tau is an eigenvalue of Σ A_k exp(-ikφ), with φ = ω tau. So it is
// enough to follow those eigenvalues round the circle of φ. A root then crosses as
// its eigenvalue does, when φ moves the way that it does with tau.
func (c *Characteristic) Passages() (unstable int, passages []Passage, err error) {
	highest := 1.0
	for _, t := range c.terms {
		if highest = max(highest, t.tau); t.tau != math.Round(t.tau) || t.tau < 0 || t.tau > maxMultiple {
			return 0, nil, fmt.Errorf("the delays are not all whole multiples, up to %d, of the one delay", maxMultiple)
		}
	}
	eigenvalues := func(phi float64) []complex128 {
		a := make([]complex128, c.n*c.n)
		for _, t := range c.terms {
			a[t.row*c.n+t.col] += t.a * cmplx.Rect(1, -t.tau*phi)
		}
		values, failure := linalg.Eigenvalues(a, c.n)
		if err = cmp.Or(err, failure); failure != nil {
			return make([]complex128, c.n)
		}
		slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(real(b), real(a)) })
		return values
	}
	samples := samplesPerTurn * int(highest)
	step, rounding := 2*math.Pi/float64(samples), eigenvalueRounding*c.rate
	circle := make([][]complex128, samples)
	for j := range circle {
		circle[j] = eigenvalues(float64(j) * step)
	}
	for i := range c.n {
		growth := func(phi float64) (float64, error) { return real(eigenvalues(phi)[i]) - rounding, err }
		at := func(j int) float64 { return real(circle[(j+samples)%samples][i]) - rounding }
		cross := func(a, ga, b, gb float64) {
			phi, _ := scalar.Root(growth, a, ga, b, gb, angleTolerance, 0)
			if omega := imag(eigenvalues(phi)[i]); math.Abs(omega) > zeroFrequency*rounding {
				spacing := 2 * math.Pi / math.Abs(omega)
				passages = append(passages, Passage{math.Mod(phi/omega+2*spacing, spacing), spacing, int(math.Copysign(1, omega*(gb-ga)))})
			}
		}
		if at(0) > 0 {
			unstable++
		}
		for j := range samples {
			phi, before, g, after := float64(j)*step, at(j-1), at(j), at(j+1)
			if (g > 0) != (after > 0) {
				cross(phi, g, phi+step, after)
			} else if g*before > 0 && math.Abs(g) < math.Abs(before) && math.Abs(g) <= math.Abs(after) {
				// It may cross and return between the samples: try the vertex of their parabola.
				vertex := phi + step*(before-after)/(2*(before-2*g+after))
				if top, _ := growth(vertex); top*g < 0 {
					cross(phi-step, before, vertex, top)
					cross(vertex, top, phi+step, after)
				}
			}
		}
	}
	return unstable, passages, err
}
