package pulse

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// maxOperator bounds the order of the dense eigenproblem, whose time grows as its cube.
const maxOperator = 1000

// Operator is the matrix A that takes a small perturbation δ of the synchronous phases
// to Aδ one period later. Its rows sum to 1.
type Operator struct {
	// Row i has Values[i][k] in column Columns[i][k]. The columns ascend.
	Columns [][]int
	Values  [][]float64
}

// Operator returns the operator for the perturbations that have the rank order of delta, which
// decides the order in which pulses arrive. If the m-th to reach node i is from j, then
//
//	A_ij = p_m - p_(m-1),  A_ii = p_0,  p_m = U'(h(τ, ε_1 + ... + ε_m))/U'(β).
//
// Of senders with equal perturbations the lower is taken first; Aδ does not depend on that.
func (n *Network) Operator(delta []float64) (*Operator, error) {
	size := n.Size()
	if _, err := n.Synchrony(); err != nil {
		return nil, fmt.Errorf("there is no synchronous state to perturb: %w", err)
	}
	switch {
	case size > maxOperator:
		return nil, fmt.Errorf("the network has %d nodes, more than the limit of %d for a stability operator", size, maxOperator)
	case len(delta) != size:
		return nil, fmt.Errorf("the perturbation has %d values, but the network has %d nodes", len(delta), size)
	case slices.ContainsFunc(delta, func(x float64) bool { return !(math.Abs(x) <= 1) }):
		return nil, errors.New("each value of the perturbation must be from -1 to 1")
	}
	a := &Operator{make([][]int, size), make([][]float64, size)}
	h := newShifter(n.potential)
	row := make([]float64, size)
	for i := range size {
		clear(row)
		if err := n.operatorRow(row, i, delta, h); err != nil {
			return nil, err
		}
		for j, x := range row {
			if x != 0 {
				a.Columns[i], a.Values[i] = append(a.Columns[i], j), append(a.Values[i], x)
			}
		}
	}
	return a, nil
}

// operatorRow adds row i of the operator to row.
func (n *Network) operatorRow(row []float64, i int, delta []float64, h shifter) error {
	type arrival struct {
		sender int
		eps    float64
	}
	var arrivals []arrival
	for j, eps := range n.inputs(i) {
		arrivals = append(arrivals, arrival{j, eps})
	}
	slices.SortFunc(arrivals, func(a, b arrival) int {
		return cmp.Or(cmp.Compare(delta[b.sender], delta[a.sender]), cmp.Compare(a.sender, b.sender))
	})
	k := len(arrivals)
	received, phi := make([]float64, k+1), slices.Repeat([]float64{n.delay}, k+1)
	for m, a := range arrivals {
		received[m+1] = received[m] + a.eps
	}
	if err := h.shift(phi, received); err != nil {
		return err
	}
	if n.beta == 1 || slices.Contains(phi, 1) {
		return fmt.Errorf("the pulses lift node %d to the threshold, so its response to a perturbation is not linear", i+1)
	}
	u, slope := make([]float64, k+1), make([]float64, k+1)
	n.potential.Eval(u, slope, phi)
	for m := range u {
		const resolved = 1e-6 // a thousand times the residual at which the inversion of U stops
		if want := u[0] + received[m]; !(math.Abs(u[m]-want) <= resolved*max(1, math.Abs(want))) || !linalg.Finite(slope[m]/slope[k]) {
			return fmt.Errorf("%w is too steep near phi = %.6g for its slope to be resolved", ErrPotential, phi[m])
		}
	}
	row[i] += slope[0] / slope[k]
	for m, a := range arrivals {
		row[a.sender] += (slope[m+1] - slope[m]) / slope[k]
	}
	return nil
}

// Apply returns Aδ.
func (a *Operator) Apply(delta []float64) []float64 {
	image := make([]float64, len(a.Columns))
	for i, columns := range a.Columns {
		for k, j := range columns {
			image[i] += a.Values[i][k] * delta[j]
		}
	}
	return image
}

// Spectrum returns the eigenvalues by falling modulus. One of them is 1, for a shift in time.
func (a *Operator) Spectrum() ([]complex128, error) {
	size := len(a.Columns)
	dense := make([]float64, size*size)
	for i, columns := range a.Columns {
		for k, j := range columns {
			dense[i*size+j] = a.Values[i][k]
		}
	}
	// Weak coupling packs the eigenvalues about the diagonal, and the iteration resolves them better without it.
	centre := dense[0]
	for i := range size {
		dense[i*size+i] -= centre
	}
	values, err := linalg.Eigenvalues(dense, size)
	if err != nil {
		return nil, fmt.Errorf("the spectrum of the stability operator: %w", err)
	}
	for k := range values {
		values[k] += complex(centre, 0)
	}
	slices.SortFunc(values, func(z, w complex128) int {
		return cmp.Or(cmp.Compare(cmplx.Abs(w), cmplx.Abs(z)), cmp.Compare(real(w), real(z)), cmp.Compare(imag(w), imag(z)))
	})
	return values, nil
}
