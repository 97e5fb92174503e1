package simulate

import "math"

// quartic is c0 + θ(c1 + (1-θ)(c2 + θ(c3 + (1-θ)c4))), for θ in [0, 1].
type quartic [5]float64

func (c *quartic) at(theta float64) float64 {
	return c[0] + theta*(c[1]+(1-theta)*(c[2]+theta*(c[3]+(1-theta)*c[4])))
}

const (
	nodesOfQuartic = len(quartic{})

	// lobatto is (1 - √(3/7))/2, so that lobatto (1 - lobatto) = 1/7.
	lobatto = 0.1726731646460114281
)

// probeTimes are the Lobatto points, at which a function is interpolated, and then two at which the error of that is near its largest.
var probeTimes = [...]float64{0, lobatto, 0.5, 1 - lobatto, 1, earlyCheck, lateCheck}

// through returns the quartic with the values y at the first probeTimes.
func through(y *[len(probeTimes)]float64) quartic {
	rise := y[4] - y[0]
	early, middle, late := 7*(y[1]-y[0]-lobatto*rise), 4*(y[2]-y[0]-rise/2), 7*(y[3]-y[0]-(1-lobatto)*rise)
	c3, c4 := (late-early)/(1-2*lobatto), (middle-(early+late)/2)/(1./4-1./7)
	return quartic{y[0], rise, middle - c3/2 - c4/4, c3, c4}
}

// misses returns how far c is from the values y at the probeTimes, from the given one on.
func (c *quartic) misses(y *[len(probeTimes)]float64, first int) (most float64) {
	for j := first; j < len(y); j++ {
		most = max(most, math.Abs(c.at(probeTimes[j])-y[j]))
	}
	return most
}

// reversed returns c as a function of 1 - θ.
func (c *quartic) reversed() *quartic { return &quartic{c[0] + c[1], -c[1], c[2] + c[3], -c[3], c[4]} }

// taylor returns the coefficients of the powers of θ.
func (c *quartic) taylor() [nodesOfQuartic]float64 {
	return [...]float64{c[0], c[1] + c[2], c[3] + c[4] - c[2], -c[3] - 2*c[4], c[4]}
}
