package convert

import (
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
)

// Profile returns p as it is stored.
func Profile(variables []string, p collocation.Profile) result.Profile {
	return result.Profile{Mesh: p.Mesh, Degree: p.Degree, Values: byVariable(variables, p.Values, p.Degree)}
}

// byVariable sorts the values of a profile, which come by interval.
func byVariable(variables []string, all []float64, degree int) result.Named[[]float64] {
	values := make([][]float64, len(variables))
	v := 0
	for nodes := range slices.Chunk(all, degree+1) {
		values[v] = append(values[v], nodes...)
		v = (v + 1) % len(values)
	}
	return result.Named[[]float64]{Names: variables, Values: values}
}

func (m importer) profile(p result.Profile, frequency *float64, periods float64) (*collocation.Profile, error) {
	n := len(p.Mesh) - 1
	if n < 1 || p.Mesh[0] != 0 || p.Mesh[n] != 1 || !slices.IsSorted(p.Mesh) || len(slices.Compact(slices.Clone(p.Mesh))) <= n ||
		p.Degree < collocation.MinDegree || p.Degree > collocation.MaxDegree {
		return nil, fmt.Errorf("its profile needs a mesh that rises from 0 to 1, and a degree from %d to %d", collocation.MinDegree, collocation.MaxDegree)
	}
	out := &collocation.Profile{Mesh: p.Mesh, Degree: p.Degree, Dim: len(m.Pattern.Variables())}
	if out.Values = m.byInterval(p.Values, out, frequency, periods); out.Values == nil {
		return nil, errors.New("the values of its profile do not fit the mesh and the variables")
	}
	if turns := m.structure().Angles; turns != nil {
		*out = out.Wound(turns)
	}
	return out, nil
}

// byInterval undoes byVariable, and adds the shared variables. It returns nil if the values do not fit the mesh of p.
func (m importer) byInterval(values result.Named[[]float64], p *collocation.Profile, frequency *float64, periods float64) []float64 {
	nodes := p.Degree + 1
	n := (len(p.Mesh) - 1) * nodes
	if !Has(values, m.variables) || slices.ContainsFunc(values.Values, func(v []float64) bool { return len(v) != n }) {
		return nil
	}
	all := make([]float64, 0, n*p.Dim)
	values.Values = slices.Concat(values.Values, m.sharedValues(p, frequency, periods))
	for i := 0; i < n; i += nodes {
		for _, v := range values.Values {
			all = append(all, v[i:i+nodes]...)
		}
	}
	return all
}
