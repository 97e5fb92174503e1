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

func main() {
	os.Exit(int(execute(context.Background(), os.Args[1:], os.Stdout, os.Stderr)))
}

// execute runs the command line. Any error that is not a status is bad input.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (exit status) {
	c := console{out: printable{stdout}, err: printable{stderr}, terminal: terminalOf(stderr)}
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(c.err, "contin: internal error: %v; please report this, with the study\n", cause)
			exit = failed
		}
	}()
	root := rootCommand(c)
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	err := root.ExecuteContext(ctx)
	if err == nil {
		return done
	}
	if s, ok := errors.AsType[status](err); ok {
		return s
	}
	fmt.Fprintln(c.err, "contin:", strings.TrimRight(err.Error(), "\n"))
	return badInput
}

func rootCommand(c console) *cobra.Command {
	root := &cobra.Command{
		Use:   "contin",
		Short: "Bifurcation diagrams of delay equations and delay-coupled networks",
		Long: `contin follows the equilibria and periodic orbits of delay differential equations
and delay-coupled networks, with their stability and their bifurcations.

Exit status: 0 done, 1 a computation failed, 2 bad input or usage, 130 interrupted.`,
		Example: `  contin init mackey-glass
  contin run mackey-glass.toml -o result.json`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		RunE: func(cmd *cobra.Command, _ []string) error {
			fmt.Fprint(c.err, cmd.UsageString())
			return badInput
		},
	}
	root.Flags().Bool("version", false, "print the version") // declared here to leave -v free
	root.SetOut(c.out)
	root.SetErr(c.err)
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(runCommand(c), checkCommand(c), examplesCommand(c), initCommand(c))
	return root
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nSee \"%s --help\"", err, cmd.UseLine(), cmd.CommandPath())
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
