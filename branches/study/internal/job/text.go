package job

import (
	"fmt"
	"strings"

	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

// Description says what was understood of a study, in rows under headings.
type Description struct{ text strings.Builder }

// Add adds a row, unless its text is empty, and any notes on it.
func (d *Description) Add(heading, text string, notes ...string) {
	if text != "" {
		fmt.Fprintf(&d.text, "%-12s%s\n", heading, text)
	}
	for _, note := range notes {
		d.Add("", "  "+note)
	}
}

func (d *Description) String() string { return d.text.String() }

// FormatFrom returns the value of a key from that finds the labelled event by its place, or "" if d has no such label.
func FormatFrom(d *diagram.Diagram, label string) string {
	parent, i := d.Labelled(label)
	if parent == nil {
		return ""
	}
	kind := diagram.Events(parent.Computed)[i].Kind
	names, values := parent.Coordinates(d.Plan.Model, i)
	return source.Inline([]string{"branch", "type", "near"},
		[]string{source.Quote(parent.Name), source.Quote(string(kind)), source.FormatTable(names, values, source.FormatNumber)})
}
