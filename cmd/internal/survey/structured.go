package main

// The families whose equations have a structure that contin must find.
var structured = []family{
	{"conserved", []func(builder){sirs, fixedImmunity, cascade, plankton, dimer}},
	{"winding", []func(builder){adler, josephson, thetaNeuron, rotators}},
	{"rotating", []func(builder){langKobayashi, stuartLandau, detunedPair, kuramotoPair, subcriticalRotor}},
	{"forced", []func(builder){duffing, mathieu, seasonalEpidemic, pulsedRate, milling, drivenVanDerPol}},
	{"second-order", []func(builder){rayleigh, turning, balancing, sunflower, absorber}},
}

func sirs(b builder) {
	b.equations("SIRS", "S' = d*R - b*S*[I]*(1 + n*[I])", "I' = b*S*[I]*(1 + n*[I]) - I", "R' = I - d*R")
	b.set("d", b.logUniform(0.03, 0.5))
	b.set("n", b.logUniform(1, 50))
	b.near(0.5, 0.1, 0.4)
	b.variesWidely("b", 0.1, b.uniform(3, 10), 1)
	b.totals = 1
	b.reduced([2]string{"R", "S + I"})
}

func fixedImmunity(b builder) {
	b.delayed = true
	b.equations("immunity", "S' = g*[I] - b*S*I", "I' = b*S*I - g*I", "R' = g*I - g*[I]")
	b.set("g", b.uniform(0.7, 1.3))
	b.near(0.7, 0.02, 0.2)
	b.varies("b", 0.3, b.uniform(2, 3), 8)
	b.totals = 2
}

func cascade(b builder) {
	const first, second = "(k*A/((K + A)*(1 + ([Q]/h)^2)) - P/(K + P))", "(c*P*B/(K + B) - d*Q/(K + Q))"
	b.equations("kinase cascade", "A' = -"+first, "P' = "+first, "B' = -"+second, "Q' = "+second)
	b.set("K", b.logUniform(0.05, 0.5))
	b.set("h", b.uniform(0.2, 0.6))
	b.set("c", b.uniform(1, 3))
	b.set("d", b.uniform(0.3, 1))
	b.near(0.6, 0.4, 0.6, 0.4)
	b.variesWidely("k", 0.2, b.logUniform(5, 50), 1.5)
	b.totals = 2
}

func plankton(b builder) {
	b.equations("closed plankton", "n' = m*p + d*[z] + (1 - f)*g*z*p/(h + p) - n*p/(k + n)", "p' = n*p/(k + n) - m*p - g*z*p/(h + p)", "z' = f*g*z*p/(h + p) - d*z")
	b.set("m", b.uniform(0.05, 0.2))
	b.set("d", b.uniform(0.1, 0.3))
	b.set("f", b.uniform(0.4, 0.8))
	b.set("h", b.uniform(0.7, 1.5))
	b.set("k", b.uniform(0.2, 1))
	b.near(0.6, 0.6, 0.5)
	b.varies("g", 0.2, b.uniform(1.2, 2), 3)
	if b.totals = 1; !b.delayed { // otherwise some of the total is in transit
		b.reduced([2]string{"n", "p + z"})
	}
}

func dimer(b builder) {
	b.equations("activating dimer", "X' = M - k*X*(l + [D])", "M' = k*X*(l + [D]) - M + 2*(b*D - a*M^2)", "D' = a*M^2 - b*D")
	b.set("l", b.logUniform(1e-3, 0.03))
	b.set("a", b.logUniform(0.5, 20))
	b.set("b", b.logUniform(1, 20))
	b.near(0.6, 0.3, 0.1)
	b.variesWidely("k", 0.5, b.logUniform(50, 1000), 1)
	b.totals = 1
	b.reduced([2]string{"X", "M + 2*D"})
}

func adler(b builder) {
	b.equations("Adler", "a' = w - sin(a) - k*cos([a] - a)")
	b.set("k", b.uniform(0.1, 0.6))
	b.near(1)
	b.varies("w", b.uniform(0.2, 0.8), b.uniform(2.5, 4), 6)
	b.winds("w", b.uniform(1.8, 2.4), "a")
}

func josephson(b builder) {
	b.equations("Josephson junction", "a' = v", "v' = I - c*v - sin(a) + k*([v] - v)")
	b.set("c", b.logUniform(0.3, 2))
	b.set("k", b.uniform(-0.3, 0.8))
	b.near(1, 1)
	b.varies("I", b.uniform(0, 0.2), b.uniform(2, 3), 6)
	b.winds("I", b.uniform(1.2, 1.9), "a")
	b.secondOrder("a'' + c*a' + sin(a) = I + k*([a'] - a')")
}

