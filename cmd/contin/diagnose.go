package main

import (
	"fmt"
	"io"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/warning"
)

// diagnose writes the failures and the warnings of a result, and returns the
// exit status that they call for. Unless it is to write all, those of one kind share a line.
func diagnose(w io.Writer, res *result.Result, all bool) status {
	exit, messages := done, map[string][]warning.Message{}
	say := func(level, subject, text string) {
		// The two ends of a branch that did not start say the same.
		if m, told := (warning.Message{Subject: subject, Text: text}), messages[level]; len(told) == 0 || told[len(told)-1] != m {
			messages[level] = append(told, m)
		}
	}
	stop := func(subject, reason, text string) {
		switch continuation.Reason(reason) {
		case continuation.NoConvergence:
			say("error", subject, text)
			exit = max(exit, failed)
		case continuation.StepCount, "stalled":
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
	warned, failures := tell(w, "warning", messages["warning"], all), tell(w, "error", messages["error"], all)
	if warned || failures {
		fmt.Fprintln(w, "To see each of these by itself: contin show RESULT --all")
	}
	if res.Partial {
		exit = interrupted
		fmt.Fprintln(w, "interrupted: what was computed so far is kept, and contin run --resume goes on from there")
	} else if exit == interrupted {
		fmt.Fprintln(w, "interrupted: what was computed so far is kept")
	}
	return exit
}

// tell writes the messages of one level, and reports whether it has merged any.
func tell(w io.Writer, level string, messages []warning.Message, all bool) (merged bool) {
	if all {
		for _, m := range messages {
			fmt.Fprintf(w, "%s: %s: %s\n", level, m.Subject, m.Text)
		}
		return false
	}
	for _, kind := range warning.Group(messages) {
		fmt.Fprintf(w, "%s: %v\n", level, kind)
		merged = merged || kind.Count > 1
	}
	return merged
}
