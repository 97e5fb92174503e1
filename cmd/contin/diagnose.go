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
	say := func(level, subject, text string) {
		lines = append(lines, fmt.Sprintf("%s: %s: %s", level, subject, text))
	}
	stop := func(subject, reason, text string) {
		switch continuation.Reason(reason) {
		case continuation.NoConvergence:
			say("error", subject, text)
			exit = max(exit, failed)
		case continuation.StepCount:
			say("warning", subject, text)
		case continuation.Interrupted:
			exit = interrupted
		}
	}
	for i, b := range res.AllBranches() {
		subject := fmt.Sprintf("branch %q", b.Name)
		for _, end := range b.Ends {
			text := end.Message
			if len(b.Points) > 0 {
				text = fmt.Sprintf("stopped at %s: %s", place(b.Vary, end.Parameters), text)
			}
			if i < len(res.Branches) { // a chart has warnings of its own for its curves' ends
				stop(subject, end.Reason, text)
			}
		}
		if text := doubts(b); text != "" {
			say("warning", subject, text)
		}
		for _, text := range b.Warnings {
			say("warning", subject, text)
		}
	}
	job := func(subject string, failure result.Failure, warnings []string) {
		stop(subject, failure.Reason, failure.Message)
		for _, text := range warnings {
			say("warning", subject, text)
		}
	}
	for _, c := range res.Charts {
		job(fmt.Sprintf("chart %q", c.Name), c.Failure, c.Warnings)
	}
	for _, s := range res.Simulations {
		job(fmt.Sprintf("simulation %q", s.Name), s.Failure, s.Warnings)
	}
	if p := res.Phase; p != nil {
		job("[phase]", p.Failure, p.Warnings)
	}
	if p := res.Pulse; p != nil {
		job("[pulse]", p.Failure, p.Warnings)
	}
	if res.Partial {
		exit, lines = interrupted, append(lines, "interrupted: what was computed so far is kept, and contin run --resume goes on from there")
	} else if exit == interrupted {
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
	more := ""
	for _, p := range b.Points {
		if p.Trusted != nil {
			x, _ := p.Parameters.Get(b.Vary[0])
			xs = append(xs, x)
		}
	}
	if len(xs) == 0 {
		return ""
	}
	if b.Points[0].Period > 0 {
		more = "; the orbits there may be inaccurate too, so check one by a simulation"
	}
	return fmt.Sprintf("the stability of %d of %d points, at %s = %.6g to %.6g, is not trusted: it repeats that of the last trusted point",
		len(xs), len(b.Points), b.Vary[0], slices.Min(xs), slices.Max(xs)) + more
}
