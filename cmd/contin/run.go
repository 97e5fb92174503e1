package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
)

// running holds the flags of the run command.
type running struct {
	output, picture string
	set             result.Named[float64]
	jobs            int
	quiet, resume   bool
	shard           shard
}

func runCommand(c console) *cobra.Command {
	var r running
	cmd := &cobra.Command{
		Use:   "run STUDY...",
		Short: "Compute what a study asks for",
		Long: `Compute a TOML study, write the result as JSON, and print a summary.

Several studies, or one with a [sweep], are a batch: the folder OUT gets a result
for each run, and summary.csv with every event.

A long run saves as it goes. Ctrl-C stops it and writes what there is, and --resume goes on.
If branches were added to the result that it replaces, the old file is kept as NAME.kept.json.`,
		Example: `  contin run study.toml -o result.json --plot diagram.svg
  contin run study.toml --set kappa=0.1 --resume
  contin run sweep.toml -o results --shard 2/8`,
		Args: arguments(1, 1<<30),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("jobs") {
				if r.jobs < 1 {
					return usageError(cmd, errors.New("--jobs must be at least 1"))
				}
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(min(r.jobs, runtime.NumCPU())))
			}
			r.jobs = runtime.GOMAXPROCS(0)
			ctx, stop := untilSignal(cmd.Context())
			defer stop()
			studies, exit := loadAll(c, args, r.set)
			if len(studies) == 0 {
				return exit
			}
			if len(args) > 1 || studies[0].Sweep() != nil || r.shard.of > 0 {
				if cmd.Flags().Changed("plot") {
					return errors.New("--plot draws one result, and a batch has many; draw each with contin plot")
				}
				return r.batch(ctx, c, studies, exit)
			}
			if err := r.check(cmd, studies[0]); err != nil {
				return err
			}
			return r.single(ctx, c, studies[0])
		},
	}
	cmd.Flags().StringVarP(&r.output, "output", "o", "", "write to `OUT`: a file, or for a batch a folder (default: after the study, in this folder)")
	cmd.Flags().StringVar(&r.picture, "plot", "", "also draw the result in `FILE`: .svg, .png, .pdf or .html")
	setFlag(cmd, &r.set)
	cmd.Flags().IntVarP(&r.jobs, "jobs", "j", 0, "use at most `N` processors (default: all)")
	cmd.Flags().BoolVarP(&r.quiet, "quiet", "q", false, "print only warnings and errors")
	cmd.Flags().BoolVar(&r.resume, "resume", false, "go on from what OUT holds of the same study")
	cmd.Flags().Func("shard", "compute only the share `I/N` of a batch, for I from 1 to N", r.shard.parse)
	return cmd
}

// check names the output of a single run, and finds whether it and the picture can be written.
func (r *running) check(cmd *cobra.Command, s *study.Study) (err error) {
	if !cmd.Flags().Changed("output") {
		if r.output, err = defaultOutput(s.Files()[0]); err != nil {
			return err
		}
	}
	if err := checkOutput(r.output, s.Files()); err != nil || !cmd.Flags().Changed("plot") {
		return err
	}
	if sameFile(r.picture, r.output) {
		return errors.New("the picture would overwrite the result; give it another name")
	}
	return new(plotting).check(r.picture, s.Files())
}

// single computes one study, and draws the result too if the picture has a name.
func (r *running) single(ctx context.Context, c console, s *study.Study) error {
	c.quiet = r.quiet
	m := newMeter(c)
	res, err := r.compute(ctx, c.err, s, r.output, m.settings())
	if m.clear(); err != nil {
		return err
	}
	err = deliver(c, res, res, r.output)
	if r.picture == "" {
		return err
	}
	// The input was good, so a picture that cannot be drawn is a failure.
	if attempt(c, "contin:", func() error { return new(plotting).draw(c, res, r.picture) }) != done && err == nil {
		return failed
	}
	return err
}

// compute runs or resumes a study, and saves it to the output meanwhile. An error is one of the input.
func (r *running) compute(ctx context.Context, warnings io.Writer, s *study.Study, output string, settings study.Settings) (*result.Result, error) {
	if err := checkMemory(s); err != nil {
		return nil, err
	}
	info, err := os.Stat(output)
	if err != nil || info.Mode().IsRegular() { // a pipe takes only one result
		warned := false
		settings.Save = func(res *result.Result) {
			if err := res.Save(output); err != nil && !warned {
				fmt.Fprintf(warnings, "warning: the run goes on, but is not being saved: %v\n", err)
				warned = true
			}
		}
	}
	if !r.resume || errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		if err := keepAdditions(warnings, output); err != nil {
			return nil, err
		}
		return s.Run(ctx, settings).Result(), nil
	}
	earlier, err := readResult(output)
	if err != nil {
		return nil, fmt.Errorf("cannot resume: %w", err)
	}
	if earlier.Partial { // a result that is finished is resumed as it is, with all that was added
		if err := keepAdditions(warnings, output); err != nil {
			return nil, err
		}
	}
	d, err := s.Resume(ctx, settings, earlier)
	if err != nil {
		return nil, fmt.Errorf("cannot resume %s: %w; to begin again, leave out --resume", output, err)
	}
	return d.Result(), nil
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
	c.note("wrote", output)
	return exit.orNil()
}

// report writes the summary of a result, then its failures and warnings.
func report(c console, res *result.Result) status {
	if !c.quiet {
		summarise(c.out, res, c.all)
	}
	return diagnose(c.err, res, c.all)
}
