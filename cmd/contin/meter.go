package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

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
	drawn   int // times
	width   int // of the live line
}

// activity is the latest news of a branch.
type activity struct {
	study.Progress
	at time.Time
}

func newMeter(c console) *meter { return &meter{console: c, shown: time.Now()} }

func (m *meter) settings() study.Settings {
	if m.quiet {
		return study.Settings{}
	}
	return study.Settings{Progress: m.update}
}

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
// It uses no library: the usual one links in an HTTP server, which slows every start.
func (m *meter) draw() {
	var text strings.Builder
	fmt.Fprint(printable{&text}, m.line())
	line := []rune(text.String())
	// A line that wraps cannot be redrawn.
	const margin = 8
	if width, _, err := term.GetSize(int(m.terminal.Fd())); err == nil && width > margin {
		line = line[:min(len(line), width-margin)]
	}
	frames := `|/-\`
	m.drawn++
	m.overwrite(fmt.Sprintf("%c %s", frames[m.drawn%len(frames)], string(line)))
}

// overwrite replaces the live line.
func (m *meter) overwrite(line string) {
	width := utf8.RuneCountInString(line)
	fmt.Fprintf(m.terminal, "\r%s%s\r", line, strings.Repeat(" ", max(0, m.width-width)))
	m.width = width
}

// clear removes the live line.
func (m *meter) clear() {
	if m.width > 0 {
		m.overwrite("")
	}
}
