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
// Unless it is to write all, it abridges the branches near homoclinic orbits.
func summarise(w io.Writer, res *result.Result, all bool) {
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
	if res.Structure != nil {
		paragraph()
		fmt.Fprintln(w, strings.Join(res.Structure, "\n"))
	}
	plain, minor := slices.DeleteFunc(slices.Clone(res.Branches), isCurve), []result.Branch(nil)
	if !all {
		plain, minor = splitOffspring(plain)
	}
	t, abridged := table{branchHeadings}, minor != nil
	for _, b := range plain {
		rows, cut := branchRows(b, all)
		t, abridged = append(t, rows...), abridged || cut
	}
	if len(plain) > 0 {
		paragraph()
		t.write(w)
	}
	for _, b := range plain {
		if len(b.Events) > 0 {
			paragraph()
			abridged = summariseEvents(w, b, all) || abridged
		}
	}
	if t := masterTable(res.Branches); t != nil {
		paragraph()
		t.write(w)
	}
	if abridged {
		paragraph()
		if minor != nil {
			summariseOffspring(w, minor)
		}
		fmt.Fprintln(w, "To see all that is left out: contin show RESULT --all; or one branch: contin show RESULT NAME")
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

// summariseEvents reports whether it has left out any.
func summariseEvents(w io.Writer, b result.Branch, all bool) bool {
	t := table{{b.Name, "type", b.Vary[0], "error", "frequency", "omega", "l1", "period", "angle", "mode", "unstable"}}
	if len(b.Name) > len("doubled-2") {
		fmt.Fprintf(w, "%s:\n", b.Name) // too long to head a column
		t[0][0] = "label"
	}
	var listed, omitted []result.Event
	minor := minorEvents(b)
	for _, e := range b.Events {
		if all || !minor[e.Label] {
			listed, t = append(listed, e), append(t, eventRow(b, e))
			continue
		}
		if t[len(t)-1][0] != "..." {
			t = append(t, append([]string{"..."}, make([]string, len(t[0])-1)...))
		}
		omitted = append(omitted, e)
	}
	t.write(w)
	if omitted != nil {
		fmt.Fprintf(w, "Left out: %s.\n", describeEvents(b, omitted))
	}
	noteTori(w, listed)
	return omitted != nil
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

var branchHeadings = []string{"branch", "kind", "pattern", "winding", "from", "points", "ends", "stable", "not known", "essential radius"}

// branchRows gives a branch as many rows as its ends or its ranges need, and reports whether it has left out any.
func branchRows(b result.Branch, all bool) (rows [][]string, abridged bool) {
	if len(b.Points) == 0 {
		return [][]string{{b.Name, b.Kind, patternText(b.Pattern), "", b.Parent.Label, "0", b.Ends[0].Reason, "", "", ""}}, false
	}
	stable, unknown, most := stretches(b, stableStep), stretches(b, unknownStep), len(b.Points)
	if !all && nearsHomoclinic(b) {
		most = briefRanges
	}
	var ends []string
	for _, end := range b.Ends {
		ends = append(ends, endText(end)+" at "+place(b.Vary, end.Parameters))
	}
	stableTexts := rangeTexts(stable, most)
	if stable == nil {
		stableTexts = []string{nowhereText(b)}
	}
	for k, column := range [][]string{
		{b.Name}, {b.Kind}, {patternText(b.Pattern)}, {windingText(b.Points[0].Winding)}, {b.Parent.Label}, {strconv.Itoa(len(b.Points))},
		ends, stableTexts, rangeTexts(unknown, most), {essentialText(b.Points)},
	} {
		for i, cell := range column {
			if i == len(rows) {
				rows = append(rows, make([]string, len(branchHeadings)))
			}
			rows[i][k] = cell
		}
	}
	return rows, max(len(stable), len(unknown)) > most
}

// essentialText gives the range of the radius of the essential spectrum, if there is one.
func essentialText(points []result.Point) string {
	least, most := math.Inf(1), 0.0
	for _, p := range points {
		least, most = min(least, p.EssentialRadius), max(most, p.EssentialRadius)
	}
	low, high := fmt.Sprintf("%.4g", least), fmt.Sprintf("%.4g", most)
	switch {
	case most == 0:
		return ""
	case low == high:
		return high
	}
	return low + " to " + high
}

// windingText lists the turns of the first few angles.
func windingText(w result.Named[float64]) string {
	const most = 3 // a column's width
	if len(w.Names) > most {
		return equations(result.Named[float64]{Names: w.Names[:most], Values: w.Values[:most]}) + ", ..."
	}
	return equations(w)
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

func eventRow(b result.Branch, e result.Event) []string {
	estimate := ""
	if e.Type != string(branches.Mark) {
		estimate = fmt.Sprintf("%.0e", e.Error)
	}
	return []string{
		e.Label, e.Type + repeats(e.Repeated), fmt.Sprintf("%.8g", parameter(b, e.Point)), estimate,
		frequencyText(e.Frequency), ifPositive(e.Omega), strings.TrimSpace(l1Text(e.Point) + " " + strings.TrimSuffix(e.Criticality, "critical")),
		ifPositive(e.Period), angleText(e.Point), modeText(e.Mode) + prefixed(", breaks ", numbersText(e.Breaks)), unstableText(b, e),
	}
}

func frequencyText(frequency *float64) string {
	if frequency == nil {
		return ""
	}
	return fmt.Sprintf("%.6g", *frequency)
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

// numbersText lists the first few of some clusters or nodes.
func numbersText(numbers []int) string {
	const most = 8
	text := strings.Trim(fmt.Sprint(numbers[:min(most, len(numbers))]), "[]")
	if len(numbers) > most {
		text += fmt.Sprintf(" and %d more", len(numbers)-most)
	}
	return text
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
