package main

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"
	"time"
)

// listed is the most lines of one kind that a model gets, unless all are asked for.
const listed = 4

// print says why a model fails, if it does.
func (f finding) print(w io.Writer, verbose bool) {
	if verbose || f.wrong != nil || f.short != nil {
		fmt.Fprintf(w, "model %s, in %s: %d bifurcations, %.1f s\n", f.model, f.vary, f.events, f.took.Seconds())
	}
	list := func(word string, lines []string) {
		for k, line := range lines {
			if k == listed && !verbose {
				fmt.Fprintf(w, "  %s: and %d more\n", word, len(lines)-k)
				break
			}
			fmt.Fprintf(w, "  %s: %s\n", word, line)
		}
	}
	list("WRONG", f.wrong)
	list("short", f.short)
}

// tally sums the findings of some models.
type tally struct {
	models, wrong, complete, allComplete, untrusted, late, events int
	verdicts                                                      [3]int
	took                                                          time.Duration
}

func (t *tally) add(f finding) {
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	t.models, t.events, t.took = t.models+1, t.events+f.events, t.took+f.took
	count(&t.wrong, f.wrong != nil)
	count(&t.complete, f.complete)
	count(&t.allComplete, f.short == nil)
	count(&t.untrusted, f.untrusted)
	count(&t.late, f.late)
	for v, n := range f.verdicts {
		t.verdicts[v] += n
	}
}

// share returns n as a percentage of the models.
func (t tally) share(n int) float64 { return 100 * float64(n) / float64(t.models) }

// summarise prints a line for each family, and returns the total.
func summarise(w io.Writer, findings []finding) (total tally) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "family\tmodels\twrong\tcomplete\tin all variants\tpartly untrusted\tout of time\tbifurcations\tsimulations that tell\tseconds")
	line := func(name string, t tally) {
		told := t.verdicts[confirmed] + t.verdicts[refuted]
		fmt.Fprintf(table, "%s\t%d\t%d\t%.1f%%\t%.1f%%\t%d\t%d\t%d\t%d of %d\t%.0f\n", name, t.models, t.wrong,
			t.share(t.complete), t.share(t.allComplete), t.untrusted, t.late, t.events, told, told+t.verdicts[untold], t.took.Seconds())
	}
	for _, family := range slices.Concat(everyday, structured, remembering) {
		var t tally
		for _, f := range findings {
			if f.family == family.name {
				t.add(f)
				total.add(f)
			}
		}
		if t.models > 0 {
			line(family.name, t)
		}
	}
	line("all", total)
	_ = table.Flush() // a failed write to the terminal has nowhere to be reported
	return total
}
