package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// tree is a JSON value. Its numbers keep their spelling, since a reference
// wants a whole number exactly and any other to a tolerance.
type tree struct{ value any }

func (t *tree) UnmarshalJSON(data []byte) error {
	dec := json.NewDecoder(strings.NewReader(string(data)))
	dec.UseNumber()
	return dec.Decode(&t.value)
}

func (t tree) String() string {
	data, _ := json.Marshal(t.value)
	return string(data)
}

func (t tree) field(key string) tree {
	object, _ := t.value.(map[string]any)
	return tree{object[key]}
}

func (t tree) items() []tree {
	values, _ := t.value.([]any)
	items := make([]tree, len(values))
	for i, v := range values {
		items[i] = tree{v}
	}
	return items
}

// at follows keys and indices. An object picks the first item that matches it.
func (t tree) at(path []tree) tree {
	for _, step := range path {
		var i int
		items := t.items()
		switch key := step.value.(type) {
		case string:
			t = t.field(key)
			continue
		case json.Number:
			if i = int(step.number()); i < 0 {
				i += len(items)
			}
		default:
			i = slices.IndexFunc(items, func(item tree) bool { return step.matches(item, 1e-9) })
		}
		if i < 0 || i >= len(items) {
			return tree{}
		}
		t = items[i]
	}
	return t
}

// of returns as many items of the list t as want has, or their variance, or by default t itself.
func (t tree) of(what string, want tree) tree {
	values, _ := t.value.([]any)
	switch what {
	case "":
		return t
	case "start":
		return tree{values[:min(len(values), len(want.items()))]}
	case "variance":
		var xs []float64
		for _, item := range t.items() {
			xs = append(xs, item.number())
		}
		return tree{json.Number(fmt.Sprint(stat.Variance(xs, nil)))}
	}
	return tree{}
}

// number returns NaN if t is not one.
func (t tree) number() float64 {
	n, _ := t.value.(json.Number)
	x, err := n.Float64()
	if err != nil {
		return math.NaN()
	}
	return x
}

// restricted returns the fields of t that other has too.
func (t tree) restricted(other tree) tree {
	kept := map[string]any{}
	object, _ := other.value.(map[string]any)
	for key := range object {
		kept[key] = t.field(key).value
	}
	return tree{kept}
}

// looser multiplies the tolerance of the fields that are worse conditioned.
var looser = map[string]float64{"min": 10, "max": 10, "angle": 10, "spectrum": 10, "l1": 100, "slope": 100}

func near(want, got, tol float64) bool { return math.Abs(got-want) <= tol*max(1, math.Abs(want)) }

// matches reports whether got holds all that t names.
func (t tree) matches(got tree, tol float64) bool {
	switch want := t.value.(type) {
	case map[string]any:
		if options := t.field("any").items(); len(options) > 0 {
			return slices.ContainsFunc(options, func(o tree) bool { return o.matches(got, tol) })
		}
		if r := t.field("between").items(); len(r) == 2 {
			return r[0].number() <= got.number() && got.number() <= r[1].number()
		}
		for key := range want {
			compare := tree.matches
			if key == "spectrum" {
				compare = tree.matchesSpectrum
			}
			if key != "repeats" && !compare(t.field(key), got.field(key), tol*max(1, looser[key])) {
				return false
			}
		}
		return got.value != nil
	case []any:
		return got.value != nil && slices.EqualFunc(t.items(), got.items(), func(w, g tree) bool { return w.matches(g, tol) })
	case json.Number:
		if !strings.ContainsAny(want.String(), ".eE") {
			tol = 0
		}
		return near(t.number(), got.number(), tol)
	default:
		return want == got.value
	}
}

// matchesSpectrum reports whether, in each mode of t, got lists every wanted
// value up to conjugation, and no other that is as far out as the last of them.
func (t tree) matchesSpectrum(got tree, tol float64) bool {
	among := func(z complex128, zs []complex128) bool {
		return slices.ContainsFunc(zs, func(w complex128) bool { return cmplx.Abs(z-w) <= tol*max(1, cmplx.Abs(w)) })
	}
	for _, mode := range t.items() {
		size := func(z complex128) float64 { return real(z) }
		if mode.field("kind").value == "multipliers" {
			size = cmplx.Abs
		}
		var listed []complex128
		for _, block := range got.items() {
			if e := mode.field("eigenvalue"); e.value == nil || e.matches(block.field("mode").field("eigenvalue"), tol) {
				listed = append(listed, block.upperValues()...)
			}
		}
		wanted, least := mode.upperValues(), math.Inf(1)
		for _, w := range wanted {
			if least = min(least, size(w)); !among(w, listed) {
				return false
			}
		}
		if slices.ContainsFunc(listed, func(z complex128) bool { return size(z) > least+tol && !among(z, wanted) }) {
			return false
		}
	}
	return true
}

// upperValues returns the values of a mode, reflected into the upper half plane.
func (t tree) upperValues() []complex128 {
	var zs []complex128
	for _, z := range t.field("values").items() {
		zs = append(zs, complex(z.items()[0].number(), math.Abs(z.items()[1].number())))
	}
	return zs
}

// The reference tests are only as strict as this comparison.
func TestTreeMatches(t *testing.T) {
	const spectrum = `{"spectrum": [{"kind": "multipliers", "values": [[1.0, 0.0], [0.3, 0.4]]}]}`
	for _, c := range []struct {
		want, got string
		matches   bool
	}{
		{`{"a": 1.0}`, `{"a": 1.0005, "b": 2}`, true},
		{`{"a": 1.0}`, `{"a": 1.002}`, false},
		{`{"a": 1}`, `{"a": 1.0005}`, false},
		{`{"a": 0.0}`, `{}`, false},
		{`{"a": "x"}`, `{"a": {}}`, false},
		{`{"min": 1.0}`, `{"min": 1.002}`, true},
		{`{"any": ["x", "y"]}`, `"y"`, true},
		{`{"between": [1, 2]}`, `3`, false},
		{`[1]`, `[1, 2]`, false},
		{spectrum, `{"spectrum": [{"values": [[1, 0], [0.3, -0.4], [0.1, 0]]}]}`, true},
		{spectrum, `{"spectrum": [{"values": [[1, 0], [-0.8, 0], [0.3, 0.4]]}]}`, false},
		{spectrum, `{"spectrum": [{"values": [[1, 0]]}]}`, false},
	} {
		var pair [2]tree
		if err := json.Unmarshal([]byte("["+c.want+","+c.got+"]"), &pair); err != nil {
			t.Fatal(err)
		}
		if got := pair[0].matches(pair[1], 1e-3); got != c.matches {
			t.Errorf("%s against %s: got %v", c.want, c.got, got)
		}
	}
}
