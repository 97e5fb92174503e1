package source

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/spell"
)

// Reader turns the values of a file into Go values. It keeps the first fault
// and returns zero values after it, so callers need check only before they
// rely on what they have read. A nil Value, which is a key that is absent, is no fault.
type Reader struct {
	// Sections are searched in order for where an unknown key belongs.
	Sections []Section

	// Evaluate returns the number that a string stands for, or reports a fault to the Reader.
	Evaluate func(formula *Value) float64

	file     *File
	warnings []string
	err      error
}

// NewReader returns a reader of the values of f. Its Evaluate must be set before it reads a number.
func NewReader(f *File) *Reader { return &Reader{file: f} }

// File returns the file that is read.
func (r *Reader) File() *File { return r.file }

// Err returns the first fault, or nil.
func (r *Reader) Err() error { return r.err }

// Warnings returns those so far.
func (r *Reader) Warnings() []string { return r.warnings }

// Line returns the line on which n stands.
func (r *Reader) Line(n *Value) int { return r.file.line(n.offset) }

func (r *Reader) failAt(offset int, message string) {
	if r.err == nil {
		r.err = r.file.errorAt(offset, message)
	}
}

// Fail reports a fault at n.
func (r *Reader) Fail(n *Value, message string) { r.failAt(n.offset, message) }

// FailFile reports a fault that lies in no one line.
func (r *Reader) FailFile(message string) { r.failAt(nowhere, message) }

// FailInString reports a fault at a line and a column, counted from 1, of the string n.
func (r *Reader) FailInString(n *Value, line, column int, message string) {
	r.failAt(offsetInString(r.file.Text, n.start, line, column), message)
}

// Warn adds a warning about n.
func (r *Reader) Warn(n *Value, message string) {
	r.warnings = append(r.warnings, fmt.Sprintf("%s:%d: %s", r.file.Path, r.Line(n), message))
}

// Is reports whether n is present and has the wanted type. Another type is a
// fault, whose message ends with the example, if there is one.
func (r *Reader) Is(n *Value, want Type, example string) bool {
	if n == nil || r.err != nil {
		return false
	}
	if n.Type != want {
		if example != "" {
			example = "; write it as " + example
		}
		r.Fail(n, fmt.Sprintf("%s must be %s, not %s%s", n.Name(), want, n.Type, example))
	}
	return r.err == nil
}

// Section is a table with a fixed set of keys.
type Section struct {
	Name string // as a message gives it
	Keys []string
}

// Table reports whether n is present, is a table, and has only the keys of s.
func (r *Reader) Table(n *Value, s Section) bool {
	if !r.Is(n, Table, s.Name) {
		return false
	}
	for _, item := range n.Items {
		if slices.Contains(s.Keys, item.Key) {
			continue
		}
		hint := spell.Hint(item.Key, s.Keys)
		if i := slices.IndexFunc(r.Sections, func(other Section) bool { return slices.Contains(other.Keys, item.Key) }); i >= 0 {
			hint = "it belongs in " + r.Sections[i].Name
		}
		where := " in " + s.Name
		if n.Parent == nil {
			where = ""
		}
		r.Fail(item, fmt.Sprintf("unknown key %q%s; %s", item.Key, where, hint))
		return false
	}
	return true
}

// EachTable reads the tables of the repeated section s in turn, so that faults come in the order of the file.
func (r *Reader) EachTable(n *Value, s Section, read func(table *Value)) {
	if !r.Is(n, List, s.Name+", with two brackets") {
		return
	}
	for _, table := range n.Items {
		if r.Table(table, s) {
			read(table)
		}
	}
}

// Need returns the value of a key that the table must have.
func (r *Reader) Need(table *Value, key, example string) *Value {
	n := table.Get(key)
	if n == nil {
		r.Fail(table, fmt.Sprintf("the key %q is missing; add, for example, %s = %s", key, key, example))
	}
	return n
}

// Text returns a string.
func (r *Reader) Text(n *Value) string {
	if !r.Is(n, String, "") {
		return ""
	}
	return n.Text
}

// Choice returns a string that is one of the options.
func (r *Reader) Choice(n *Value, options ...string) string {
	word := r.Text(n)
	if n != nil && !slices.Contains(options, word) {
		r.Fail(n, fmt.Sprintf("unknown %s %q; %s", n.Key, word, spell.Hint(word, options)))
	}
	return word
}

// Number returns a finite number, written as one or as a constant expression.
func (r *Reader) Number(n *Value) float64 {
	if n == nil || r.err != nil {
		return 0
	}
	x := n.number
	if n.Type == String {
		x = r.Evaluate(n)
	} else {
		r.Is(n, Number, "")
	}
	if !linalg.Finite(x) {
		r.Fail(n, fmt.Sprintf("%s must be a finite number, not %v", n.Name(), x))
	}
	return x
}

// Numbers returns a list of numbers.
func (r *Reader) Numbers(n *Value, example string) []float64 {
	if !r.Is(n, List, example) {
		return nil
	}
	xs := make([]float64, len(n.Items))
	for i, item := range n.Items {
		xs[i] = r.Number(item)
	}
	return xs
}

// Between returns a number in [low, high].
func (r *Reader) Between(n *Value, low, high float64) float64 {
	x := r.Number(n)
	if n != nil && (x < low || x > high) {
		r.Fail(n, fmt.Sprintf("%s must be from %g to %g, not %g", n.Name(), low, high, x))
	}
	return x
}

// Positive returns a number above zero.
func (r *Reader) Positive(n *Value) float64 {
	x := r.Number(n)
	if n != nil && x <= 0 {
		r.Fail(n, fmt.Sprintf("%s must be positive, not %g", n.Name(), x))
	}
	return x
}

// Integer returns a whole number in [low, high].
func (r *Reader) Integer(n *Value, low, high int) int {
	if n != nil && n.Type == String { // so that a size or a seed can be swept
		value := newValue(r.Number(n), n.Parent, n.Key)
		value.offset, n = n.offset, value
	}
	if !r.Is(n, Number, "") {
		return 0
	}
	if !n.whole || n.integer < int64(low) || n.integer > int64(high) {
		r.Fail(n, fmt.Sprintf("%s must be a whole number from %d to %d, not %g", n.Name(), low, high, n.number))
		return 0
	}
	return int(n.integer)
}

// Index returns the place of n's key among the names of some kind of thing.
func (r *Reader) Index(n *Value, kind string, names []string) (int, bool) {
	i := slices.Index(names, n.Key)
	if i < 0 {
		r.Fail(n, fmt.Sprintf("unknown %s %q in %s; %s", kind, n.Key, n.Parent.Name(), spell.Hint(n.Key, names)))
	}
	return i, r.err == nil
}
