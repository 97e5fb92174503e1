package main

import (
	"fmt"
	"math/cmplx"
	"regexp"
	"slices"
	"strings"
)

// kernel spreads the delay of a model about its mean tau, with the mass 1.
type kernel struct {
	name   string
	factor string // of the integrand, in the delay age
	bounds string

	draw      func(builder)                                            // its parameters
	transform func(p map[string]float64, lambda complex128) complex128 // ∫ k(s) exp(-λs) ds
	chain     bool                                                     // it has a whole shape
}

func gammaKernel(name string, chain bool, shape func(builder) float64) kernel {
	return kernel{
		name: name, chain: chain, factor: "(shape/tau)^shape*age^(shape - 1)*exp(-shape*age/tau)/gamma(shape)", bounds: "0, inf",
		draw: func(b builder) { b.set("shape", shape(b)) },
		transform: func(p map[string]float64, lambda complex128) complex128 {
			return cmplx.Pow(1+lambda*complex(p["tau"]/p["shape"], 0), complex(-p["shape"], 0))
		},
	}
}

var (
	wholeGamma  = gammaKernel("gamma", true, func(b builder) float64 { return float64(2 + b.IntN(9)) })
	brokenGamma = gammaKernel("broken gamma", false, func(b builder) float64 { return b.logUniform(0.6, 30) })

	uniformKernel = kernel{
		name: "uniform", factor: "1/(2*width*tau)", bounds: "tau - width*tau, tau + width*tau",
		draw: func(b builder) { b.set("width", min(1, b.uniform(0.1, 1.15))) },
		transform: func(p map[string]float64, lambda complex128) complex128 {
			half := lambda * complex(p["width"]*p["tau"], 0)
			if half == 0 {
				return 1
			}
			return cmplx.Exp(-lambda*complex(p["tau"], 0)) * cmplx.Sinh(half) / half
		},
	}
)

// spreadBy returns the kinds with their delay spread by k.
func spreadBy(k kernel, kinds ...func(builder)) (spread []func(builder)) {
	for _, kind := range kinds {
		spread = append(spread, func(b builder) {
			b.kernel = &k
			kind(b)
			if k.draw(b); k.chain {
				b.chain()
			}
		})
	}
	return spread
}

// integrand matches what is delayed: a formula in braces, or else a variable in brackets.
var integrand = regexp.MustCompile(`\{[^}]*\}|\[\w+\]`)

// integrals returns a marked formula with an integral for each integrand.
func (k *kernel) integrals(marked string) string {
	past := strings.NewReplacer("{", "(", "}", ")", "[", "", "]", "(t - age)")
	return integrand.ReplaceAllStringFunc(marked, func(g string) string {
		return fmt.Sprintf("integral(%s*%s, age, %s)", k.factor, past.Replace(g), k.bounds)
	})
}

// chain adds the form in which each integral over a gamma kernel is the last of a chain of linear equations.
func (b builder) chain() {
	shape, present := int(b.values[slices.Index(b.parameters, "shape")]), strings.NewReplacer("{", "(", "}", ")", "[", "", "]", "")
	var lines, links []string
	start, ends := b.startsOf(nil, func(int) bool { return false }), map[string]string{}
	for v, marked := range b.marked {
		lines = append(lines, b.equation(v, integrand.ReplaceAllStringFunc(marked, func(g string) string {
			if ends[g] == "" {
				last, value := present.Replace(g), b.atStart(present.Replace(g))
				for range shape {
					next := fmt.Sprint("link", len(links)+1)
					links, start, last = append(links, fmt.Sprintf("%s' = shape/tau*(%s - %[1]s)", next, last)), append(start, next+" = "+number(value)), next
				}
				ends[g] = last
			}
			return ends[g]
		})))
	}
	b.form(form{name: "chain", algebraic: true}, start, append(lines, links...)...)
}
