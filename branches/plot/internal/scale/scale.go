// Package scale maps values to places along an axis, linearly or by their logarithms.
package scale

import "math"

// Scale is a map from values to places. The zero Scale is linear: a value is its own place.
// The page's scale.js has the same map.
type Scale struct {
	// Log makes the place log10(x).
	Log bool `json:"log"`

	// Unit, if it is not 0, makes the place asinh(x/2Unit)/ln 10 instead. That is log10(x/Unit) from
	// about 10 Unit on, and runs smoothly through 0 to the negative values.
	Unit float64 `json:"unit"`
}

// Place returns that of x, which is not finite if the scale has none for it.
func (s Scale) Place(x float64) float64 {
	switch {
	case !s.Log:
		return x
	case s.Unit == 0:
		return math.Log10(x)
	}
	return math.Asinh(x/(2*s.Unit)) / math.Ln10
}

// Value is the inverse of Place.
func (s Scale) Value(place float64) float64 {
	switch {
	case !s.Log:
		return place
	case s.Unit == 0:
		return math.Pow(10, place)
	}
	return 2 * s.Unit * math.Sinh(place*math.Ln10)
}
