package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"unicode"

	"golang.org/x/term"
)

// console is where a command reads and writes.
type console struct {
	in       io.Reader
	out, err io.Writer
	terminal *os.File // standard error, if a line can be redrawn on it
	quiet    bool     // only warnings and errors are shown
	all      bool     // a summary leaves out nothing, and merges no warnings
}

// note tells what has been done.
func (c console) note(words ...any) {
	if !c.quiet {
		fmt.Fprintln(c.err, words...)
	}
}

func terminalOf(w io.Writer) *os.File {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		return f
	}
	return nil
}

// printable replaces the characters with which the text of a study could
// command the terminal or reorder what it shows.
type printable struct{ w io.Writer }

func unsafeToPrint(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }

func (p printable) Write(text []byte) (int, error) {
	_, err := p.w.Write(bytes.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && unsafeToPrint(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text))
	if err != nil {
		return 0, err
	}
	return len(text), nil
}
