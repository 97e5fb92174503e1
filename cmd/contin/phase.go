package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
)

// The most rows of each table of a phase model; the result has them all.
const (
	shownHarmonics   = 6
	shownStates      = 40
	shownFrequencies = 40
)

// summarisePhase writes the first harmonics of H, the states that are stable somewhere, and the synchronous frequencies.
func summarisePhase(w io.Writer, p *result.Phase) {
	if p.Period == 0 {
		fmt.Fprintln(w, "phase model: no cycle")
		return
	}
	fmt.Fprintf(w, "phase model: period %s", number(p.Period))
	n := min(len(p.A), len(p.B))
	if n == 0 {
		fmt.Fprintln(w)
		return
	}
	fmt.Fprintf(w, "; H has %d harmonics, per unit of %s\n", n-1, p.Strength)
	harmonics := table{{"k", "a", "b"}}
	for k := range min(n, shownHarmonics) {
		harmonics = append(harmonics, []string{strconv.Itoa(k), fmt.Sprintf("% .7g", p.A[k]), fmt.Sprintf("% .7g", p.B[k])})
	}
	harmonics.write(w)
	if len(p.Waves) > 0 {
		fmt.Fprintln(w)
		writeFirst(w, stateTable(p), shownStates)
	}
	if len(p.Synchronous) > 0 {
		fmt.Fprintln(w)
		writeFirst(w, frequencyTable(p), shownFrequencies)
	}
}

func writeFirst(w io.Writer, t table, rows int) {
	t[:min(len(t), rows+1)].write(w)
	if more := len(t) - 1 - rows; more > 0 {
		fmt.Fprintf(w, "and %d more rows in the result\n", more)
	}
}

// stateTable has one row for the waves that are alike, those of fewest clusters first, and one for all that are never stable.
func stateTable(p *result.Phase) table {
	type class struct {
		clusters        int
		stable, neutral string
	}
	var classes []class
	members := map[class][]int{}
	for _, wave := range p.Waves {
		c := class{wave.Clusters, intervalsText(wave.Stable), intervalsText(wave.Neutral)}
		if c.stable+c.neutral == "" {
			c = class{}
		} else if members[c] == nil {
			classes = append(classes, c)
		}
		members[c] = append(members[c], wave.Wave)
	}
	slices.SortStableFunc(classes, func(a, b class) int { return a.clusters - b.clusters })
	t := table{{"wave", "clusters", "stable in " + p.Delay, "neutral"}}
	row := func(name, clusters, stable, neutral string) []string {
		if stable == "" {
			stable = "nowhere"
		}
		return []string{name, clusters, stable, neutral}
	}
	if s := p.Paired; s != nil {
		t = append(t, row("paired", "2", intervalsText(s.Stable), intervalsText(s.Neutral)))
	}
	for _, c := range classes {
		t = append(t, row(wavesText(members[c]), strconv.Itoa(c.clusters), c.stable, c.neutral))
	}
	if rest := members[class{}]; rest != nil {
		t = append(t, row(wavesText(rest), "", "", ""))
	}
	return t
}

func wavesText(waves []int) string {
	const most = 4
	var words []string
	for _, k := range waves[:min(len(waves), most)] {
		words = append(words, strconv.Itoa(k))
	}
	if len(waves) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(words[:2], ", "), len(waves)-2)
	}
	return strings.Join(words, ", ")
}

func intervalsText(intervals [][2]float64) string {
	words := make([]string, len(intervals))
	for i, r := range intervals {
		words[i] = fmt.Sprintf("%.6g to %.6g", r[0], r[1])
	}
	return strings.Join(words, ", ")
}

func frequencyTable(p *result.Phase) table {
	t := table{{p.Delay, "omega", "period", "synchrony"}}
	for _, f := range p.Synchronous {
		state := "unstable"
		switch {
		case f.Stable:
			state = "stable"
		case f.Neutral:
			state = "neutral"
		}
		t = append(t, []string{fmt.Sprintf("%.6g", f.Delay), ifPositive(f.Omega), ifPositive(f.Period), state})
	}
	return t
}
