package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/atomicfile"
)

func runCommand(c console) *cobra.Command {
	var output, picture string
	cmd := &cobra.Command{
		Use:   "run STUDY",
		Short: "Compute the branches and charts of a study",
		Long: `Compute the branches and charts of a TOML study, write them as JSON, and print a summary.
Ctrl-C stops the computation and writes what there is.`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := load(c, args[0])
			if err != nil {
				return err
			}
			if !cmd.Flags().Changed("output") {
				if output, err = defaultOutput(args[0]); err != nil {
					return err
				}
			}
			if err := checkOutput(output, s.Files()); err != nil {
				return err
			}
			if cmd.Flags().Changed("plot") {
				if err := new(plotting).check(picture, s.Files()); err != nil {
					return err
				}
				if sameFile(picture, output) {
					return errors.New("the picture would overwrite the result; give it another name")
				}
			}
			return run(cmd.Context(), c, s, output, picture)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to the file `RESULT` (default: the study's name with .json, in this folder)")
	cmd.Flags().StringVar(&picture, "plot", "", "also draw the result in `FILE`: .svg, .png, .pdf or .html")
	return cmd
}

// run computes a study, and draws the result too if the picture has a name.
func run(ctx context.Context, c console, s *study.Study, output, picture string) error {
	ctx, stop := untilSignal(ctx)
	defer stop()
	m := newMeter(c)
	res := s.Run(ctx, m.settings()).Result()
	m.clear()
	err := deliver(c, res, res, output)
	if picture == "" {
		return err
	}
	// The input was good, so a picture that cannot be drawn is a failure.
	if attempt(c, "contin:", func() error { return new(plotting).draw(c, res, picture) }) != done && err == nil {
		return failed
	}
	return err
}

// untilSignal returns a context that the first signal cancels. A second ends the process at once.
func untilSignal(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// deliver saves res, and reports on the part of it that is new.
func deliver(c console, res, news *result.Result, output string) error {
	// The file comes first: printing to a closed pipe would end the process.
	err := res.Save(output)
	exit := report(c, news)
	if err != nil {
		fmt.Fprintln(c.err, "contin:", err)
		return failed
	}
	fmt.Fprintln(c.err, "wrote", output)
	return exit.orNil()
}

// report writes the summary of a result, then its failures and warnings.
func report(c console, res *result.Result) status {
	summarise(c.out, res)
	return diagnose(c.err, res)
}

// defaultOutput names the result after the study. Since the user did not
// choose that name, it must not replace anything but an earlier result.
func defaultOutput(path string) (string, error) {
	output := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + ".json"
	if info, err := os.Stat(output); err == nil && info.Size() > 0 && !isResult(output) {
		return "", fmt.Errorf("%s exists and is not a result; give the result another name", output)
	}
	return output, nil
}

func isResult(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close() //nolint:errcheck // only read
	head := make([]byte, 64)
	n, _ := f.Read(head)
	return bytes.HasPrefix(head, []byte("{")) && bytes.Contains(head[:n], []byte(`"contin-result"`))
}

func checkOutput(output string, inputs []string) error { return checkFile("result", output, inputs) }

// checkFile finds whether something can be written to a path, and would spare the inputs.
func checkFile(what, path string, inputs []string) error {
	if path == "" || path == "-" {
		return fmt.Errorf("the %s needs the name of a file", what)
	}
	for _, input := range inputs {
		if sameFile(input, path) {
			return fmt.Errorf("the %s would overwrite the input %s; give it another name", what, input)
		}
	}
	return atomicfile.Check(path)
}

// sameFile reports whether two paths lead to one file, which need not be there yet.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, errA = filepath.Abs(a)
	b, errB = filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}