func thetaNeuron(b builder) {
	b.equations("theta neuron", "a' = 1 - cos(a) + (1 + cos(a))*(I + g*[s])", "s' = ((1 - cos(a))^2/4 - s)/c")
	b.set("g", b.uniform(-0.6, 2))
	b.set("c", b.logUniform(0.5, 5))
	b.near(1, 0.2)
	b.varies("I", -b.uniform(0.5, 1), b.uniform(1.5, 3), 5)
	b.winds("I", b.uniform(0.8, 1.4), "a")
}

func rotators(b builder) {
	b.equations("active rotators", "a' = w - sin(a) + k*sin([b] - a)", "b' = w + d - sin(b) + k*sin([a] - b)")
	b.set("k", b.uniform(0.4, 0.8))
	b.set("d", b.uniform(0.02, 0.2))
	b.near(1, 1)
	b.varies("w", b.uniform(0.2, 0.7), b.uniform(2.5, 3.5), 2)
	b.winds("w", b.uniform(1.6, 2.4), "a", "b")
}

func langKobayashi(b builder) {
	b.delayed = true
	b.equations("Lang-Kobayashi", "x' = n*(x - h*y) + k*(cos(p)*[x] + sin(p)*[y])", "y' = n*(y + h*x) + k*(cos(p)*[y] - sin(p)*[x])",
		"n' = s*(P - n - (1 + 2*n)*(x^2 + y^2))")
	b.set("h", b.uniform(2, 4))
	b.set("p", b.uniform(-3, 3))
	b.set("s", b.logUniform(0.005, 0.03))
	b.set("P", b.uniform(0.5, 1.5))
	b.near(1, 0.1, 0.01)
	b.varies("k", 0.001, b.uniform(0.02, 0.05), 30)
	b.rotates([2]string{"x", "y"})
	b.complexForm("z1' = (1 + i*h)*n*z1 + k*exp(-i*p)*[z1]", "n' = s*(P - n - (1 + 2*n)*abs(z1)^2)")
	b.polar("r1' = n*r1 + k*[r1]*cos([a1] - a1 - p)", "a1' = h*n + k*[r1]/r1*sin([a1] - a1 - p)", "n' = s*(P - n - (1 + 2*n)*r1^2)")
}

func stuartLandau(b builder) {
	b.delayed = true
	b.equations("Stuart-Landau", "x' = x - w*y - (x^2 + y^2)*(x - h*y) + k*[x]", "y' = y + w*x - (x^2 + y^2)*(y + h*x) + k*[y]")
	b.set("w", b.uniform(0.5, 3))
	b.set("h", b.uniform(-3, 3))
	b.near(1, 0.1)
	b.varies("k", 0.01, b.uniform(0.3, 0.6), 6)
	b.rotates([2]string{"x", "y"})
	b.complexForm("z1' = (1 + i*w - (1 + i*h)*abs(z1)^2)*z1 + k*[z1]")
	b.polar("r1' = r1 - r1^3 + k*[r1]*cos([a1] - a1)", "a1' = w - h*r1^2 + k*[r1]/r1*sin([a1] - a1)")
}

func detunedPair(b builder) {
	b.equations("detuned pair",
		"x' = x - w*y - (x^2 + y^2)*(x - h*y) + k*([u] - x)", "y' = y + w*x - (x^2 + y^2)*(y + h*x) + k*([v] - y)",
		"u' = m*u - (w + d)*v - (u^2 + v^2)*(u - h*v) + k*([x] - u)", "v' = m*v + (w + d)*u - (u^2 + v^2)*(v + h*u) + k*([y] - v)")
	b.set("w", b.uniform(1, 3))
	b.set("h", b.uniform(0, 1))
	b.set("m", b.uniform(0.9, 1.1))
	b.set("k", b.uniform(0.2, 0.4))
	b.near(1, 0.1, 1, 0.1)
	b.varies("d", 0, b.uniform(0.8, 1.5), 0.3)
	b.rotates([2]string{"x", "y"}, [2]string{"u", "v"})
	b.begins("d", 0.05)
	b.complexForm("z1' = (1 + i*w - (1 + i*h)*abs(z1)^2)*z1 + k*([z2] - z1)", "z2' = (m + i*(w + d) - (1 + i*h)*abs(z2)^2)*z2 + k*([z1] - z2)")
}

func kuramotoPair(b builder) {
	b.delayed = true
	b.equations("Kuramoto pair with inertia", "a' = u", "u' = (w - u + k*sin([b] - a))/m", "b' = v", "v' = (w + d - v + k*sin([a] - b))/m")
	b.set("w", b.uniform(0.7, 1.5))
	b.set("d", b.uniform(0.01, 0.05))
	b.set("m", b.logUniform(0.2, 2))
	b.near(0.1, 1, 0.1, 1)
	b.varies("k", 0.2, b.uniform(0.6, 1.2), 4)
	b.rotates()
	b.angles = b.indices("a", "b")
	b.frame.shifts = b.angles
	b.secondOrder("m*a'' + a' = w + k*sin([b] - a)", "m*b'' + b' = w + d + k*sin([a] - b)")
}

