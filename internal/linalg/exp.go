package linalg

import "math"

// Exponential is a function that Exponentials applies.
type Exponential int

// The functions, in the order that the assembly expects.
const (
	Exp Exponential = iota
	Tanh
	Cosh
)

func exponentialsGo(f Exponential, dst, x []float64) {
	apply := [...]func(float64) float64{math.Exp, math.Tanh, math.Cosh}[f]
	for k := range dst {
		dst[k] = apply(x[k])
	}
}

// Of returns f(x), rounded exactly as Exponentials does.
func (f Exponential) Of(x float64) float64 {
	y := [4]float64{x, x, x, x}
	Exponentials(f, y[:], y[:])
	return y[0]
}
