package plot

import (
	"math"
	"strings"

	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
)

// spellings returns s, and s with the number of a node last, as a result has it: x'_2 for x_2', and re(z)_2 for re(z_2).
func (s symbol) spellings() []symbol {
	s.polar = ""
	if inner, ok := modulusOf(s.name); ok {
		all := symbol{name: inner}.spellings()
		if stem, node := spell.CutNode(all[len(all)-1].name); node > 0 {
			return []symbol{{name: atNode("abs("+stem+")", node-1), measure: s.measure}}
		}
		return []symbol{s}
	}
	c := expr.ParseComponent(s.name)
	stem, node := spell.CutNode(c.Name)
	if node == 0 || c.Name == s.name {
		return []symbol{s}
	}
	other := s
	c.Name = stem
	other.name = atNode(c.String(), node-1)
	return []symbol{s, other}
}

// modulusOf returns z, given abs(z).
func modulusOf(name string) (z string, ok bool) {
	z, ok = strings.CutPrefix(name, "abs(")
	z, closed := strings.CutSuffix(z, ")")
	return z, ok && closed
}

// modulus returns the symbol under which a branch has the extremes of abs(s).
func (s symbol) modulus() symbol { return symbol{name: "abs(" + s.name + ")"} }

// part returns the real or the imaginary part of s.
func (s symbol) part(p expr.Part) symbol {
	return symbol{name: expr.Component{Name: s.name, Part: p}.String()}
}

// meanings returns all the symbols from which s may take its values.
func (s symbol) meanings() []symbol {
	all := s.spellings()
	if s.polar == "abs" {
		all = append(all, s.modulus().spellings()...)
	}
	if s.polar != "" {
		all = append(append(all, s.part(expr.Re).spellings()...), s.part(expr.Im).spellings()...)
	}
	return all
}

// column returns the values of s, given those of the symbols that a result names.
func (s symbol) column(of func(symbol) []float64) []float64 {
	find := func(s symbol) (values []float64) {
		for _, spelt := range s.spellings() {
			if values = of(spelt); anyFinite(values) {
				break
			}
		}
		return values
	}
	re := find(s)
	if s.polar == "" {
		return re
	}
	if s.polar == "abs" && !anyFinite(re) {
		if values := find(s.modulus()); anyFinite(values) {
			return values
		}
	}
	im := make([]float64, len(re))
	if !anyFinite(re) {
		re, im = find(s.part(expr.Re)), find(s.part(expr.Im))
	}
	var values []float64
	for k := range min(len(re), len(im)) {
		if s.polar == "abs" {
			values = append(values, math.Hypot(re[k], im[k]))
		} else {
			values = append(values, math.Atan2(im[k], re[k]))
		}
	}
	return values
}
