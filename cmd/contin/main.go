// Contin computes bifurcation diagrams of delay differential equations and of
// delay-coupled networks. Run "contin --help", or see docs/command.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/continuation"
)

// status is an exit status. As an error, it is one whose cause has been told.
type status int

const (
	done        status = 0
	failed      status = 1
	badInput    status = 2
	interrupted status = 130
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func (s status) orNil() error {
	if s == done {
		return nil
	}
	return s
}

func main() {
	if err := limitMemory(os.Stderr); err != nil {
		fmt.Fprintln(os.Stderr, "contin:", err)
		os.Exit(int(badInput))
	}
	os.Exit(int(execute(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)))
}

// execute runs the command line.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) status {
	c := console{in: stdin, out: printable{stdout}, err: printable{stderr}, terminal: terminalOf(stderr)}
	return dispatch(ctx, c, rootCommand(c), args, "contin:")
}

// dispatch runs a command, and tells its error after the given prefix.
func dispatch(ctx context.Context, c console, root *cobra.Command, args []string, prefix string) status {
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetOut(c.out)
	root.SetErr(c.err)
	root.SetFlagErrorFunc(usageError)
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	return attempt(c, prefix, func() error { return root.ExecuteContext(ctx) })
}

// attempt calls f and tells its error, which is bad input unless its type says otherwise.
func attempt(c console, prefix string, f func() error) (exit status) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(c.err, "%s internal error: %v; please report this, with the study\n", prefix, cause)
			exit = failed
		}
	}()
	err := f()
	if err == nil {
		return done
	}
	if s, ok := errors.AsType[status](err); ok {
		return s
	}
	fmt.Fprintln(c.err, prefix, strings.TrimRight(err.Error(), "\n"))
	switch failure, ok := errors.AsType[*study.Failure](err); {
	case !ok:
		return badInput
	case failure.Reason == continuation.Interrupted:
		return interrupted
	}
	return failed
}

func rootCommand(c console) *cobra.Command {
	root := &cobra.Command{
		Use:   "contin",
		Short: "Bifurcation diagrams of delay equations and delay-coupled networks",
		Long: `contin follows the equilibria and periodic orbits of delay differential equations
and delay-coupled networks, with their stability and their bifurcations. It follows
those in two parameters, and draws stability charts.

Exit status: 0 done, 1 a computation failed, 2 bad input or usage, 130 interrupted.`,
		Example: `  contin init mackey-glass
  contin run mackey-glass.toml -o result.json
  contin plot result.json -o diagram.svg
  contin show result.json PD1
  contin switch result.json PD2
  contin curve result.json PD1 --vary beta=1.8:3`,
		Version: version(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			fmt.Fprint(c.err, cmd.UsageString())
			return badInput
		},
	}
	root.Flags().Bool("version", false, "print the version") // declared here to leave -v free
	root.AddCommand(runCommand(c), showCommand(c), switching.command(c), curving.command(c),
		plotCommand(c), exportCommand(c), sessionCommand(c), checkCommand(c), examplesCommand(c), initCommand(c),
		mergeCommand(c), slurmCommand(c), schemaCommand(c))
	completeArguments(root)
	return root
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nSee \"%s --help\"", err, strings.TrimSpace(cmd.UseLine()), strings.TrimSpace(cmd.CommandPath()))
}

// arguments accepts from least to most arguments.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, errors.New("an argument is missing"))
		case len(args) > most:
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[most]))
		}
		return nil
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
