package expr

import (
	"math"

	"github.com/contin-dde/contin/internal/linalg"
)

type operator uint8

const (
	// Leaves.
	opConstant  operator = iota
	opParameter          // p[index]
	opTime               // t in a signal; in a system it is the last variable
	opState              // variable index of the receiver, delayed by a
	opSender             // variable index of the sender, delayed by a
	opSum                // the weighted sum of a over the senders
	opRate               // the rate of variable index, until the equations are solved for it
	opAge                // the variable of an integral
	opMoment             // the mass or the mean of a kernel, in a total

	// Functions of a.
	opNeg
	opExp
	opLog
	opSqrt
	opSin
	opCos
	opTan
	opAsin
	opAcos
	opAtan
	opSinh
	opCosh
	opTanh
	opAbs
	opSign
	opHeaviside
	opBernoulli // a/(exp(a) - 1)
	opGamma
	opLogGamma
	opCopy // a; only on tapes

	// Functions of a and b.
	opAdd
	opSub
	opMul
	opDiv
	opPow
	opAtan2
	opMin
	opMax
	opMod            // a - b floor(a/b)
	opFloor          // b floor(a/b), which is a - mod(a, b); only on the tapes of signals
	opGate           // a*b, but 0 where a is 0, even if b is not finite
	opBernoulliSlope // the derivative of opBernoulli at a, where its value is b
	opPolygamma      // the derivative of opLogGamma at a, of the constant order b + 1

	// Leaves that are constants of the network, in the order of relay.Place.
	opNodeValue
	opSenderValue
	opLinkValue
)

func (op operator) leaf() bool { return op < opNeg || op.value() }

func (op operator) binary() bool { return opAdd <= op && op < opNodeValue }

// apply returns the value of an operator that is not a leaf.
func (op operator) apply(a, b float64) float64 {
	switch op {
	case opNeg:
		return -a
	case opExp:
		return linalg.Exp.Of(a)
	case opLog:
		return math.Log(a)
	case opSqrt:
		return math.Sqrt(a)
	case opSin:
		return math.Sin(a)
	case opCos:
		return math.Cos(a)
	case opTan:
		return math.Tan(a)
	case opAsin:
		return math.Asin(a)
	case opAcos:
		return math.Acos(a)
	case opAtan:
		return math.Atan(a)
	case opSinh:
		return math.Sinh(a)
	case opCosh:
		return linalg.Cosh.Of(a)
	case opTanh:
		return linalg.Tanh.Of(a)
	case opAbs:
		return math.Abs(a)
	case opSign:
		return step(a, -1, 0, 1)
	case opHeaviside:
		return step(a, 0, 1, 1)
	case opBernoulli:
		return bernoulli(a)
	case opGamma:
		return math.Gamma(a)
	case opLogGamma:
		return logGamma(a)
	case opPolygamma:
		return polygamma(a, b)
	case opAdd:
		return a + b
	case opSub:
		return a - b
	case opMul:
		return a * b
	case opDiv:
		return a / b
	case opPow:
		return power(a, b)
	case opAtan2:
		return math.Atan2(a, b)
	case opMin:
		return min(a, b)
	case opMax:
		return max(a, b)
	case opMod:
		return modulo(a, b)
	case opFloor:
		return b * math.Floor(a/b)
	case opGate:
		if a == 0 {
			return 0
		}
		return a * b
	case opBernoulliSlope:
		return bernoulliSlope(a, b)
	default:
		return a
	}
}

func step(x, below, at, above float64) float64 {
	switch {
	case x < 0:
		return below
	case x == 0:
		return at
	case x > 0:
		return above
	}
	return x
}

// modulo returns a - b floor(a/b), which has the sign of b. It jumps where the rounded quotient is whole,
// so that mod(1, 0.1) is 0.
func modulo(a, b float64) float64 {
	q := a / b
	return b * (q - math.Floor(q))
}

// smallInteger returns y as an exponent to be taken by multiplication, if it is one.
func smallInteger(y float64) (n int, ok bool) {
	// most takes six squarings. Each doubles the rounding error, which so stays within two digits.
	const most = 64

	n = int(y)
	return n, math.Abs(y) <= most && float64(n) == y
}

func power(x, y float64) float64 {
	if n, ok := smallInteger(y); ok {
		return integerPower(x, n)
	}
	return math.Pow(x, y)
}

func integerPower(x float64, n int) float64 {
	if n < 0 {
		x, n = 1/x, -n
	}
	y := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 != 0 {
			y *= x
		}
		x *= x
	}
	return y
}

// bernoulli returns B(x) = x/(exp(x) - 1) = 1/exprel(x). It is the primitive
// in place of exprel because neither it nor its derivative overflows.
func bernoulli(x float64) float64 {
	if math.Abs(x) < seriesRadius {
		return 1 - x*(0.5-x*bernoulliSeries(x*x))
	}
	return x / (math.Exp(x) - 1)
}

// bernoulliSlope returns B'(x) = B (1 - x - B)/x, given b = B(x).
func bernoulliSlope(x, b float64) float64 {
	if math.Abs(x) < seriesRadius {
		return -b * (0.5 + x*bernoulliSeries(x*x))
	}
	return b * ((1 - (x + b)) / x)
}

// Within seriesRadius the closed forms cancel, and bernoulliSeries is exact to rounding.
const seriesRadius = 0.5

// bernoulliSeries returns (B(x) - 1 + x/2)/x² = Σ B₂ₖ zᵏ⁻¹/(2k)! at z = x².
func bernoulliSeries(z float64) float64 {
	return 1.0/12 + z*(-1.0/720+z*(1.0/30240+z*(-1.0/1209600+z*(1.0/47900160+
		z*(-691.0/1307674368000+z*(1.0/74724249600))))))
}
