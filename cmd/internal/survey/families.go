package main

// family is a group of textbook systems, each with random constants.
type family struct {
	name  string
	kinds []func(builder)
}

var everyday = []family{
	{"gene", []func(builder){goodwin, toggle, repressilator, selfActivation, activatorRepressor}},
	{"mass-action", []func(builder){brusselator, schnakenberg, selkov, schloegl, grayScott}},
	{"predator-prey", []func(builder){rosenzweigMacArthur, hollingTanner, bazykin, lotkaVolterra}},
	{"rate", []func(builder){wilsonCowan, adaptingRate, hopfieldPair}},
	{"conductance", []func(builder){morrisLecar, persistentSodium}},
	{"slow-fast", []func(builder){fitzHughNagumo, hindmarshRose, vanDerPol}},
}

func goodwin(b builder) {
	b.equations("Goodwin", "m' = a/(1 + ([r]/K)^n) - b*m", "p' = m - c*p", "r' = p - d*r")
	b.set("n", float64(int(b.either(b.uniform(8, 15), b.uniform(2, 6)))))
	b.set("K", b.logUniform(0.1, 10))
	for _, name := range []string{"b", "c", "d"} {
		b.set(name, b.logUniform(0.3, 1))
	}
	b.near(1, 1, 1)
	b.varies("a", b.logUniform(1e-4, 0.1), b.logUniform(10, 1000), 4)
}

func toggle(b builder) {
	b.equations("toggle switch", "u' = a/(1 + [v]^n) - u", "v' = b/(1 + [u]^m) - d*v")
	b.set("n", float64(2+b.IntN(3)))
	b.set("m", float64(2+b.IntN(3)))
	b.set("b", b.logUniform(2, 20))
	b.set("d", b.logUniform(0.5, 2))
	b.near(1, 1)
	b.varies("a", b.logUniform(1e-3, 0.5), b.logUniform(20, 1e4), 1)
}

func repressilator(b builder) {
	b.equations("repressilator", "x' = l + a/(1 + [z]^n) - x", "y' = l + a/(1 + x^n) - b*y", "z' = l + a/(1 + y^n) - c*z")
	b.set("n", float64(2+b.IntN(3)))
	b.set("l", b.logUniform(1e-3, 0.1))
	b.set("b", b.logUniform(0.5, 2))
	b.set("c", b.logUniform(0.5, 2))
	b.near(1, 1, 1)
	b.variesWidely("a", 0.5, b.logUniform(10, 300), 1)
}

func selfActivation(b builder) {
	b.equations("self-activation", "m' = l + a*[p]^n/(K^n + [p]^n) - m", "p' = b*m - d*p")
	b.set("n", float64(2+b.IntN(3)))
	b.set("K", b.logUniform(1, 100))
	b.set("l", b.logUniform(1e-3, 0.1))
	b.set("b", b.logUniform(1, 10))
	b.set("d", b.logUniform(0.05, 1))
	b.near(1, 10)
	b.varies("a", b.logUniform(1e-4, 0.01), b.logUniform(100, 1e4), 1)
}

func activatorRepressor(b builder) {
	b.equations("activator and repressor", "x' = a*(l + x^2)/((1 + x^2)*(1 + [y])) - x", "y' = e*(b*x - y)")
	b.set("l", b.logUniform(0.01, 0.1))
	b.set("b", b.logUniform(2, 10))
	b.set("e", b.logUniform(0.02, 0.3))
	b.near(1, 1)
	b.variesWidely("a", 1, b.logUniform(30, 300), 2)
}

func brusselator(b builder) {
	b.equations("Brusselator", "x' = a - (b + 1)*x + x^2*y", "y' = b*[x] - x^2*y")
	a := b.logUniform(0.5, 3)
	b.set("a", a)
	b.near(a, 1)
	b.variesWidely("b", 0.5, (1+a*a)*b.uniform(1.5, 3), 0.3)
}

