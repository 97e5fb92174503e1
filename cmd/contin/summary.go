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

// summarise writes a table of the branches and one of each branch's events, then the curves and the charts.
func summarise(w io.Writer, res *result.Result) {
	started := false
	paragraph := func() {
		if started {
			fmt.Fprintln(w)
		}
		started = true
	}
	if res.Title != "" {
		paragraph()
		fmt.Fprintln(w, res.Title)
	}
	t := table{{"branch", "kind", "pattern", "from", "points", "ends", "stable"}}
	plain := slices.DeleteFunc(slices.Clone(res.Branches), isCurve)
	for _, b := range plain {
		t = append(t, branchRows(b)...)
	}
	if len(plain) > 0 {
		paragraph()
		t.write(w)
	}
	for _, b := range plain {
		if len(b.Events) > 0 {
			paragraph()
			summariseEvents(w, b)
		}
	}
	for _, b := range res.Branches {
		if isCurve(b) {
			paragraph()
			summariseCurve(w, b)
		}
	}
	for _, c := range res.Charts {
		paragraph()
		summariseChart(w, c)
	}
	if len(res.Simulations) > 0 {
		paragraph()
		summariseSimulations(w, res.Simulations)
	}
	if res.Phase != nil {
		paragraph()
		summarisePhase(w, res.Phase)
	}
	if res.Pulse != nil {
		paragraph()
		summarisePulse(w, res.Pulse)
	}
}

func summariseEvents(w io.Writer, b result.Branch) {
	t := table{{b.Name, "type", b.Vary[0], "error", "omega", "l1", "period", "angle", "mode", "unstable"}}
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
		fmt.Fprintf(w, "To follow its onset in two parameters: contin curve RESULT %s --vary NAME=LOW:HIGH\n", labels[0])
	}
}

// branchRows gives a branch as many rows as its ends or its stable ranges need.
func branchRows(b result.Branch) [][]string {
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
		rows[i][5] = endText(end) + " at " + place(b.Vary, end.Parameters)
	}
	for i, r := range stable {
		rows[i][6] = fmt.Sprintf("%.6g to %.6g", r[0], r[1])
	}
	return rows
}

func endText(end result.End) string {
	if end.Solution == nil {
		return end.Reason
	}
	return end.Reason + " " + end.Solution.Label
}

// place spells the named ones among some parameters.
func place(names []string, parameters result.Named[float64]) string {
	words := make([]string, len(names))
	for i, name := range names {
		x, _ := parameters.Get(name)
		words[i] = fmt.Sprintf("%s = %.6g", name, x)
	}
	return strings.Join(words, ", ")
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
	estimate := ""
	if e.Type != string(branches.Mark) {
		estimate = fmt.Sprintf("%.0e", e.Error)
	}
	return []string{
		e.Label, e.Type + repeats(e.Repeated), fmt.Sprintf("%.8g", x), estimate,
		ifPositive(e.Omega), strings.TrimSpace(l1Text(e.Point) + " " + strings.TrimSuffix(e.Criticality, "critical")),
		ifPositive(e.Period), angleText(e.Point), modeText(e.Mode), unstableText(b, e),
	}
}

func l1Text(p result.Point) string {
	if p.L1 == nil {
		return ""
	}
	return fmt.Sprintf("%.3g", *p.L1)
}

// turns reports whether p has a critical multiplier that is not real.
func turns(p result.Point) bool { return p.Angle != nil && 0 < *p.Angle && *p.Angle < math.Pi }

func angleText(p result.Point) string {
	if !turns(p) {
		return ""
	}
	return fmt.Sprintf("%.3g", *p.Angle)
}

// isEnd reports whether e is the solution of an end of b.
func isEnd(b result.Branch, e result.Event) bool {
	return slices.ContainsFunc(b.Ends[:], func(end result.End) bool { return end.Solution != nil && end.Solution.Label == e.Label })
}

func unstableText(b result.Branch, e result.Event) string {
	text := strconv.Itoa(b.Points[e.Index].Unstable)
	if e.Type != string(branches.Mark) && !isEnd(b, e) {
		before, after := b.Around(e)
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
