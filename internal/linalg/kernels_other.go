//go:build !amd64 || purego

package linalg

func dot(x, y []float64) float64               { return dotGo(x, y) }
func axpy(y []float64, a float64, x []float64) { axpyGo(y, a, x) }
func scale(a float64, x []float64)             { scaleGo(a, x) }
func eliminate(a []float64, stride, k int) int { return eliminateGo(a, stride, k) }

// Elementwise stores a op b in dst. An operand of length 1 stands for all elements.
func Elementwise(op Operation, dst, a, b []float64) { elementwiseGo(op, dst, a, b) }

// Exponentials stores f(x[k]) in dst[k].
func Exponentials(f Exponential, dst, x []float64) { exponentialsGo(f, dst, x) }