func schnakenberg(b builder) {
	b.equations("Schnakenberg", "x' = a - x + [x]^2*[y]", "y' = b - x^2*y")
	b.set("a", b.logUniform(0.03, 0.3))
	b.near(1, 1)
	b.variesWidely("b", 0.05, b.uniform(1.5, 3), 0.3)
}

func selkov(b builder) {
	b.equations("Selkov", "x' = -x + a*[y] + x^2*y", "y' = b - a*y - x^2*y")
	b.set("a", b.logUniform(0.02, 0.15))
	b.near(1, 1)
	b.variesWidely("b", 0.05, b.uniform(1.2, 3), 1)
}

func schloegl(b builder) {
	b.equations("Schloegl", "x' = a*[x]^2 - b*x^3 + k - c*x")
	b.set("a", b.uniform(2, 6))
	b.set("b", b.logUniform(0.3, 1))
	b.set("c", b.uniform(2, 6))
	b.near(1)
	b.varies("k", b.logUniform(1e-6, 0.01), b.logUniform(10, 1e4), 0.2)
}

func grayScott(b builder) {
	b.equations("Gray-Scott", "u' = f*(1 - u) - u*v^2", "v' = f*l + [u]*[v]^2 - (f + k)*v")
	b.set("k", b.uniform(0.02, 0.06))
	b.set("l", b.logUniform(0.02, 0.2))
	b.near(0.5, 0.3)
	b.variesWidely("f", 0.002, b.uniform(0.2, 1), 2)
}

func rosenzweigMacArthur(b builder) {
	b.equations("Rosenzweig-MacArthur", "x' = r*x*(1 - x/K) - x*y/(h + x)", "y' = e*y*[x]/(h + [x]) - d*y")
	h := b.logUniform(0.3, 3)
	b.set("r", b.logUniform(0.5, 2))
	b.set("h", h)
	b.set("e", b.uniform(0.5, 1))
	b.set("d", b.uniform(0.1, 0.3))
	b.near(h/2, h)
	b.variesWidely("K", h/10, h*b.logUniform(3, 12), 1)
}

func hollingTanner(b builder) {
	b.equations("Holling-Tanner", "x' = x*(1 - x) - a*x*y/(h + x)", "y' = s*y*(1 - [y]/[x])")
	b.set("h", b.logUniform(0.05, 0.3))
	b.set("s", b.logUniform(0.05, 0.3))
	b.near(0.4, 0.4)
	b.variesWidely("a", 0.1, b.uniform(1, 3), 1.5)
}

func bazykin(b builder) {
	b.equations("Bazykin", "x' = x - x*y/(1 + a*x) - e*x^2", "y' = -g*y + [x]*y/(1 + a*[x]) - d*y^2")
	b.set("a", b.uniform(0.1, 0.5))
	b.set("e", b.logUniform(0.02, 0.1))
	b.set("g", b.uniform(0.5, 1.2))
	b.near(2, 1.5)
	b.varies("d", b.logUniform(1e-4, 0.05), b.uniform(0.5, 2), 0.3)
}

func lotkaVolterra(b builder) {
	b.equations("Lotka-Volterra", "x' = r*x*(1 - [x]/K) - a*x*y", "y' = e*a*x*y - d*y - c*y^2")
	K := b.logUniform(10, 1e4)
	b.set("r", b.uniform(0.5, 1))
	b.set("K", K)
	b.set("e", b.uniform(0.1, 0.5))
	b.set("d", b.uniform(0.2, 1))
	b.set("c", typed(b.logUniform(1, 10)/K))
	b.near(K/2, K/10)
	b.variesWidely("a", 0.5/K, b.uniform(10, 30)/K, 2)
}

func wilsonCowan(b builder) {
	b.equations("Wilson-Cowan", "u' = -u + 1/(1 + exp(-(a*u - b*[v] + P)))", "v' = (-v + 1/(1 + exp(-(c*[u] - d*v + Q))))/s")
	b.set("a", b.uniform(6, 16))
	b.set("b", b.uniform(8, 14))
	b.set("c", b.uniform(8, 15))
	b.set("d", b.uniform(0, 3))
	b.set("Q", b.uniform(-8, -3))
	b.set("s", b.logUniform(0.7, 3))
	b.near(0.3, 0.3)
	b.varies("P", -b.uniform(6, 12), b.uniform(4, 12), 0.3)
}

