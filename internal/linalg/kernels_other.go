//go:build !amd64 || purego

package linalg

import "gonum.org/v1/gonum/cmplxs"

func complexDot(x, y []complex128) complex128                  { return cmplxs.Dot(x, y[:len(x)]) }
func complexAxpy(y []complex128, a complex128, x []complex128) { cmplxs.AddScaled(y[:len(x)], a, x) }

func dot(x, y []float64) float64               { return dotGo(x, y) }
func axpy(y []float64, a float64, x []float64) { axpyGo(y, a, x) }
func scale(a float64, x []float64)             { scaleGo(a, x) }
func eliminate(a []float64, stride, k int) int { return eliminateGo(a, stride, k) }

// Elementwise stores a op b in dst. An operand of length 1 stands for all elements.
func Elementwise(op Operation, dst, a, b []float64) { elementwiseGo(op, dst, a, b) }

// Exponentials stores f(x[k]) in dst[k].
func Exponentials(f Exponential, dst, x []float64) { exponentialsGo(f, dst, x) }
