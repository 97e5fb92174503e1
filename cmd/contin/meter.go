package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/contin-dde/contin/branches/study"
)

// How often the running branches are shown, and for how long after their latest point.
const (
	terminalInterval = 100 * time.Millisecond
	logInterval      = 5 * time.Second
	staleAfter       = time.Second
)

// meter shows the progress of a run: on a terminal as one line that is
// redrawn, and elsewhere as plain lines.
type meter struct {
	console
	running []activity
	shown   time.Time
	bar     *progressbar.ProgressBar // nil until it is first drawn
}

// activity is the latest news of a branch.
type activity struct {
	study.Progress
	at time.Time
}

func newMeter(c console) *meter { return &meter{console: c, shown: time.Now()} }

func (m *meter) settings() study.Settings { return study.Settings{Progress: m.update} }

func (m *meter) update(p study.Progress) {
	i := slices.IndexFunc(m.running, func(q activity) bool { return q.Branch == p.Branch })
	if i < 0 {
		i, m.running = len(m.running), append(m.running, activity{})
	}
	m.running[i] = activity{p, time.Now()}
	if p.Done {
		m.running = slices.Delete(m.running, i, i+1)
	}
	switch {
	case m.terminal != nil:
		if len(m.running) > 0 && m.due(terminalInterval) {
			m.draw()
		}
	case p.Done:
		if p.Points > 0 {
			fmt.Fprintf(m.err, "%s: %d points\n", p.Branch, p.Points)
		}
	case m.due(logInterval):
		fmt.Fprintln(m.err, m.line())
	}
}

func (m *meter) due(interval time.Duration) bool {
	if time.Since(m.shown) < interval {
		return false
	}
	m.shown = time.Now()
	return true
}

func (m *meter) line() string {
	var parts []string
	for _, p := range m.running {
		// A branch that follow made is not done until the rest of its generation is.
		if time.Since(p.at) < staleAfter {
			parts = append(parts, fmt.Sprintf("%s: point %d, %s = %.5g", p.Branch, p.Points, p.Parameter, p.Value))
		}
	}
	return strings.Join(parts, " | ")
}

// draw shows a spinner, since the length of a branch is not known in advance.
func (m *meter) draw() {
	if m.bar == nil {
		m.bar = progressbar.NewOptions(-1,
			progressbar.OptionSetWriter(m.terminal),
			progressbar.OptionSpinnerType(9),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetElapsedTime(false),
		)
	}
	var text strings.Builder
	fmt.Fprint(printable{&text}, m.line())
	line := []rune(text.String())
	// A line that wraps cannot be redrawn.
	const margin = 8
	if width, _, err := term.GetSize(int(m.terminal.Fd())); err == nil && width > margin {
		line = line[:min(len(line), width-margin)]
	}
	m.bar.Describe(string(line))
}

// clear removes the live line.
func (m *meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear() // the summary follows either way
	}
}