func adaptingRate(b builder) {
	b.equations("rate with adaptation", "r' = -r + 1/(1 + exp(-(w*r - g*[a] + I)))", "a' = (r - a)/s")
	b.set("w", b.uniform(3, 9))
	b.set("g", b.uniform(2, 10))
	b.set("s", b.logUniform(3, 30))
	b.near(0.3, 0.3)
	b.varies("I", -b.uniform(6, 12), b.uniform(6, 12), 2)
}

func hopfieldPair(b builder) {
	b.equations("Hopfield pair", "x' = -x + a*tanh(g*x) - b*tanh(g*[y]) + I", "y' = -y + c*tanh(g*[x])")
	b.set("a", b.uniform(0, 2))
	b.set("b", b.uniform(0.5, 2))
	b.set("c", b.uniform(0.5, 2))
	b.set("I", b.uniform(0.02, 0.3))
	b.near(0.1, 0.1)
	b.variesWidely("g", 0.1, b.uniform(2, 5), 1)
}

func morrisLecar(b builder) {
	b.equations("Morris-Lecar",
		"v' = (I - 2*(v + 60) - 8*w*(v + 84) - gCa*0.5*(1 + tanh((v + 1.2)/18))*(v - 120) + k*([v] - v))/20",
		"w' = phi*(0.5*(1 + tanh((v - v3)/v4)) - w)*cosh((v - v3)/(2*v4))")
	b.set("gCa", b.uniform(4, 4.6))
	b.set("v3", b.uniform(2, 12))
	b.set("v4", b.uniform(17, 30))
	b.set("phi", b.logUniform(0.03, 0.25))
	b.set("k", b.uniform(0.05, 0.5))
	b.near(-40, 0.1)
	b.varies("I", -b.uniform(0, 30), b.uniform(150, 300), 10)
}

func persistentSodium(b builder) {
	b.equations("persistent sodium",
		"v' = I - 8*(v + 79) - gNa*(v - 60)/(1 + exp((-20 - v)/15)) - 10*n*(v + 90) + k*([v] - v)",
		"n' = (1/(1 + exp((h - v)/5)) - n)/s")
	b.set("gNa", b.uniform(18, 22))
	b.set("h", b.uniform(-45, -25))
	b.set("s", b.logUniform(0.15, 1.5))
	b.set("k", b.uniform(0.05, 0.5))
	b.near(-50, 0.1)
	b.varies("I", -b.uniform(0, 30), b.uniform(100, 500), 0.5)
}

func fitzHughNagumo(b builder) {
	b.equations("FitzHugh-Nagumo", "v' = v - v^3/3 - w + I", "w' = e*([v] + a - b*w)")
	b.set("a", b.uniform(0.5, 0.9))
	b.set("b", b.uniform(0.2, 0.9))
	b.set("e", b.logUniform(1e-3, 0.1))
	b.near(-1, -0.5)
	b.varies("I", -b.uniform(0.1, 1), b.uniform(1, 4), 2)
}

func hindmarshRose(b builder) {
	b.equations("Hindmarsh-Rose", "x' = b*x^2 - x^3 + y + I", "y' = e*(1 - d*[x]^2 - y)")
	b.set("b", b.uniform(2.5, 3.2))
	b.set("d", b.uniform(4.5, 6))
	b.set("e", b.logUniform(0.01, 1))
	b.near(-1, -4)
	b.varies("I", -b.uniform(2, 4), b.uniform(5, 30), 0.2)
}

func vanDerPol(b builder) {
	b.equations("van der Pol", "x' = (y - x^3/3 + x)/e", "y' = a - [x]")
	b.set("e", b.logUniform(1e-3, 0.2))
	b.near(1, -0.5)
	b.varies("a", b.uniform(0, 0.8), b.uniform(1.2, 2), 0.02)
}