// subcriticalRotor starts at rest, so that its rotating solutions are born at a Hopf point.
func subcriticalRotor(b builder) {
	const growth = "(m + x^2 + y^2 - (x^2 + y^2)^2)"
	b.equations("subcritical rotor", "x' = "+growth+"*x - (w + h*(x^2 + y^2))*y + k*[x]", "y' = "+growth+"*y + (w + h*(x^2 + y^2))*x + k*[y]")
	b.set("w", b.uniform(1, 3))
	b.set("h", b.uniform(-0.5, 2))
	b.set("k", b.uniform(-0.3, 0.3))
	b.near(1, 1)
	b.varies("m", -b.uniform(0.7, 1), b.uniform(0.4, 1), 2)
	b.still, b.frame.pairs = true, [][2]int{{0, 1}}
	b.complexForm("z1' = (m + i*w + (1 + i*h)*abs(z1)^2 - abs(z1)^4)*z1 + k*[z1]")
}

func duffing(b builder) {
	b.equations("Duffing", "x' = v", "v' = F*cos(w*t) - c*v - x - h*x^3 + k*[x]")
	b.set("c", b.uniform(0.1, 0.3))
	b.set("h", b.logUniform(0.05, 1))
	b.set("k", b.uniform(-0.05, 0.08))
	b.near(0.3, 0.3)
	if b.IntN(2) == 0 {
		b.set("F", b.uniform(0.2, 1))
		b.varies("w", b.uniform(0.4, 0.8), b.uniform(2, 3), 1)
	} else {
		b.set("w", b.uniform(1.1, 1.6))
		b.variesWidely("F", 0.05, b.uniform(1, 3), 1)
	}
	b.isForced("")
	b.secondOrder("x'' + c*x' + x + h*x^3 = k*[x] + F*cos(w*t)")
}

func mathieu(b builder) {
	b.equations("Mathieu", "x' = v", "v' = k*[x] - c*v - (d + p*cos(w*t))*x - x^3")
	b.set("c", b.uniform(0.05, 0.2))
	b.set("p", b.uniform(0.3, 0.8))
	b.set("k", b.uniform(-0.1, 0.1))
	b.near(0.3, 0.3)
	if b.IntN(2) == 0 {
		b.set("d", b.uniform(0.8, 1.2))
		b.varies("w", b.uniform(0.8, 1.3), b.uniform(2.5, 3), 3)
	} else {
		b.set("w", b.uniform(1.5, 2))
		b.varies("d", 0.2, b.uniform(1.5, 3), 3)
	}
	b.isForced("")
	b.still = true
	b.secondOrder("x'' + c*x' + (d + p*cos(w*t))*x + x^3 = k*[x]")
}

func seasonalEpidemic(b builder) {
	const infection = "b*(1 + p*cos(2*pi*t))*S*[I]"
	b.equations("seasonal SIRS", "S' = d*R - "+infection, "I' = "+infection+" - g*I", "R' = g*I - d*R")
	g := b.uniform(15, 30)
	b.set("g", g)
	b.set("b", typed(g*b.uniform(3, 5)))
	b.set("d", b.uniform(0.1, 0.3))
	b.near(0.3, 0.01, 0.7)
	b.varies("p", 0.01, b.uniform(0.2, 0.4), 0.01)
	b.isForced("")
	b.begins("p", 0.03)
	b.totals = 1
	b.reduced([2]string{"R", "S + I"})
}

func pulsedRate(b builder) {
	b.equations("pulsed rate", "r' = -r + 1/(1 + exp(-(w*r - g*[a] + I + F*heaviside(q*T - mod(t, T)))))", "a' = (r - a)/s")
	b.set("w", b.uniform(4, 7))
	b.set("g", b.uniform(2, 5))
	b.set("s", b.logUniform(2, 6))
	b.set("F", b.uniform(1, 3))
	b.set("q", b.uniform(0.2, 0.6))
	b.near(0.2, 0.2)
	if b.IntN(2) == 0 {
		b.set("I", b.uniform(-5, -4))
		b.varies("T", b.uniform(0.5, 2), b.uniform(10, 30), 1)
	} else {
		b.set("T", b.uniform(3, 10))
		b.varies("I", -b.uniform(6, 8), b.uniform(2, 4), 1)
		b.begins("I", -5.5)
	}
	b.isForced("T")
}

