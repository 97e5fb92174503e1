package expr

// inLogarithms returns a kernel with its exponentials, powers and gamma functions under one exponential, if it has several.
// Each of m^m, s^(m - 1), exp(-m s) and gamma(m) may overflow where their product is near 1.
func (g *graph) inLogarithms(kernel ref) ref {
	m := g.factorise(kernel)
	rest, exponent, signs, count := monomial{coefficient: m.coefficient}, zero, one, 0
	for _, f := range m.factors {
		v, sign := g.vertices[f.base], one
		var log ref
		switch {
		case v.op == opExp:
			log = v.a
		case v.op == opGamma:
			log, sign = g.unary(opLogGamma, v.a), g.unary(opSign, f.base)
		case v.op == opPow && v.a == g.age(): // which is not negative
			log = g.binary(opGate, v.b, g.unary(opLog, v.a))
		case v.op == opPow:
			log, sign = g.binary(opGate, v.b, g.unary(opLog, g.unary(opAbs, v.a))), g.binary(opPow, g.unary(opSign, v.a), v.b)
		default:
			rest.factors = append(rest.factors, f)
			continue
		}
		exponent, count = g.add(exponent, g.mul(g.constant(float64(f.exponent)), log)), count+1
		signs = g.mul(signs, g.binary(opPow, sign, g.constant(float64(f.exponent))))
	}
	if count < 2 {
		return kernel
	}
	return g.mul(g.mul(signs, g.product(rest)), g.unary(opExp, exponent))
}
