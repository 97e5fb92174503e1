// Package page writes a result as one HTML file that works offline.
package page

import (
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/contin-dde/contin/branches/result"
)

// Write writes the page of res.
func Write(w io.Writer, res *result.Result) error {
	var rows strings.Builder
	for _, b := range res.AllBranches() {
		for _, e := range b.Labelled() {
			fmt.Fprintf(&rows, "<tr><td>%s<td>%s<td>%s\n", html.EscapeString(e.Label), html.EscapeString(e.Type), html.EscapeString(b.Name))
		}
	}
	_, err := fmt.Fprintf(w, "<!doctype html>\n<meta charset=\"utf-8\">\n<title>%[1]s</title>\n<h1>%[1]s</h1>\n<table>\n%s</table>\n", html.EscapeString(res.Title), &rows)
	return err
}
