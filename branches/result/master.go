package result

// Window is a part of the complex plane, which reaches as far below the real axis as above it.
type Window struct {
	Real      [2]float64 `json:"real,omitzero"`
	Imaginary float64    `json:"imaginary,omitzero"`
}

// Master is the stability of a synchronous solution over the coupling eigenvalue, for every network with its row sum.
type Master struct {
	Window
	RowSum    float64      `json:"row_sum"`
	Stable    []Polygon    `json:"stable"`    // whose corners have a real and an imaginary part
	Intervals [][2]float64 `json:"intervals"` // of the real axis, in that region
	Error     float64      `json:"error"`     // of their ends
	Exponents [][2]float64 `json:"exponents"` // real eigenvalues, each with the growth rate of its mode
}
