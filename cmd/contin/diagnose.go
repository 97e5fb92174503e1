package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
)

// diagnose writes the failures and the warnings of a result, and returns the
// exit status that they call for.
func diagnose(w io.Writer, res *result.Result) status {
	exit := done
	var lines []string
	for _, b := range res.Branches {
		say := func(level, text string) {
			lines = append(lines, fmt.Sprintf("%s: branch %q: %s", level, b.Name, text))
		}
		for _, end := range b.Ends {
			text := end.Message
			if len(b.Points) > 0 {
				x, _ := end.Parameters.Get(b.Vary[0])
				text = fmt.Sprintf("stopped at %s = %.6g: %s", b.Vary[0], x, text)
			}
			switch continuation.Reason(end.Reason) {
			case continuation.NoConvergence:
				say("error", text)
				exit = max(exit, failed)
			case continuation.StepCount:
				say("warning", text)
			case continuation.Interrupted:
				exit = interrupted
			}
		}
		if text := doubts(b); text != "" {
			say("warning", text)
		}
		for _, text := range b.Warnings {
			say("warning", text)
		}
	}
	if exit == interrupted {
		lines = append(lines, "interrupted: what was computed so far is kept")
	}
	for _, line := range slices.Compact(lines) {
		fmt.Fprintln(w, line)
	}
	return exit
}

// doubts describes the points of b that are not trusted, if there are any.
func doubts(b result.Branch) string {
	var xs []float64
	for _, p := range b.Points {
		if p.Trusted != nil {
			x, _ := p.Parameters.Get(b.Vary[0])
			xs = append(xs, x)
		}
	}
	if len(xs) == 0 {
		return ""
	}
	return fmt.Sprintf("the stability of %d of %d points, at %s = %.6g to %.6g, is not trusted: it repeats that of the last trusted point",
		len(xs), len(b.Points), b.Vary[0], slices.Min(xs), slices.Max(xs))
}
