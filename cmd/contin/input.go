package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"
	"golang.org/x/term"
)

// errAborted says that a line was given up.
var errAborted = liner.ErrPromptAborted

// input reads the lines of a session: with an editor on a terminal, and plainly elsewhere.
type input struct {
	console
	interactive bool           // a person is typing
	editor      *liner.State   // nil unless both the input and the output are a terminal
	lines       *bufio.Scanner // if there is no editor
	history     string         // its file, if there is a place for one
}

func newInput(c console, complete liner.WordCompleter) *input {
	f, ok := c.in.(*os.File)
	in := &input{console: c, interactive: ok && term.IsTerminal(int(f.Fd()))}
	if !in.interactive || f != os.Stdin || terminalOf(os.Stdout) == nil || !liner.TerminalSupported() || !hasWidth(os.Stdout) {
		in.lines = bufio.NewScanner(c.in)
		return in
	}
	in.editor = liner.NewLiner()
	in.editor.SetCtrlCAborts(true)
	in.editor.SetTabCompletionStyle(liner.TabPrints)
	in.editor.SetWordCompleter(complete)
	// A history is a convenience, so its failures pass in silence.
	if dir, err := os.UserCacheDir(); err == nil {
		in.history = filepath.Join(dir, "contin", "history")
		old, _ := os.ReadFile(in.history)
		_, _ = in.editor.ReadHistory(bytes.NewReader(old))
	}
	return in
}

func hasWidth(f *os.File) bool {
	width, _, err := term.GetSize(int(f.Fd()))
	return err == nil && width > 0
}

// read returns the next line, errAborted or io.EOF.
func (in *input) read(prompt string) (string, error) {
	var (
		line string
		err  error
	)
	if in.editor != nil {
		line, err = in.editor.Prompt(prompt)
	} else {
		line, err = in.readPlain(prompt)
	}
	if in.interactive && errors.Is(err, io.EOF) {
		fmt.Fprintln(in.err)
	}
	return line, err
}

func (in *input) readPlain(prompt string) (string, error) {
	if in.interactive {
		fmt.Fprint(in.err, prompt)
		// A terminal gives a line at a time, and has more to give after Ctrl-D.
		in.lines = bufio.NewScanner(in.in)
	}
	if in.lines.Scan() {
		return strings.TrimPrefix(in.lines.Text(), "\ufeff"), nil
	}
	if err := in.lines.Err(); err != nil {
		return "", err
	}
	return "", io.EOF
}

func (in *input) remember(line string) {
	if in.editor != nil && line != "" {
		in.editor.AppendHistory(line)
	}
}

// close stores the history, and leaves the terminal as it was found.
func (in *input) close() {
	if in.editor == nil {
		return
	}
	var lines bytes.Buffer
	if _, err := in.editor.WriteHistory(&lines); err == nil && in.history != "" && os.MkdirAll(filepath.Dir(in.history), 0o700) == nil {
		_ = os.WriteFile(in.history, lines.Bytes(), 0o600)
	}
	_ = in.editor.Close() // a terminal that has gone cannot be restored
}
