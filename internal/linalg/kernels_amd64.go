//go:build !purego

package linalg

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func dot(x, y []float64) float64 {
	if hasAVX2 {
		return dotAVX2(x, y[:len(x)])
	}
	return dotGo(x, y)
}

func axpy(y []float64, a float64, x []float64) {
	if hasAVX2 {
		axpyAVX2(y[:len(x)], a, x)
	} else {
		axpyGo(y, a, x)
	}
}

func gemv(y, a, x []float64) {
	if hasAVX2 {
		gemvAVX2(y, a[:len(x)*len(y)], x)
	} else {
		gemvGo(y, a, x)
	}
}

func eliminate(a []float64, stride, k int) {
	if hasAVX2 {
		eliminateAVX2(a, stride, k)
	} else {
		eliminateGo(a, stride, k)
	}
}

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(y []float64, a float64, x []float64)

//go:noescape
func gemvAVX2(y, a, x []float64)

//go:noescape
func eliminateAVX2(a []float64, stride, k int)
