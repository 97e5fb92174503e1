package collocation

// Settings controls the mesh of an orbit. A field that is zero takes its default.
type Settings struct {
	// Intervals fixes the size of the mesh, which still moves.
	// By default the mesh also grows and shrinks to meet Tolerance.
	Intervals int

	// Degree is that of the polynomial on each interval.
	Degree int

	// Tolerance bounds the estimated error of each variable, relative to its amplitude.
	Tolerance float64
}

// The limits of Settings.
const (
	MinIntervals, MaxIntervals = 4, 5000
	MinDegree, MaxDegree       = 2, 10
	MinTolerance, MaxTolerance = 1e-12, 1e-2
)
