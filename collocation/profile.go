package collocation

// Profile is a piecewise polynomial function of the phase s = t/T, with period 1.
// On each interval it is given by Degree+1 values: at the left end, and at the
// Gauss-Legendre points in ascending order.
type Profile struct {
	Mesh   []float64 // 0 = Mesh[0] < Mesh[1] < ... = 1
	Degree int
	Dim    int

	// Values[(i*Dim+v)*(Degree+1)+j] is variable v at node j of interval i.
	Values []float64
}
