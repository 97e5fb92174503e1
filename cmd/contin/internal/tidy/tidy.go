// Package tidy lays out the parts of a result as tables with one observation a
// row and one quantity a column, and writes them as CSV.
package tidy

import (
	"encoding/csv"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/contin-dde/contin/branches/result"
)

// Table yields its rows, the same each time. A row lasts until the next.
//
// The cells name their columns, so the rows of several tables can be joined
// into one, with or without more cells before them.
type Table iter.Seq[[]Cell]

// Cell is a value in a column.
type Cell struct {
	column  column
	text    string
	number  float64
	numeric bool
}

// column is named prefix+name. A name that the user chose always has a prefix,
// with which no other column starts.
type column struct{ prefix, name string }

// Text returns a cell that a spreadsheet will not take for a formula.
func Text(name, text string) Cell {
	if strings.IndexAny(text, "\t\r") == 0 || strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@") == 0 {
		text = "'" + text
	}
	return Cell{column: column{name: name}, text: text}
}

// Number returns a cell that is written with the digits needed to read x back exactly.
func Number(name string, x float64) Cell { return prefixed("", name, x) }

func prefixed(prefix, name string, x float64) Cell {
	return Cell{column: column{prefix, name}, number: x, numeric: true}
}

func blank(name string) Cell             { return Text(name, "") }
func boolean(name string, yes bool) Cell { return Text(name, strconv.FormatBool(yes)) }
func integer(name string, i int) Cell    { return Number(name, float64(i)) }

// nonzero is for the fields of a result in which 0 means that there is no value.
func nonzero[T int | float64](name string, x T) Cell {
	if x == 0 {
		return blank(name)
	}
	return Number(name, float64(x))
}

func optional[T int | float64](name string, x *T) Cell {
	if x == nil {
		return blank(name)
	}
	return Number(name, float64(*x))
}

func appendComplex(row []Cell, re, im string, z *result.Complex) []Cell {
	if z == nil {
		return append(row, blank(re), blank(im))
	}
	return append(row, Number(re, z[0]), Number(im, z[1]))
}

func appendNamed(row []Cell, prefix string, n result.Named[float64]) []Cell {
	for i, name := range n.Names {
		row = append(row, prefixed(prefix, name, n.Values[i]))
	}
	return row
}

// of returns t, or an empty table if the part of a result that t reads is absent.
func of[T result.Phase | result.Pulse](part *T, t Table) Table {
	if part == nil {
		return func(func([]Cell) bool) {}
	}
	return t
}

// Empty reports whether t has no rows.
func (t Table) Empty() bool {
	for range t {
		return false
	}
	return true
}

// columns returns those of all the rows. Each that is new goes before the next known one of its row.
func (t Table) columns() []column {
	var all, fresh []column
	known := map[column]bool{}
	for row := range t {
		for _, c := range row {
			switch {
			case !known[c.column]:
				known[c.column], fresh = true, append(fresh, c.column)
			case len(fresh) > 0:
				all, fresh = slices.Insert(all, slices.Index(all, c.column), fresh...), nil
			}
		}
		all, fresh = append(all, fresh...), nil
	}
	return all
}

// Write writes t as RFC 4180 has it, with a header. A cell that a row lacks is empty.
func (t Table) Write(w io.Writer) error {
	columns := t.columns()
	place := make(map[column]int, len(columns))
	record := make([]string, len(columns))
	for i, c := range columns {
		place[c], record[i] = i, c.prefix+c.name
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	if err := out.Write(record); err != nil {
		return err
	}
	for row := range t {
		clear(record)
		for _, c := range row {
			if c.numeric {
				c.text = decimal(c.number)
			}
			record[place[c.column]] = c.text
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// decimal spells a whole number without an exponent, so that a column of counts is read as integers.
func decimal(x float64) string {
	if x > -1e15 && x < 1e15 && x == float64(int64(x)) {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
