package collocation

import "cmp"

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
	MinIntervals = 4
	MaxIntervals = 5000
	MinDegree    = 2
	MaxDegree    = 10
	MinTolerance = 1e-12
	MaxTolerance = 1e-2
)

// fewestIntervals is the least that an adaptive mesh shrinks to.
// Fewer would save little, and leave the error estimate few jumps to go by.
const fewestIntervals = 12

const (
	// defaultDegree is a compromise between fewer intervals and larger blocks. Its pieces fit in the
	// lanes of the vector units.
	defaultDegree = 6

	// defaultTolerance is a compromise between digits and time: at the default degree, each further
	// digit takes 40% more intervals.
	defaultTolerance = 1e-7
)

// WithDefaults returns the settings with a degree and a tolerance.
func (s Settings) WithDefaults() Settings {
	s.Degree = cmp.Or(s.Degree, defaultDegree)
	s.Tolerance = cmp.Or(s.Tolerance, defaultTolerance)
	return s
}
