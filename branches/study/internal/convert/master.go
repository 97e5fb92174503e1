package convert

import (
	"errors"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/decimal"
)

// cornerStep is that to which a corner is rounded, in the width of the window: about the error of its interpolation.
const cornerStep = 1e-6

func exportMaster(m *branch.Master) *result.Master {
	if m == nil {
		return nil
	}
	out := &result.Master{Window: result.Window(m.Window), RowSum: m.RowSum, Intervals: m.Intervals, Error: m.Error, Exponents: m.Exponents}
	steps := [2]float64{cornerStep * (m.Real[1] - m.Real[0]), cornerStep * m.Imaginary}
	for _, corners := range m.Stable {
		polygon := make(result.Polygon, len(corners))
		for k, at := range corners {
			polygon[k] = [2]float64{decimal.Round(at[0], steps[0]), decimal.Round(at[1], steps[1])}
		}
		out.Stable = append(out.Stable, polygon)
	}
	return out
}

func importMaster(m *result.Master) (*branch.Master, error) {
	if m == nil {
		return nil, nil //nolint:nilnil // most events have none
	}
	if !(m.Real[0] < m.Real[1] && m.Imaginary > 0) {
		return nil, errors.New("the window of its master stability chart is empty")
	}
	out := &branch.Master{Window: branch.Window(m.Window), RowSum: m.RowSum, Intervals: m.Intervals, Error: m.Error, Exponents: m.Exponents}
	for _, polygon := range m.Stable {
		out.Stable = append(out.Stable, polygon)
	}
	return out, nil
}
