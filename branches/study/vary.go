package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
)

// Range is the interval in which the named parameter varies.
type Range struct {
	Parameter string
	Low, High float64
}

// ranges are those of the varied parameters: one for a branch, and two for a curve or a chart.
type ranges []branches.Range

// index returns the place of the parameter k among them, or -1.
func (v ranges) index(k int) int {
	return slices.IndexFunc(v, func(r branches.Range) bool { return r.Parameter == k })
}

// of returns the varied ones among all the parameters.
func (v ranges) of(parameters []float64) []float64 {
	values := make([]float64, len(v))
	for i, r := range v {
		values[i] = parameters[r.Parameter]
	}
	return values
}

// same reports whether w has the same parameters and bounds, in any order.
func (v ranges) same(w ranges) bool {
	return len(v) == len(w) && !slices.ContainsFunc(v, func(r branches.Range) bool {
		i := w.index(r.Parameter)
		return i < 0 || w[i].Low != r.Low || w[i].High != r.High
	})
}

// apart returns the largest distance between two events in a varied parameter,
// as a share of its range, after allowing for their errors.
func (v ranges) apart(e, f branches.Event) (share float64) {
	for _, r := range v {
		share = max(share, (math.Abs(e.Parameters[r.Parameter]-f.Parameters[r.Parameter])-10*(e.Error+f.Error))/(r.High-r.Low))
	}
	return share
}

// coincident is the share of a range within which two events are at one place.
const coincident = 1e-6

func holds(r branches.Range, x float64) bool { return r.Low <= x && x <= r.High }

// varied returns the names of the parameters of v.
func (s *Study) varied(v ranges) []string {
	names := make([]string, len(v))
	for i, r := range v {
		names[i] = s.parameters.names[r.Parameter]
	}
	return names
}

func (s *Study) bounds(v ranges) result.Named[[]float64] {
	bounds := result.Named[[]float64]{Names: s.varied(v)}
	for _, r := range v {
		bounds.Values = append(bounds.Values, []float64{r.Low, r.High})
	}
	return bounds
}

// spellPlace names the varied ones among all the parameters, for a message.
func (s *Study) spellPlace(v ranges, parameters []float64) string {
	words := s.varied(v)
	for i, x := range v.of(parameters) {
		words[i] += fmt.Sprintf(" = %.6g", x)
	}
	return strings.Join(words, ", ")
}

func (s *Study) spellRanges(v ranges) string {
	words := s.varied(v)
	for i, r := range v {
		words[i] += fmt.Sprintf(" in [%g, %g]", r.Low, r.High)
	}
	return strings.Join(words, ", ")
}

// checkCount says why p cannot vary n parameters, if it cannot.
func (p *plan) checkCount(n int) error {
	switch {
	case p.curve != "" && n != 2:
		return fmt.Errorf("a %s curve varies two parameters, not %d", p.curve, n)
	case p.curve == "" && n == 2:
		return fmt.Errorf("a branch varies one parameter, not 2; only a curve of bifurcations varies two (%s)", list(spellKinds(curveKinds)))
	case p.curve == "" && n != 1:
		return fmt.Errorf("a branch varies one parameter, not %d", n)
	}
	return nil
}

// readVary returns the ranges in the order of the file, if checkCount accepts their number.
func (s *Study) readVary(r *reader, table *node, checkCount func(int) error) (vary ranges) {
	if !r.is(table, aTable, "vary = { tau = [0, 5] }") {
		return nil
	}
	if err := checkCount(len(table.items)); err != nil {
		r.fail(table, err.Error())
	}
	for _, n := range table.items {
		r.index(n, "parameter", s.parameters.names)
		ends := r.numbers(n, "[low, high]")
		if len(ends) != 2 {
			r.fail(n, n.name()+" must be two numbers, [low, high]")
			return nil
		}
		one, err := s.resolve(Range{n.key, ends[0], ends[1]})
		if err != nil {
			r.fail(n, err.Error())
		}
		s.parameters.warnIfUsed(r, n)
		vary = append(vary, one)
	}
	return vary
}

// resolve checks v against the model.
func (s *Study) resolve(v Range) (_ branches.Range, err error) {
	switch k := slices.Index(s.parameters.names, v.Parameter); {
	case k < 0:
		err = fmt.Errorf("unknown parameter %q; %s", v.Parameter, spell.Hint(v.Parameter, s.parameters.names))
	case v.Low == v.High:
		err = fmt.Errorf("the range of %s is empty: both ends are %g", v.Parameter, v.Low)
	case v.Low > v.High:
		err = fmt.Errorf("the range of %s is reversed; put %g before %g, as a branch is followed both ways", v.Parameter, v.High, v.Low)
	case !finite(v.High - v.Low):
		err = fmt.Errorf("the range of %s is too wide to measure", v.Parameter)
	case !expr.Uses(s.model.system, k):
		err = fmt.Errorf("the equations do not use %q, so varying it changes nothing", v.Parameter)
	default:
		return branches.Range{Parameter: k, Low: v.Low, High: v.High}, nil
	}
	return branches.Range{}, err
}

// revise returns the ranges that are asked for, each with the marks of old that lie in it.
func (s *Study) revise(old ranges, asked []Range) (vary ranges, err error) {
	for _, a := range asked {
		r, err := s.resolve(a)
		if err != nil {
			return nil, err
		}
		if vary.index(r.Parameter) >= 0 {
			return nil, fmt.Errorf("%s is given two ranges", a.Parameter)
		}
		if i := old.index(r.Parameter); i >= 0 {
			r.Marks = slices.DeleteFunc(slices.Clone(old[i].Marks), func(x float64) bool { return !holds(r, x) })
		}
		vary = append(vary, r)
	}
	return vary, nil
}

// merged returns v with each range of w in place of the one in its parameter, or else after them.
func (v ranges) merged(w ranges) ranges {
	v = slices.Clone(v)
	for _, r := range w {
		if i := v.index(r.Parameter); i >= 0 {
			v[i] = r
		} else {
			v = append(v, r)
		}
	}
	return v
}

// readMarks adds the marks to the ranges of p.
func (s *Study) readMarks(r *reader, table *node, p *plan) {
	if !r.is(table, aTable, "mark = { tau = [1, 2] }") {
		return
	}
	for _, n := range table.items {
		vary := s.rangeOf(r, n, p, "mark")
		if vary == nil {
			return
		}
		items := n.items
		if n.shape != aList {
			items = []*node{n}
		}
		for _, item := range items {
			vary.Marks = append(vary.Marks, r.inRange(item, "mark", n.key, *vary))
		}
		slices.Sort(vary.Marks)
		vary.Marks = slices.Compact(vary.Marks)
	}
}

// rangeOf returns the range of p that the key of a mark or a probe names, or nil.
func (s *Study) rangeOf(r *reader, n *node, p *plan, what string) *branches.Range {
	k, _ := r.index(n, "parameter", s.parameters.names)
	i := p.vary.index(k)
	if i < 0 {
		r.fail(n, fmt.Sprintf(`cannot %s %q: the %s varies "%s"`, what, n.key, p.noun(), strings.Join(s.varied(p.vary), `" and "`)))
		return nil
	}
	return &p.vary[i]
}

// inRange returns the value that a mark or a probe gives the named parameter.
func (r *reader) inRange(n *node, what, name string, vary branches.Range) float64 {
	x := r.number(n)
	if !holds(vary, x) {
		r.fail(n, fmt.Sprintf("the %s %s = %g is outside the range [%g, %g] of vary", what, name, x, vary.Low, vary.High))
	}
	return x
}
