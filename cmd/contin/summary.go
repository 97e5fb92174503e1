package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// summarise writes a table of the branches, and one of each branch's events.
func summarise(w io.Writer, res *result.Result) {
	if res.Title != "" {
		fmt.Fprintf(w, "%s\n\n", res.Title)
	}
	t := table{{"branch", "kind", "pattern", "from", "points", "ends", "stable"}}
	for _, b := range res.Branches {
		t = append(t, branchRows(b)...)
	}
	t.write(w)
	for _, b := range res.Branches {
		if len(b.Events) == 0 {
			continue
		}
		fmt.Fprintln(w)
		t := table{{b.Name, "type", b.Vary[0], "error", "omega", "period", "angle", "mode", "unstable"}}
		if len(b.Name) > len("doubled-2") {
			fmt.Fprintf(w, "%s:\n", b.Name) // too long to head a column
			t[0][0] = "label"
		}
		for _, e := range b.Events {
			t = append(t, eventRow(b, e))
		}
		t.write(w)
		noteTori(w, b.Events)
	}
}

// noteTori says what is born at the Neimark-Sacker points among the events, since no branch shows it.
func noteTori(w io.Writer, events []result.Event) {
	var labels []string
	for _, e := range events {
		if e.Type == string(bifurcation.NeimarkSacker) {
			labels = append(labels, e.Label)
		}
	}
	if len(labels) > 0 {
		fmt.Fprintf(w, "A torus is born at %s.\n", strings.Join(labels, ", "))
	}
}

// branchRows gives a branch as many rows as its ends or its stable ranges need.
func branchRows(b result.Branch) [][]string {
	name := b.Vary[0]
	stable := stableRanges(b)
	rows := make([][]string, max(len(b.Ends), len(stable)))
	if len(b.Points) == 0 {
		return [][]string{{b.Name, b.Kind, patternText(b.Pattern), b.Parent.Label, "0", b.Ends[0].Reason, ""}}
	}
	for i := range rows {
		rows[i] = make([]string, 7)
	}
	copy(rows[0], []string{b.Name, b.Kind, patternText(b.Pattern), b.Parent.Label, strconv.Itoa(len(b.Points)), "", "nowhere"})
	for i, end := range b.Ends {
		x, _ := end.Parameters.Get(name)
		rows[i][5] = fmt.Sprintf("%s at %s = %.6g", end.Reason, name, x)
	}
	for i, r := range stable {
		rows[i][6] = fmt.Sprintf("%.6g to %.6g", r[0], r[1])
	}
	return rows
}

// stableRanges returns the least and the greatest value of the parameter on
// each stable stretch of b.
func stableRanges(b result.Branch) [][2]float64 {
	var ranges [][2]float64
	for i := 0; i < len(b.Points); i++ {
		r := [2]float64{math.Inf(1), math.Inf(-1)}
		for ; i < len(b.Points) && b.Points[i].Stable; i++ {
			x, _ := b.Points[i].Parameters.Get(b.Vary[0])
			r = [2]float64{min(r[0], x), max(r[1], x)}
		}
		if r[0] < r[1] && !slices.Contains(ranges, r) {
			ranges = append(ranges, r)
		}
	}
	return ranges
}

func eventRow(b result.Branch, e result.Event) []string {
	x, _ := e.Parameters.Get(b.Vary[0])
	estimate, angle := "", ""
	if e.Angle != nil && 0 < *e.Angle && *e.Angle < math.Pi {
		angle = fmt.Sprintf("%.3g", *e.Angle)
	}
	if e.Type != string(branches.Mark) {
		estimate = fmt.Sprintf("%.0e", e.Error)
	}
	return []string{
		e.Label, e.Type + repeats(e.Repeated), fmt.Sprintf("%.8g", x), estimate,
		ifPositive(e.Omega), ifPositive(e.Period), angle, modeText(e.Mode), unstableText(b, e),
	}
}

func unstableText(b result.Branch, e result.Event) string {
	text := strconv.Itoa(e.Unstable)
	if e.Type != string(branches.Mark) {
		before, after := b.Points[max(e.Index-1, 0)], b.Points[min(e.Index+1, len(b.Points)-1)]
		text = fmt.Sprintf("%d -> %d", before.Unstable, after.Unstable)
	}
	if e.Trusted != nil {
		text += "?"
	}
	return text
}

func repeats(count int) string {
	if count > 1 {
		return fmt.Sprintf(" x%d", count)
	}
	return ""
}

func ifPositive(x float64) string {
	if x <= 0 {
		return ""
	}
	return fmt.Sprintf("%.6g", x)
}

func modeText(m result.Mode) string {
	text := m.Name
	if z := m.Eigenvalue; z != nil && m.Name != "tangential" {
		text += fmt.Sprintf(" %.3g", z[0])
		if z[1] != 0 {
			text += fmt.Sprintf("%+.3gi", z[1])
		}
	}
	if m.Cluster > 0 {
		text += fmt.Sprintf(" in cluster %d", m.Cluster)
	}
	if m.Block != nil && *m.Block > 0 {
		text += fmt.Sprintf(" block %d", *m.Block)
	}
	return text + repeats(m.Multiplicity)
}
