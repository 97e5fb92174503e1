package bifurcation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

// Along a chain with a drift the eigenvectors grow as a power of the length, and rounding scatters the roots. But det Δ depends
// only on the loops of terms. So a large system is cut into the parts that feed back on themselves, each in units that hide the drift.

// parts returns the matrices of the strongly connected components, whose roots together are those of c.
func (c *Characteristic) parts() []*Characteristic {
	part, count := linalg.Components(c.n, c.sizes())
	parts, index := make([]*Characteristic, count), make([]int, c.n)
	for k := range parts {
		parts[k] = &Characteristic{real: c.real, neutral: c.neutral, part: true, near: c.near, between: c.between}
	}
	for v, k := range part {
		index[v] = parts[k].n
		parts[k].n++
	}
	for _, t := range c.terms {
		if p := parts[part[t.row]]; part[t.row] == part[t.col] {
			t.row, t.col = index[t.row], index[t.col]
			p.terms = append(p.terms, t)
		}
	}
	for _, p := range parts {
		u := linalg.Level(p.n, p.sizes())
		for k, t := range p.terms {
			p.terms[k].a *= complex(math.Exp(u[t.col]-u[t.row]), 0)
		}
		p.measure()
	}
	return parts
}

// rootsByParts completes s with the roots of all parts, down to the highest of their floors.
func (c *Characteristic) rootsByParts(s Spectrum, whole bool) (Spectrum, error) {
	for _, p := range c.parts() {
		own, err := p.roots(Spectrum{unit: s.unit, floor: math.Inf(-1)}, whole)
		if err != nil {
			return s, err
		}
		s.values = append(s.values, own.values...)
		s.floor, s.starts, s.doubtful = max(s.floor, own.floor), max(s.starts, own.starts), s.doubtful || own.doubtful
	}
	s.values = slices.DeleteFunc(s.values, func(z complex128) bool { return s.growthOf(z) < s.floor })
	c.setNeutralAside(&s)
	c.finish(&s)
	return s, nil
}
