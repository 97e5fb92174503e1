package linalg

import "math"

// The loops that lead the profile. On amd64 they have twins in AVX2 assembly.
// Their matrices are column-major, with a stride that is a multiple of lanes.

const lanes = 8

func dotGo(x, y []float64) float64 {
	var even, odd float64
	y = y[:len(x)]
	i := 0
	for ; i+1 < len(x); i += 2 {
		even += x[i] * y[i]
		odd += x[i+1] * y[i+1]
	}
	if i < len(x) {
		even += x[i] * y[i]
	}
	return even + odd
}

func axpyGo(y []float64, a float64, x []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}

// pivotRatio is the threshold of pivoting: it saves most exchanges, and loses at most a digit in a
// step. It is a power of 2, which the assembly adds to an exponent.
const pivotRatio = 8

// eliminateGo does the steps of Gauss-Jordan elimination by columns from the k-th on.
// It returns the first that it leaves undone, because its pivot is zero or
// more than pivotRatio times smaller than another in its row.
func eliminateGo(a []float64, stride, k int) int {
	for ; k*stride < len(a); k++ {
		pivot := a[k*stride:][:stride]
		for at := k*stride + k; at < len(a); at += stride {
			if pivot[k] == 0 || math.Abs(a[at]) > pivotRatio*math.Abs(pivot[k]) {
				return k
			}
		}
		scale := 1 / pivot[k]
		pivot[k] = 1
		scaleGo(scale, pivot)
		for at := 0; at < len(a); at += stride {
			if f := a[at+k]; f != 0 && at != k*stride {
				a[at+k] = 0
				axpyGo(a[at:], -f, pivot)
			}
		}
	}
	return k
}

func scaleGo(a float64, x []float64) {
	for i := range x {
		x[i] *= a
	}
}

// Operation is one of the four that Elementwise applies.
type Operation int

// The operations, in the order that the assembly expects.
const (
	Add Operation = iota
	Subtract
	Multiply
	Divide
)

// elementwiseGo stores a op b in dst. An operand of length 1 stands for all elements.
func elementwiseGo(op Operation, dst, a, b []float64) {
	i, j := min(len(a)-1, 1), min(len(b)-1, 1) // the strides
	switch op {
	case Add:
		for k := range dst {
			dst[k] = a[i*k] + b[j*k]
		}
	case Subtract:
		for k := range dst {
			dst[k] = a[i*k] - b[j*k]
		}
	case Multiply:
		for k := range dst {
			dst[k] = a[i*k] * b[j*k]
		}
	case Divide:
		for k := range dst {
			dst[k] = a[i*k] / b[j*k]
		}
	}
}
