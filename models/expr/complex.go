package expr

import "math"

// This file writes complex arithmetic in terms of real vertices. Functions take their principal values.

// parts is re + i im.
type parts struct{ re, im ref }

func (v value) parts() parts { return parts{v.ref, v.im} }

// with returns v with the value z.
func (v value) with(z parts) value {
	v.ref, v.im = z.re, z.im
	return v
}

// projections are the functions that take a complex number apart.
var projections = map[string]func(*resolver, parts) parts{
	"re":   func(_ *resolver, z parts) parts { return parts{re: z.re} },
	"im":   func(_ *resolver, z parts) parts { return parts{re: z.im} },
	"arg":  func(r *resolver, z parts) parts { return parts{re: r.binary(opAtan2, z.im, z.re)} },
	"conj": func(r *resolver, z parts) parts { return parts{z.re, r.neg(z.im)} },
}

// real returns v, which is an argument of s that cannot be complex.
func (r *resolver) real(s *syntax, v value) value {
	if v.im != zero && !v.formal && !r.vanishes(v.im) {
		return r.fail(s.errorf("the argument of %v is complex, and must be real; take re(...), im(...) or abs(...)", s.token))
	}
	v.im = zero
	return v
}

// arithmetic returns op(z, w), for a sum, a difference, a product, a quotient or a power.
func (r *resolver) arithmetic(op operator, z, w parts) parts {
	switch op {
	case opAdd, opSub:
		return parts{r.binary(op, z.re, w.re), r.binary(op, z.im, w.im)}
	case opMul:
		return r.complexProduct(z, w)
	case opDiv:
		return r.complexQuotient(z, w)
	default:
		return r.complexPower(z, w)
	}
}

func (g *graph) squareModulus(z parts) ref { return g.add(g.mul(z.re, z.re), g.mul(z.im, z.im)) }

func (g *graph) complexProduct(z, w parts) parts {
	if z.re == w.re && z.im == g.neg(w.im) {
		return parts{re: g.squareModulus(z)}
	}
	return parts{g.sub(g.mul(z.re, w.re), g.mul(z.im, w.im)), g.add(g.mul(z.re, w.im), g.mul(z.im, w.re))}
}

func (g *graph) complexQuotient(z, w parts) parts {
	if w.im != zero {
		z, w = g.complexProduct(z, parts{w.re, g.neg(w.im)}), parts{re: g.squareModulus(w)}
	}
	return parts{g.div(z.re, w.re), g.div(z.im, w.re)}
}

// complexPower takes a whole power by multiplication, so that it is smooth at 0, and any other as exp(w log z).
func (r *resolver) complexPower(z, w parts) parts {
	if w.im != zero {
		return r.complexFunction(opExp, r.complexProduct(w, r.complexFunction(opLog, z)))
	}
	y, constant := r.number(w.re)
	n, whole := smallInteger(y)
	if !constant || !whole {
		return r.polar(r.binary(opPow, r.modulus(z), w.re), r.mul(w.re, r.binary(opAtan2, z.im, z.re)))
	}
	out := parts{re: one}
	for k := max(n, -n); k > 0; k >>= 1 {
		if k&1 != 0 {
			out = r.complexProduct(out, z)
		}
		z = r.complexProduct(z, z)
	}
	if n < 0 {
		return r.complexQuotient(parts{re: one}, out)
	}
	return out
}

func (g *graph) polar(modulus, angle ref) parts {
	return parts{g.mul(modulus, g.unary(opCos, angle)), g.mul(modulus, g.unary(opSin, angle))}
}

// modulus returns |z|, and notes its square.
func (r *resolver) modulus(z parts) ref {
	square := r.squareModulus(z)
	root := r.unary(opSqrt, square)
	r.squares[root] = square
	return root
}

// withoutRoots returns the product or power x with each |z|^p, for p ≥ 2, written through |z|², which is smooth at 0.
func (r *resolver) withoutRoots(x ref) ref {
	if len(r.squares) == 0 {
		return x
	}
	if v := r.vertices[x]; v.op == opPow && r.squares[v.a] != zero {
		return r.binary(opPow, r.squares[v.a], r.mul(r.constant(0.5), v.b))
	}
	m, changed := r.factorise(x), false
	for _, f := range m.factors {
		if square, half := r.squares[f.base], f.exponent/2; square != zero && half != 0 {
			m, changed = m.times(single(f.base), -2*half).times(single(square), half), true
		}
	}
	if !changed {
		return x
	}
	return r.product(m)
}

// complexFunction returns op(z), for a function of one argument but heaviside and exprel.
func (r *resolver) complexFunction(op operator, z parts) parts {
	unit, f := parts{re: one}, r.complexFunction
	timesI := func(z parts) parts { return parts{r.neg(z.im), z.re} }
	overI := func(z parts) parts { return parts{z.im, r.neg(z.re)} }
	switch op {
	case opAbs:
		return parts{re: r.modulus(z)}
	case opSign: // z/|z|, and 0 at 0
		inverse := r.div(one, r.modulus(z))
		return parts{r.binary(opGate, z.re, inverse), r.binary(opGate, z.im, inverse)}
	case opExp:
		return r.polar(r.unary(opExp, z.re), z.im)
	case opLog:
		return parts{r.mul(r.constant(0.5), r.unary(opLog, r.squareModulus(z))), r.binary(opAtan2, z.im, z.re)}
	case opSqrt:
		return r.complexPower(z, parts{re: r.constant(0.5)})
	case opSinh:
		return parts{r.mul(r.unary(opSinh, z.re), r.unary(opCos, z.im)), r.mul(r.unary(opCosh, z.re), r.unary(opSin, z.im))}
	case opCosh:
		return parts{r.mul(r.unary(opCosh, z.re), r.unary(opCos, z.im)), r.mul(r.unary(opSinh, z.re), r.unary(opSin, z.im))}
	case opTanh: // by the addition theorem, which does not overflow
		a, b := r.unary(opTanh, z.re), r.unary(opTan, z.im)
		return r.complexQuotient(parts{a, b}, parts{one, r.mul(a, b)})
	case opSin:
		return overI(f(opSinh, timesI(z)))
	case opCos:
		return f(opCosh, timesI(z))
	case opTan:
		return overI(f(opTanh, timesI(z)))
	case opAsin: // -i log(iz + sqrt(1 - z²))
		return overI(f(opLog, r.arithmetic(opAdd, timesI(z), f(opSqrt, r.arithmetic(opSub, unit, r.complexProduct(z, z))))))
	case opAcos:
		return r.arithmetic(opSub, parts{re: r.constant(math.Pi / 2)}, f(opAsin, z))
	default: // atan z = (log(1 + iz) - log(1 - iz))/2i
		difference := r.arithmetic(opSub, f(opLog, r.arithmetic(opAdd, unit, timesI(z))), f(opLog, r.arithmetic(opSub, unit, timesI(z))))
		return r.complexProduct(parts{im: r.constant(-0.5)}, difference)
	}
}
