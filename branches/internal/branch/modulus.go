package branch

import "strings"

// Modulus is that of a complex variable, among the names of real ones.
type Modulus struct {
	Name   string // abs(z), or abs(z)_2 at a node
	Re, Im int    // the places of its parts
}

// Moduli returns one for each pair of names re(z) and im(z).
func Moduli(names []string) (all []Modulus) {
	var im map[string]int
	for v, name := range names {
		if rest, ok := strings.CutPrefix(name, "im("); ok {
			if im == nil {
				im = map[string]int{}
			}
			im[rest] = v
		}
	}
	for v, name := range names {
		if rest, ok := strings.CutPrefix(name, "re("); ok {
			if w, ok := im[rest]; ok {
				all = append(all, Modulus{"abs(" + rest, v, w})
			}
		}
	}
	return all
}
