package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/study"
)

func sessionCommand(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "session [STUDY|RESULT]",
		Short: "Explore a diagram at a prompt, or by commands from a pipe",
		Long: `Compute a study or open a result, then take commands: list, show, switch, curve,
extend, undo, plot, save, study, open, help and quit. Work that is not saved is never dropped:
a terminal is asked, and otherwise it goes to a recovery file.`,
		Example: `  printf 'switch H1\nsave\n' | contin session result.json`,
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s := &session{console: c, signals: make(chan os.Signal, 1)}
			// With SIGPIPE caught, a reader that goes away cannot take unsaved work with it.
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
			signal.Notify(s.signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
			defer signal.Stop(s.signals)
			s.input = newInput(c, s.complete)
			defer s.input.close()
			return s.run(cmd.Context(), args).orNil()
		},
	}
}

// session is the state of the prompt.
type session struct {
	console
	input   *input
	signals chan os.Signal

	work
	over   bool // quit has been accepted
	killed bool // by a signal that leaves no time to ask
}

// work is what is open.
type work struct {
	diagram *study.Diagram // nil if nothing is
	steps   []step         // what undo can take back, latest last
	saved   *study.Diagram // the diagram that was last read from a result or written to one
	source  string         // the file that was opened
	output  string         // where save writes, once that is known
	inputs  []string       // the files that save must not replace
}

type step struct {
	command string
	before  *study.Diagram
}

func (s *session) run(ctx context.Context, args []string) (exit status) {
	if len(args) > 0 {
		exit = attempt(s.console, "contin:", func() error { return s.open(ctx, args[0]) })
		if s.diagram == nil {
			return exit
		}
	}
	if s.input.interactive {
		fmt.Fprintln(s.err, `Type "help" for the commands; Tab completes.`)
	}
	for number := 1; !s.over && !s.killed; number++ {
		prefix := fmt.Sprintf("contin: line %d:", number)
		if s.input.interactive {
			prefix = "error:"
		}
		switch line, err := s.read(ctx, "contin> "); {
		case err == nil:
			s.input.remember(line)
			exit = max(exit, s.do(ctx, line, prefix))
		case errors.Is(err, errAborted):
		case errors.Is(err, io.EOF) && s.input.interactive:
			// If quitting fails, the input may be gone for good, so what is left is to rescue the work.
			if s.do(ctx, "quit", prefix) != done {
				s.over = true
			}
		case errors.Is(err, io.EOF):
			s.over = true
		default:
			fmt.Fprintln(s.err, "contin: cannot read a command:", err)
			s.over, exit = true, max(exit, badInput)
		}
	}
	if s.input.interactive {
		exit = done // each failure was seen when it happened
	}
	if s.killed {
		exit = interrupted
	}
	return max(exit, attempt(s.console, "contin:", s.rescue))
}

// do runs one line.
func (s *session) do(ctx context.Context, line, prefix string) status {
	words, open := split(line)
	switch {
	case open:
		fmt.Fprintln(s.err, prefix, "a quotation mark is not closed")
		return badInput
	case len(words) == 0:
		return done
	}
	args := make([]string, len(words))
	for i, w := range words {
		args[i] = w.text
	}
	return dispatch(ctx, s.console, s.commands(), args, prefix)
}

// watch returns a context that a signal cancels, until stop is called.
func (s *session) watch(ctx context.Context) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() {
		select {
		case sig := <-s.signals:
			s.receive(sig)
			cancel()
		case <-ctx.Done():
		}
	})
	return ctx, func() {
		cancel()
		watcher.Wait()
	}
}

// receive notes a signal. Only Ctrl-C at a terminal leaves the session running.
func (s *session) receive(sig os.Signal) {
	s.killed = s.killed || sig != os.Interrupt || !s.input.interactive
}

// read returns the next line, or errAborted after Ctrl-C or a signal that ends the session.
func (s *session) read(ctx context.Context, prompt string) (string, error) {
	type reply struct {
		line string
		err  error
	}
	replies := make(chan reply, 1)
	go func() {
		line, err := s.input.read(prompt)
		replies <- reply{strings.TrimSpace(line), err}
	}()
	for !s.killed {
		select {
		case r := <-replies:
			return r.line, r.err
		case <-ctx.Done():
			s.killed = true
		case sig := <-s.signals:
			s.receive(sig)
		}
	}
	return "", errAborted
}
