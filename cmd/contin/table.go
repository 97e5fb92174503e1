package main

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// table is a row of headings, and then rows of the same length.
type table [][]string

// write aligns the columns, and leaves out those that have only a heading.
func (t table) write(w io.Writer) {
	widths := make([]int, len(t[0]))
	for _, row := range t[1:] {
		for i, cell := range row {
			if cell != "" {
				widths[i] = max(widths[i], utf8.RuneCountInString(cell), utf8.RuneCountInString(t[0][i]))
			}
		}
	}
	var text strings.Builder
	for _, row := range t {
		line := ""
		for i, cell := range row {
			if widths[i] > 0 {
				line += fmt.Sprintf("%-*s  ", widths[i], cell)
			}
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	fmt.Fprint(w, text.String())
}
