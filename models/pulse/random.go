package pulse

import "math/rand/v2"

// Each use of a seed has a stream of its own, so that adding a kick changes nothing before it.
const (
	phaseStream = iota
	perturbationStream
	firstKickStream
)

// scatter returns n numbers that are uniform between -bound and bound. It uses only
// PCG's Uint64, whose values no release of Go may change.
func scatter(n int, bound float64, seed, stream uint64) []float64 {
	const odd = 0x9e3779b97f4a7c15 // sets the states of neighbouring streams far apart
	source := rand.NewPCG(seed, (stream+1)*odd)
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = bound * (float64(source.Uint64()>>11)/(1<<52) - 1)
	}
	return xs
}

// RandomPhases returns a phase for each node, uniform within spread of 1/2.
func (n *Network) RandomPhases(spread float64, seed uint64) []float64 {
	phases := scatter(n.Size(), spread, seed, phaseStream)
	for i := range phases {
		phases[i] += 0.5
	}
	return phases
}

// RandomPerturbation returns a value for each node, uniform between -1 and 1.
func (n *Network) RandomPerturbation(seed uint64) []float64 {
	return scatter(n.Size(), 1, seed, perturbationStream)
}
