package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
)

// Range is the interval in which the named parameter varies.
type Range struct {
	Parameter string
	Low, High float64
}

// Ranges are those of the varied parameters: one for a branch, and two for a curve or a chart.
type Ranges []branch.Range

// Index returns the place of the parameter k among them, or -1.
func (v Ranges) Index(k int) int {
	return slices.IndexFunc(v, func(r branch.Range) bool { return r.Parameter == k })
}

// Of returns the varied ones among all the parameters.
func (v Ranges) Of(parameters []float64) []float64 {
	values := make([]float64, len(v))
	for i, r := range v {
		values[i] = parameters[r.Parameter]
	}
	return values
}

// Same reports whether w has the same parameters and bounds, in any order.
func (v Ranges) Same(w Ranges) bool {
	return len(v) == len(w) && !slices.ContainsFunc(v, func(r branch.Range) bool {
		i := w.Index(r.Parameter)
		return i < 0 || w[i].Low != r.Low || w[i].High != r.High
	})
}

// Merged returns v with each range of w in place of the one in its parameter, or else after them.
func (v Ranges) Merged(w Ranges) Ranges {
	v = slices.Clone(v)
	for _, r := range w {
		if i := v.Index(r.Parameter); i >= 0 {
			v[i] = r
		} else {
			v = append(v, r)
		}
	}
	return v
}

// errorMargin multiplies the error of an event, whose estimate is good only to its order of magnitude.
const errorMargin = 10

// Distance returns the largest distance between two events in a varied parameter,
// as a share of its scale, after allowing for their errors.
func (v Ranges) Distance(e, f branch.Event) (share float64) {
	for _, r := range v {
		scale := r.High - r.Low
		if e.Error > 0 { // which an end may lack
			scale = r.ScaleOf(e)
		}
		share = max(share, (math.Abs(e.Parameters[r.Parameter]-f.Parameters[r.Parameter])-errorMargin*(e.Error+f.Error))/scale)
	}
	return share
}

// Coincident is the share of a scale within which two events are at one place:
// far above the rounding of a located event, and far below any step.
const Coincident = 1e-6

// Varied returns the names of the parameters of v.
func (m *Model) Varied(v Ranges) []string {
	names := make([]string, len(v))
	for i, r := range v {
		names[i] = m.Parameters.Names[r.Parameter]
	}
	return names
}

// ResolveRange checks v against the model.
func (m *Model) ResolveRange(v Range) (_ branch.Range, err error) {
	switch k := slices.Index(m.Parameters.Names, v.Parameter); {
	case m.CheckSingle(v.Parameter) != nil:
		err = m.CheckSingle(v.Parameter)
	case k < 0:
		err = fmt.Errorf("unknown parameter %q; %s", v.Parameter, spell.Hint(v.Parameter, m.Parameters.Names))
	case v.Low == v.High:
		err = fmt.Errorf("the range of %s is empty: both ends are %g", v.Parameter, v.Low)
	case v.Low > v.High:
		err = fmt.Errorf("the range of %s is reversed; put %g before %g, as a branch is followed both ways", v.Parameter, v.High, v.Low)
	case !linalg.Finite(v.High - v.Low):
		err = fmt.Errorf("the range of %s is too wide to measure", v.Parameter)
	case !expr.Uses(m.System, k):
		err = fmt.Errorf("the equations do not use %q, so varying it changes nothing", v.Parameter)
	default:
		return branch.Range{Parameter: k, Low: v.Low, High: v.High}, nil
	}
	return branch.Range{}, err
}

// ResolveRanges returns the ranges that are asked for, each with the marks of old that lie in it.
func (m *Model) ResolveRanges(old Ranges, asked []Range) (vary Ranges, err error) {
	for _, a := range asked {
		r, err := m.ResolveRange(a)
		if err != nil {
			return nil, err
		}
		if vary.Index(r.Parameter) >= 0 {
			return nil, fmt.Errorf("%s is given two ranges", a.Parameter)
		}
		if i := old.Index(r.Parameter); i >= 0 {
			r.Marks = slices.DeleteFunc(slices.Clone(old[i].Marks), func(x float64) bool { return !r.Holds(x) })
		}
		vary = append(vary, r)
	}
	return vary, nil
}
