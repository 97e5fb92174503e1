package main

// The families whose equations have distributed delays, neutral terms or algebraic variables.
var remembering = []family{
	{"gamma", spreadBy(wholeGamma, delayedKinds...)},
	{"broken-gamma", spreadBy(brokenGamma, delayedKinds...)},
	{"uniform", spreadBy(uniformKernel, delayedKinds...)},
	{"neutral", []func(builder){neutralLogistic, transmissionLine, accelerationFeedback}},
	{"algebraic", []func(builder){constrainedMackeyGlass, diode, ringCavity, maturation}},
	{"renewal", append(spreadBy(uniformKernel, cannibalism, daphnia), spreadBy(wholeGamma, ricker)[0], spreadBy(brokenGamma, ricker)[0])},
}

var delayedKinds = []func(builder){logistic, mackeyGlass, blowflies, goodwin, rosenzweigMacArthur, hopfieldPair, adaptingRate}

func logistic(b builder) {
	b.equations("logistic", "x' = r*x*(1 - [x]/K) - h*x^2")
	K := b.logUniform(0.1, 100)
	b.set("K", K)
	b.set("h", typed(b.uniform(0.05, 0.3)/K))
	b.near(K)
	b.varies("r", 0.1, b.uniform(3, 5), 2.5)
}

func mackeyGlass(b builder) {
	b.equations("Mackey-Glass", "x' = l + a*{[x]/(1 + [x]^n)} - x")
	b.set("l", b.uniform(0.01, 0.05)) // without it, each solution has a mirror image, and only one is followed
	b.set("n", float64(8+2*b.IntN(5)))
	b.near(1)
	b.varies("a", 1.1, b.uniform(2, 4), 6)
}

func blowflies(b builder) {
	b.equations("blowflies", "x' = a*{[x]*exp(-[x])} - x")
	b.near(3)
	b.varies("a", 2, b.logUniform(30, 300), 10)
}

func neutralLogistic(b builder) {
	b.equations("neutral logistic", "x' = r*x*(1 - [x] - c*[x'])")
	b.set("c", b.uniform(0.02, 0.12))
	b.near(1)
	b.varies("r", 0.2, b.uniform(1.5, 2), 2)
}

func transmissionLine(b builder) {
	b.equations("transmission line", "x' = I - x - a*tanh([x]) + c*[x']")
	b.set("c", b.uniform(-0.6, 0.6))
	b.set("I", b.uniform(0.1, 0.5))
	b.near(0.2)
	b.varies("a", 0.2, b.uniform(3, 5), 2)
}

func accelerationFeedback(b builder) {
	b.equations("acceleration feedback", "x' = v", "v' = F - c*v*(1 + v^2) - x - x^3 - k*[v']")
	b.set("c", b.uniform(0.1, 0.3))
	b.set("F", b.uniform(0.1, 0.5))
	b.near(0.3, 0.1)
	b.varies("k", 0.01, b.uniform(0.4, 0.7), 6)
}

func constrainedMackeyGlass(b builder) {
	b.equations("Mackey-Glass by a constraint", "x' = l + [y] - x", "y: y*(1 + x^n) - a*x")
	b.set("l", b.uniform(0.01, 0.05))
	b.set("n", float64(8+2*b.IntN(3)))
	b.near(1, 1)
	b.varies("a", 1.1, b.uniform(2, 3), 2)
	b.substituted("y", "x' = l + a*[x]/(1 + [x]^n) - x")
}

func diode(b builder) {
	b.equations("oscillator with a diode", "x' = I - c*x - y", "w' = e*(x - w)", "y: sinh(y) - g*[w]")
	b.set("I", b.uniform(0.2, 1))
	b.set("c", b.uniform(0.1, 0.5))
	b.set("e", b.logUniform(0.5, 3))
	b.near(0.5, 0.5, 0.5)
	b.varies("g", 0.1, b.uniform(3, 8), 2)
	b.substituted("y", "x' = I - c*x - log(g*[w] + sqrt(1 + (g*[w])^2))", "w' = e*(x - w)")
}

func ringCavity(b builder) {
	b.equations("ring cavity", "x' = I - x - a*tanh([y])", "y: y - x - c*[y]")
	b.set("I", b.uniform(0.1, 0.5))
	b.set("c", b.uniform(-0.5, 0.5))
	b.near(0.2, 0.2)
	b.varies("a", 0.2, b.uniform(3, 5), 3)
}

// maturation has a threshold delay w.
func maturation(b builder) {
	b.delayed = false
	b.equations("threshold delay", "x' = r*x*(1 - x(t - w))", "w: integral(1 + c*x(t - age), age, 0, w) - h")
	b.set("c", b.uniform(0.1, 1))
	b.set("h", b.uniform(1.5, 2))
	b.near(1, 1)
	b.varies("r", 0.2, b.uniform(1.5, 2.2), 0)
	b.marked = nil // its delays are not those that the marks stand for
}

func cannibalism(b builder) {
	b.equations("cannibalism", "y: y - g*{[y]*(1 - [y])}")
	b.near(0.5)
	b.varies("g", 1.5, b.uniform(3.6, 4.4), 3)
}

func ricker(b builder) {
	b.equations("Ricker renewal", "y: y - g*{[y]*exp(-[y])}")
	b.near(3)
	b.varies("g", 2, b.logUniform(100, 1000), 3)
}

func daphnia(b builder) {
	b.equations("Daphnia", "S' = r*S*(1 - S/K) - S*[y]", "y: y - g*S*[y]")
	b.set("r", b.uniform(0.5, 1.5))
	b.set("K", b.uniform(0.8, 1.2))
	b.near(0.5, 0.5)
	b.varies("g", 1.4, b.uniform(4, 8), 5)
}
