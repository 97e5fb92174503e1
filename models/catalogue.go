package models

// Model is a well-known system, written in the language of package expr.
type Model struct {
	Name, Equations string

	// Parameters holds every parameter of the equations, with its default.
	Parameters []Parameter

	// Coupled tells that the equations have a sum(), and so need a network.
	Coupled bool
}

// Parameter is a named value.
type Parameter struct {
	Name  string
	Value float64
}

// Catalogue returns the built-in models. The caller may change the result.
func Catalogue() []Model {
	return []Model{
		// FitzHugh-Nagumo neurons with delayed gap junctions, in Orosz's form.
		{
			Name: "fitzhugh-nagumo",
			Equations: `C*v' = v*(1 - v)*(v - a) - w + I + kappa/N*sum(v_j(t - tau) - v)
w' = v - gamma*w
`,
			Parameters: []Parameter{{"C", 0.1}, {"I", 0.5}, {"a", 0.25}, {"gamma", 0.5}, {"kappa", 0.2}, {"tau", 0.1}},
			Coupled:    true,
		},
		// FitzHugh-Nagumo neurons with delayed gap junctions, in Wang's form.
		{
			Name: "fitzhugh-nagumo-cubic",
			Equations: `mu*x' = x - x^3/3 - y + eps*sum(x_j(t - tau) - x)
y' = x + a
`,
			Parameters: []Parameter{{"mu", 0.1}, {"a", 0.98}, {"eps", 0.0266}, {"tau", 0.1}},
			Coupled:    true,
		},
		// Hodgkin-Huxley neurons with delayed gap junctions, in mV and ms.
		{
			Name: "hodgkin-huxley",
			Equations: `C*V' = I - gNa*m^3*h*(V - ENa) - gK*n^4*(V - EK) - gL*(V - EL) + kappa/N*sum(V_j(t - tau) - V)
m' = 0.1*(V + 40)/(1 - exp(-(V + 40)/10))*(1 - m) - 4*exp(-(V + 65)/18)*m
h' = 0.07*exp(-(V + 65)/20)*(1 - h) - h/(1 + exp(-(V + 35)/10))
n' = 0.01*(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n
`,
			Parameters: []Parameter{
				{"C", 1}, {"I", 20}, {"gNa", 120}, {"gK", 36}, {"gL", 0.3},
				{"ENa", 50}, {"EK", -77}, {"EL", -54.4}, {"kappa", 1.2}, {"tau", 0.1},
			},
			Coupled: true,
		},
		// Dimensionless Morris-Lecar neurons with delayed synapses.
		{
			Name: "morris-lecar",
			Equations: `gate(u) = (1 + tanh(u))/2
Isyn = eps*sum(gate(10*v_j(t - tau))*(v - Esyn))
v' = I - gCa*gate((v - v1)/v2)*(v - ECa) - gK*m*(v - EK) - gL*(v - EL) - Isyn
m' = phi*cosh((v - v3)/(2*v4))*(gate((v - v3)/v4) - m)
`,
			Parameters: []Parameter{
				{"I", 0.09}, {"gCa", 1}, {"gK", 2}, {"gL", 0.5}, {"ECa", 1}, {"EK", -0.7}, {"EL", -0.5},
				{"phi", 1.0 / 3}, {"v1", -0.01}, {"v2", 0.15}, {"v3", 0.1}, {"v4", 0.145},
				{"eps", 0.01}, {"Esyn", 0}, {"tau", 0.1},
			},
			Coupled: true,
		},
		// Pairs of Hopfield neurons with a delayed link between the pairs.
		{
			Name: "hopfield",
			Equations: `x1' = -x1 + a12*tanh(x2) + c*sum(tanh(x2_j(t - tau)))
x2' = -x2 + a21*tanh(x1)
`,
			Parameters: []Parameter{{"a12", 2}, {"a21", -2}, {"c", -2.1}, {"tau", 0.1}},
			Coupled:    true,
		},
		// The Mackey-Glass equation for the production of blood cells.
		{
			Name:       "mackey-glass",
			Equations:  "x' = beta*x(t - tau)/(1 + x(t - tau)^n) - gamma*x\n",
			Parameters: []Parameter{{"beta", 2}, {"n", 10}, {"gamma", 1}, {"tau", 0.1}},
		},
		// Hutchinson's delayed logistic equation.
		{
			Name:       "hutchinson",
			Equations:  "x' = r*x*(1 - x(t - tau)/K)\n",
			Parameters: []Parameter{{"r", 1}, {"K", 1}, {"tau", 1}},
		},
		// The Ikeda equation for the phase of light in a ring cavity.
		{
			Name:       "ikeda",
			Equations:  "x' = -x + mu*sin(x(t - tau) - phi)\n",
			Parameters: []Parameter{{"mu", 2}, {"phi", 0}, {"tau", 1}},
		},
		// The Stuart-Landau oscillator with delayed feedback.
		{
			Name: "stuart-landau",
			Equations: `g = mu - x^2 - y^2
x' = g*x - w*y + K*x(t - tau)
y' = g*y + w*x + K*y(t - tau)
`,
			Parameters: []Parameter{{"mu", 1}, {"w", 2}, {"K", 0.5}, {"tau", 0.1}},
		},
	}
}
