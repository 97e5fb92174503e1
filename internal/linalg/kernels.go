package linalg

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

// gemvGo stores a x in y, whose length is the stride. It skips the zeros of x.
func gemvGo(y, a, x []float64) {
	clear(y)
	for j, v := range x {
		if v != 0 {
			axpyGo(y, v, a[j*len(y):][:len(y)])
		}
	}
}

// eliminateGo takes from every other column of a the column k, times the element
// in their row k. That element itself is first set to zero.
func eliminateGo(a []float64, stride, k int) {
	pivot := a[k*stride:][:stride]
	for at := 0; at < len(a); at += stride {
		if f := a[at+k]; f != 0 && at != k*stride {
			a[at+k] = 0
			axpyGo(a[at:], -f, pivot)
		}
	}
}
