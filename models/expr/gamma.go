package expr

import "math"

// specials are built-in functions whose names far more often mean a parameter, so hints do not take them for functions.
var specials = map[string]operator{"gamma": opGamma, "lgamma": opLogGamma}

// logGamma returns log |Γ(x)|.
func logGamma(x float64) float64 {
	y, _ := math.Lgamma(x)
	return y
}

// polygamma returns ψ⁽ⁿ⁾(x), the derivative of order n + 1 of log |Γ(x)|.
func polygamma(x, n float64) float64 {
	const (
		// From asymptotic + n on, the series is exact to rounding.
		asymptotic = 16

		// Below least, Γ has underflowed.
		least = -200
	)
	if !(x > least) {
		return math.NaN()
	}
	// sum is -ψ(x) if n is 0, and otherwise Σ (x + k)^-(n+1), by the formula of Euler and Maclaurin.
	var sum float64
	for ; x < asymptotic+n; x++ {
		sum += power(x, -n-1)
	}
	if sum += power(x, -n-1) / 2; n == 0 {
		sum -= math.Log(x)
	} else {
		sum += power(x, -n) / n
	}
	term := (n + 1) / 2 * power(x, -n-2)
	for k, number := range [...]float64{1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6} { // Bernoulli's
		sum += number * term
		j := float64(2*k + 2)
		term *= (n + j) * (n + j + 1) / ((j + 1) * (j + 2) * x * x)
	}
	return power(-1, n+1) * math.Gamma(n+1) * sum
}
