package bifurcation

import (
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// Along a chain with a drift the eigenvectors grow as a power of the length, and rounding scatters the roots. But det Δ depends
// only on the loops of terms. So a system is cut into the parts that feed back on themselves, each in units that hide the drift.

const (
	// fewestParted is the number of variables from which that is done. Shorter chains are levelled by the usual balancing.
	fewestParted = 8
	// shortestChain is the number of parts in a row from which multipliers are found by parts. If they are equal, an error of 1e-11 becomes 2e-3.
	shortestChain = 4
)

// parts returns the matrices of the strongly connected components, whose roots together are those of c.
func (c *Characteristic) parts() []*Characteristic {
	part, count := linalg.Components(c.n, c.sizes())
	parts, index := make([]*Characteristic, count), make([]int, c.n)
	for k := range parts {
		parts[k] = &Characteristic{real: c.real, neutral: c.neutral, part: true, near: c.near, between: c.between, essential: c.essential, echo: c.echo}
	}
	for v, k := range part {
		index[v] = parts[k].n
		if parts[k].n++; c.algebraic != nil {
			parts[k].algebraic = append(parts[k].algebraic, c.algebraic[v])
		}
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

// chainOf returns the strongly connected components of a mode, if many drive one another in a row.
func chainOf(mode models.Mode) []models.Mode {
	if mode.Dim < fewestParted {
		return nil
	}
	links := make([]linalg.Element, len(mode.Terms))
	for k, t := range mode.Terms {
		links[k] = linalg.Element{Row: t.Equation, Col: t.Variable}
	}
	part, count := linalg.Components(mode.Dim, links)
	slices.SortFunc(links, func(a, b linalg.Element) int { return part[a.Row] - part[b.Row] })
	driven := make([]int, count) // the most parts in a row that follow each
	for _, l := range links {
		if receiver, sender := part[l.Row], part[l.Col]; receiver != sender {
			driven[sender] = max(driven[sender], driven[receiver]+1)
		}
	}
	if slices.Max(driven)+1 < shortestChain {
		return nil
	}
	parts, index := make([]models.Mode, count), make([]int, mode.Dim)
	for v, k := range part {
		index[v] = parts[k].Dim
		parts[k].Dim++
	}
	for _, t := range mode.Terms {
		if p := &parts[part[t.Equation]]; part[t.Equation] == part[t.Variable] {
			t.Equation, t.Variable = index[t.Equation], index[t.Variable]
			p.Terms = append(p.Terms, t)
		}
	}
	return parts
}

// multipliersByParts is Multipliers for a chain.
func (f *Floquet) multipliersByParts(mode int, parts []models.Mode, whole, resolve bool) (s Spectrum, excess float64, err error) {
	s = Spectrum{multipliers: true, forced: f.variation.Forced(), floor: math.Inf(-1)}
	if len(f.chained[mode]) != len(parts) {
		f.chained[mode] = make([]effort, len(parts))
	}
	for k, part := range parts {
		own, more, err := f.multipliers(task{Mode: part, effort: &f.chained[mode][k]}, whole, resolve)
		if err != nil || own.doubtful {
			return own, 0, err
		}
		s.values, s.unit, excess = append(s.values, own.values...), own.unit, max(excess, more)
		s.floor, s.noise = max(s.floor, own.floor), max(s.noise, own.noise)
	}
	defect := defectSafety * s.setAside(1, f.modes[mode].Neutral+f.trivial(mode), neutralReach, f.modes[mode].Real())
	if s.doubtful = !(defect < poorNoise); defect*s.unit > s.noise {
		s.noise, s.defect = defect*s.unit, defect*s.unit
	}
	if !whole {
		s.values = slices.DeleteFunc(s.values, func(z complex128) bool { return s.growthOf(z) < s.floor })
	}
	s.sort()
	return s, excess, nil
}
