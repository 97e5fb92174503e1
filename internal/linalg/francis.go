package linalg

import "math"

// LAPACK's routines are written for large matrices and for every scaling. On the small,
// balanced ones here, these take about half the time (see BenchmarkEigenvalues).

// realHessenberg reduces a to upper Hessenberg form by Householder reflections.
// It passes over the zeros below a band.
func realHessenberg(a []float64, n int) {
	// minNorm keeps the square of a norm from underflowing.
	const minNorm = 1e-150

	work := make([]float64, 2*n)
	for k := range n - 2 {
		last := n - 1
		for last > k+1 && a[last*n+k] == 0 {
			last--
		}
		if last == k+1 {
			continue
		}
		v, w := work[:last-k], work[n+k:]
		for i := range v {
			v[i] = a[(k+1+i)*n+k]
		}
		norm := math.Copysign(math.Sqrt(dot(v, v)), v[0])
		if math.Abs(norm) > minNorm {
			v[0] += norm
			beta := 1 / (norm * v[0])
			clear(w)
			for i, x := range v {
				axpy(w, x, a[(k+1+i)*n+k:][:n-k])
			}
			for i, x := range v {
				axpy(a[(k+1+i)*n+k:], -beta*x, w)
			}
			for i := range n {
				row := a[i*n+k+1:]
				axpy(row, -beta*dot(v, row), v)
			}
		}
		for i := k + 2; i <= last; i++ {
			a[i*n+k] = 0
		}
	}
}

// francis finds the eigenvalues of the real Hessenberg matrix h by implicit double-shift QR steps.
func francis(values []complex128, h []float64, n int) error {
	// stalledSteps have given the exceptional shifts their chance. After them, as in a cluster, a
	// coupling at the level of rounding is let go too.
	const stalledSteps = 4 * exceptionalEvery

	floor := Eps * Eps * Norm(h)
	for hi, steps := n-1, 0; hi >= 0; steps++ {
		lo := hi
		for ; lo > 0; lo-- {
			if size := math.Abs(h[lo*n+lo-1]); size <= floor+Eps*(math.Abs(h[lo*n+lo])+math.Abs(h[(lo-1)*n+lo-1])) || steps > stalledSteps && size*Eps <= floor {
				h[lo*n+lo-1] = 0
				break
			}
		}
		if lo == hi {
			values[hi] = complex(h[hi*n+hi], 0)
			hi, steps = hi-1, 0
			continue
		}
		// The last 2×2 block has the eigenvalues d + half ± √disc.
		d, product := h[hi*n+hi], h[(hi-1)*n+hi]*h[hi*n+hi-1]
		half := (h[(hi-1)*n+hi-1] - d) / 2
		disc := half*half + product
		root := math.Sqrt(math.Abs(disc))
		first, second := complex(d+half, root), complex(d+half, -root)
		if far := half + math.Copysign(root, half); disc >= 0 && far != 0 {
			first, second = complex(d+far, 0), complex(d-product/far, 0)
		}
		switch {
		case lo == hi-1:
			values[lo], values[hi] = first, second
			hi, steps = hi-2, 0
			continue
		case steps > maxDoubleSteps:
			return ErrEigen
		case steps%exceptionalEvery == exceptionalEvery-1: // break a cycle
			size := math.Abs(h[hi*n+hi-1]) + math.Abs(h[(hi-1)*n+hi-2])
			second = complex(d+0.75*size, 0.66*size)
		}
		chase(h, n, lo, hi, second)
	}
	return nil
}

// chase makes one QR step on the rows and columns lo to hi, with a shift and its conjugate.
func chase(h []float64, n, lo, hi int, shift complex128) {
	gap, below := h[lo*n+lo]-real(shift), h[(lo+1)*n+lo]
	x := gap*gap + imag(shift)*imag(shift) + h[lo*n+lo+1]*below
	y := below * (gap + h[(lo+1)*n+lo+1] - real(shift))
	z := below * h[(lo+2)*n+lo+1]
	for k := lo; k < hi; k++ {
		if k > lo {
			if x, y, z = h[k*n+k-1], h[(k+1)*n+k-1], 0; k+1 < hi {
				z = h[(k+2)*n+k-1]
			}
		}
		size := math.Abs(x) + math.Abs(y) + math.Abs(z)
		if size < minDivisor {
			continue
		}
		// The reflection I - (a, b, c)ᵀ (1, p, q) takes (x, y, z) to (-norm, 0, 0).
		scale := 1 / size
		x, y, z = x*scale, y*scale, z*scale
		norm := math.Copysign(math.Sqrt(x*x+y*y+z*z), x)
		a := (x + norm) / norm
		p, q := y/(x+norm), z/(x+norm)
		b, c := a*p, a*q
		if k > lo {
			h[k*n+k-1], h[(k+1)*n+k-1] = -norm*size, 0
		}
		r0 := h[k*n+k : k*n+hi+1]
		r1 := h[(k+1)*n+k:][:len(r0)]
		if k+1 == hi {
			for j := range r0 {
				t := r0[j] + p*r1[j]
				r0[j], r1[j] = r0[j]-a*t, r1[j]-b*t
			}
			for at := lo*n + k; at <= hi*n+k; at += n {
				t := a*h[at] + b*h[at+1]
				h[at], h[at+1] = h[at]-t, h[at+1]-p*t
			}
			return
		}
		if k > lo {
			h[(k+2)*n+k-1] = 0
		}
		r2 := h[(k+2)*n+k:][:len(r0)]
		for j := range r0 {
			t := r0[j] + p*r1[j] + q*r2[j]
			r0[j], r1[j], r2[j] = r0[j]-a*t, r1[j]-b*t, r2[j]-c*t
		}
		for at, end := lo*n+k, min(k+3, hi)*n+k; at <= end; at += n {
			row := h[at : at+3 : at+3]
			t := a*row[0] + b*row[1] + c*row[2]
			row[0], row[1], row[2] = row[0]-t, row[1]-p*t, row[2]-q*t
		}
	}
}
