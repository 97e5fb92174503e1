package expr

// differentiate stores in d[r], for each r in order, the derivative of r with
// respect to the given leaf. order must come from needed.
func (g *graph) differentiate(d, order []ref, leaf ref) {
	for _, r := range order {
		switch v := g.vertices[r]; {
		case r == leaf:
			d[r] = one
		case v.op.leaf() || d[v.a] == zero && d[v.b] == zero:
			d[r] = zero
		case v.op.binary():
			d[r] = g.binaryRule(r, d)
		default:
			d[r] = g.unaryRule(r, d[v.a])
		}
	}
}

// unaryRule returns the derivative of y = op(a), given that of a.
func (g *graph) unaryRule(y, da ref) ref {
	a := g.vertices[y].a
	switch g.vertices[y].op {
	case opNeg:
		return g.neg(da)
	case opExp:
		return g.mul(da, y)
	case opLog:
		return g.div(da, a)
	case opSqrt:
		return g.binary(opGate, da, g.div(g.constant(0.5), y))
	case opSin:
		return g.mul(da, g.unary(opCos, a))
	case opCos:
		return g.mul(g.neg(da), g.unary(opSin, a))
	case opTan:
		return g.mul(da, g.add(one, g.mul(y, y)))
	case opAsin:
		return g.div(da, g.unary(opSqrt, g.sub(one, g.mul(a, a))))
	case opAcos:
		return g.div(g.neg(da), g.unary(opSqrt, g.sub(one, g.mul(a, a))))
	case opAtan:
		return g.div(da, g.add(one, g.mul(a, a)))
	case opSinh:
		return g.mul(da, g.unary(opCosh, a))
	case opCosh:
		return g.mul(da, g.unary(opSinh, a))
	case opTanh:
		return g.mul(da, g.sub(one, g.mul(y, y)))
	case opAbs:
		return g.mul(da, g.unary(opSign, a))
	case opBernoulli:
		return g.mul(da, g.binary(opBernoulliSlope, a, y))
	case opGamma:
		return g.mul(da, g.mul(y, g.binary(opPolygamma, a, zero)))
	case opLogGamma:
		return g.mul(da, g.binary(opPolygamma, a, zero))
	default: // sign and heaviside
		return zero
	}
}

// binaryRule returns the derivative of y = op(a, b), given those of the vertices below it.
func (g *graph) binaryRule(y ref, d []ref) ref {
	v := g.vertices[y]
	a, b, da, db := v.a, v.b, d[v.a], d[v.b]
	switch v.op {
	case opAdd, opSub:
		return g.binary(v.op, da, db)
	case opMul:
		if a == b {
			return g.mul(g.mul(g.constant(2), da), a)
		}
		return g.add(g.mul(da, b), g.mul(a, db))
	case opDiv:
		if rate, ok := g.sigmoidRate(b, d); ok {
			return g.sub(g.div(da, b), g.mul(y, rate))
		}
		return g.div(g.sub(da, g.mul(y, db)), b)
	case opPow:
		return g.powerRule(y, da, db)
	case opAtan2:
		return g.div(g.sub(g.mul(da, b), g.mul(a, db)), g.add(g.mul(a, a), g.mul(b, b)))
	case opGate:
		return g.add(g.binary(opGate, da, b), g.binary(opGate, a, db))
	case opBernoulliSlope: // B'' = -(B' (a + 2B) + B)/a
		return g.mul(g.neg(da), g.div(g.add(g.mul(y, g.add(a, g.add(b, b))), b), a))
	case opPolygamma:
		return g.mul(da, g.binary(opPolygamma, a, g.add(b, one)))
	case opMod:
		return g.sub(da, g.mul(db, g.div(g.sub(a, y), b)))
	default: // min and max
		margin := g.sub(a, b)
		if v.op == opMin {
			margin = g.sub(b, a)
		}
		first := g.unary(opHeaviside, margin)
		return g.add(g.binary(opGate, first, da), g.binary(opGate, g.sub(one, first), db))
	}
}

// powerRule returns b a^(b-1) da + y log(a) db for y = a^b, with its limits at a = 0.
func (g *graph) powerRule(y, da, db ref) ref {
	a, b := g.vertices[y].a, g.vertices[y].b
	slope := g.binary(opGate, b, g.binary(opPow, a, g.sub(b, one)))
	chain := opGate
	if n, ok := g.number(b); ok && n >= 1 {
		chain = opMul // the slope is finite
	}
	return g.add(g.binary(chain, da, slope), g.mul(db, g.binary(opGate, y, g.unary(opLog, a))))
}

// sigmoidRate returns db/b for b = c + e, where e = k exp(w) and only w varies,
// as dw/(1 + c/e). That stays finite where the exponential overflows.
func (g *graph) sigmoidRate(b ref, d []ref) (ref, bool) {
	v := g.vertices[b]
	if v.op != opAdd {
		return zero, false
	}
	c, e := v.a, v.b
	if d[c] != zero {
		c, e = e, c
	}
	exp := g.vertices[e]
	if exp.op == opMul && d[exp.a] == zero {
		exp = g.vertices[exp.b]
	} else if exp.op == opMul && d[exp.b] == zero {
		exp = g.vertices[exp.a]
	}
	if d[c] != zero || exp.op != opExp {
		return zero, false
	}
	return g.div(d[exp.a], g.add(one, g.div(c, e))), true
}
