package branch

// Window is a part of the complex plane, which reaches as far below the real axis as above it. A field that is zero is left to the network.
type Window struct {
	Real      [2]float64
	Imaginary float64
}

// Master is the stability of a synchronous solution over the coupling eigenvalue, for every network with its row sum.
type Master struct {
	Window
	RowSum    float64
	Stable    [][][2]float64 // polygons, anticlockwise round the region
	Intervals [][2]float64   // of the real axis, in that region
	Error     float64        // of their ends
	Exponents [][2]float64   // real eigenvalues, each with the growth rate of its mode
}