func milling(b builder) {
	b.delayed = true
	b.equations("milling", "x' = v", "v' = w*heaviside(q*tau - mod(t, tau))*([x] - x) - c*v - x - x^3")
	b.set("c", b.uniform(0.03, 0.1))
	b.set("q", b.uniform(0.1, 0.5))
	b.set("tau", b.uniform(2.5, 7))
	b.near(0.3, 0.3)
	if b.set("w", b.uniform(0.2, 0.5)); b.IntN(2) == 0 {
		b.vary, b.low, b.high = "tau", 2, 8
	} else {
		b.vary, b.low, b.high = "w", 0.01, b.uniform(0.6, 1)
	}
	b.isForced("tau")
	b.still = true
	b.secondOrder("x'' + c*x' + x + x^3 = w*heaviside(q*tau - mod(t, tau))*([x] - x)")
}

func drivenVanDerPol(b builder) {
	b.equations("driven van der Pol", "x' = v", "v' = m*(1 - x^2)*v - [x] + F*sin(w*t)")
	b.set("m", b.logUniform(0.2, 1))
	b.set("w", b.uniform(0.8, 1.3))
	b.near(1, 1)
	b.varies("F", 0.05, b.uniform(2.5, 3), 0.15)
	b.isForced("")
	b.begins("F", 2.4)
	b.secondOrder("x'' - m*(1 - x^2)*x' + [x] = F*sin(w*t)")
}

func rayleigh(b builder) {
	b.equations("Rayleigh", "x' = v", "v' = m*v - v^3 - x - h*x^3 + k*[v] + F")
	b.set("h", b.logUniform(0.05, 1))
	b.set("k", b.uniform(-0.5, 0.5))
	b.set("F", b.uniform(0.1, 1))
	b.near(0.5, 0.3)
	b.varies("m", -1, b.uniform(0.7, 2), 3)
	b.secondOrder("x'' + x + h*x^3 = m*x' - x'^3 + k*[x'] + F")
}

func turning(b builder) {
	b.delayed = true
	b.equations("turning", "x' = v", "v' = w*(f + tanh([x] - x)) - c*v - x")
	b.set("c", b.uniform(0.05, 0.2))
	b.set("f", b.uniform(0.5, 2))
	b.near(0.3, 0.3)
	b.variesWidely("w", 0.02, b.uniform(0.4, 0.8), 8)
	b.secondOrder("x'' + c*x' + x = w*(f + tanh([x] - x))")
}

func balancing(b builder) {
	const force = "(P*tanh([x]) + D*tanh([v]) + F)"
	b.equations("balancing", "x' = v", "v' = (sin(x) - m*v^2*sin(x)*cos(x) - c*v - "+force+"*cos(x))/(1 - m*cos(x)^2)")
	b.set("m", b.uniform(0.1, 0.4))
	b.set("c", b.uniform(0.05, 0.3))
	b.set("D", b.uniform(0.5, 1))
	b.set("F", b.uniform(0.001, 0.02))
	b.near(0.01, 0.3)
	b.varies("P", 0.5, b.uniform(2.5, 4), 0.4)
	b.begins("P", 2)
	b.secondOrder("(1 - m*cos(x)^2)*x'' + m*x'^2*sin(x)*cos(x) + c*x' = sin(x) - (P*tanh([x]) + D*tanh([x']) + F)*cos(x)")
}

func sunflower(b builder) {
	b.equations("sunflower", "a' = v", "v' = F - c*v - k*sin([a])")
	b.set("c", b.uniform(0.5, 1.5))
	b.set("F", b.uniform(0.1, 0.3))
	b.near(0.2, 0.3)
	b.varies("k", 0.05, b.uniform(1.5, 2.5), 1)
	b.begins("k", 1)
	b.angles = b.indices("a")
	b.secondOrder("a'' + c*a' + k*sin([a]) = F")
}

// absorber has a mass matrix: y is measured from the mass x, on which it sits.
func absorber(b builder) {
	const host, spring = "(g*u*(1 - x^2) - [x] + F)", "(c*v + k*y + y^3)"
	b.equations("vibration absorber", "x' = u", "u' = "+host+" + m*"+spring, "y' = v", "v' = -"+host+" - (1 + m)*"+spring)
	b.set("m", b.uniform(0.05, 0.2))
	b.set("c", b.uniform(0.2, 0.5))
	b.set("k", b.uniform(0.7, 1.2))
	b.set("F", b.uniform(0.05, 0.3))
	b.near(0.2, 0.3, 0.3, 0.3)
	b.varies("g", -0.3, b.uniform(0.4, 0.8), 0.2)
	b.secondOrder("(1 + m)*x'' + m*y'' = g*x'*(1 - x^2) - [x] + F", "x'' + y'' + c*y' + k*y + y^3 = 0")
}
