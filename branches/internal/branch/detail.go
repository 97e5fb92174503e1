package branch

// Detail is what a chart needs of a branch, beyond what a result stores.
type Detail struct {
	Samples []Event  // some ordinary points with their orbits, from which a chart can set out
	Outline []Vertex // of a curve, much denser than its points
}

// Vertex is a point of a curve's outline, with what tells it from other curves through there.
type Vertex struct {
	At                [2]float64
	Frequency, Period float64
	Inner             bool // other values are unstable here
}

// DetailOf returns that of b, which is empty if b was read from a result.
func DetailOf(b *Branch) *Detail { return &b.detail }

// MaxClearances bounds the modes whose clearance a point keeps, since a network may have thousands.
const MaxClearances = 64

// Clearance returns how near each of the first modes is to the boundary of stability at p.
// It is nil unless a step ended there.
func Clearance(p Point) []float64 { return p.clearance }

// SetClearance sets what Clearance returns.
func SetClearance(p *Point, clearance []float64) { p.clearance = clearance }
