//go:build !purego

package linalg

import (
	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/cmplxs"
)

// HasAVX2 reports whether the kernels in assembly can run.
var HasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func dot(x, y []float64) float64 {
	if HasAVX2 {
		return dotAVX2(x, y[:len(x)])
	}
	return dotGo(x, y)
}

func axpy(y []float64, a float64, x []float64) {
	if HasAVX2 {
		axpyAVX2(y[:len(x)], a, x)
	} else {
		axpyGo(y, a, x)
	}
}

func complexDot(x, y []complex128) complex128 {
	if HasAVX2 {
		return complexDotAVX2(x, y[:len(x)])
	}
	return cmplxs.Dot(x, y[:len(x)])
}

func complexAxpy(y []complex128, a complex128, x []complex128) {
	if HasAVX2 {
		complexAxpyAVX2(y[:len(x)], a, x)
	} else {
		cmplxs.AddScaled(y[:len(x)], a, x)
	}
}

func scale(a float64, x []float64) {
	if HasAVX2 {
		scaleAVX2(a, x)
	} else {
		scaleGo(a, x)
	}
}

func eliminate(a []float64, stride, k int) int {
	if HasAVX2 {
		return eliminateAVX2(a, stride, k)
	}
	return eliminateGo(a, stride, k)
}

// Elementwise stores a op b in dst. An operand of length 1 stands for all elements.
func Elementwise(op Operation, dst, a, b []float64) {
	if n := len(dst); HasAVX2 && (len(a) == 1 || len(a) >= n) && (len(b) == 1 || len(b) >= n) && n > 0 {
		elementwiseAVX2(op, dst, a, b)
	} else {
		elementwiseGo(op, dst, a, b)
	}
}

//go:noescape
func elementwiseAVX2(op Operation, dst, a, b []float64)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(y []float64, a float64, x []float64)

//go:noescape
func complexDotAVX2(x, y []complex128) complex128

//go:noescape
func complexAxpyAVX2(y []complex128, a complex128, x []complex128)

//go:noescape
func scaleAVX2(a float64, x []float64)

//go:noescape
func eliminateAVX2(a []float64, stride, k int) int
