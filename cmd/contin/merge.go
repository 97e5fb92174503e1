package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/cmd/contin/internal/tidy"
	"github.com/contin-dde/contin/internal/atomicfile"
)

const summaryName = "summary.csv"

func mergeCommand(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "merge DIR",
		Short: "Write the summary of a batch that ran in shards, and name what it lacks",
		Long: `Write DIR/summary.csv from the results that are there. Name each run that is
missing, unfinished or failed, and if there is one, exit with 1.`,
		Args: arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			runs, err := readManifest(args[0])
			if err != nil {
				return err
			}
			lacking, err := runs.summarise(c, args[0])
			if err != nil {
				fmt.Fprintln(c.err, "contin:", err)
				return failed
			}
			const most = 50
			for _, line := range lacking[:min(len(lacking), most)] {
				fmt.Fprintln(c.err, line)
			}
			if len(lacking) > most {
				fmt.Fprintf(c.err, "and %d more, which %s lists\n", len(lacking)-most, summaryName)
			}
			if lacking != nil {
				return failed
			}
			return nil
		},
	}
}

// inspect returns what became of a run, why if not "done", and its events.
func (r batchRun) inspect(dir string) (state, why string, events tidy.Table) {
	events = tidy.Events(nil)
	if text, err := os.ReadFile(r.refusal(dir)); err == nil && strings.HasSuffix(string(text), "\n"+r.Digest+"\n") {
		why, _, _ = strings.Cut(string(text), "\n")
		return "failed", why, events
	}
	path := filepath.Join(dir, r.Result)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "missing", "", events
	}
	res, err := readResult(path)
	switch {
	case err != nil:
		return "missing", strings.ReplaceAll(err.Error(), path, r.Result), events
	case digester(res.Study)(res.Set) != r.Digest:
		return "missing", "the file there is of another study, or of other values", events
	}
	var messages strings.Builder
	switch events = tidy.Events(res.AllBranches()); diagnose(&messages, res) {
	case interrupted:
		return "unfinished", "", events
	case failed:
		_, why, _ = strings.Cut("\n"+messages.String(), "\nerror: ")
		why, _, _ = strings.Cut(why, "\n")
		return "failed", why, events
	}
	return "done", "", events
}

// summarise writes the table of all events, in which a run without any has one row.
// It returns a line for each run that is not done.
func (m manifest) summarise(c console, dir string) (lacking []string, err error) {
	counts := map[string]int{}
	// A table is gone through twice, and the results are read each time, since they may not fit in memory.
	var table tidy.Table = func(yield func([]tidy.Cell) bool) {
		clear(counts)
		lacking = nil
		for _, run := range m {
			state, why, events := run.inspect(dir)
			if counts[state]++; state != "done" {
				lacking = append(lacking, fmt.Sprintf("%s: %s%s", state, run.describe(), prefixed(": ", why)))
			}
			lead := tidy.Sweep([]tidy.Cell{tidy.Text("result", run.Result), tidy.Text("study", run.Study), tidy.Text("status", state), tidy.Text("message", why)}, run.Sweep)
			if events.Empty() && !yield(lead) {
				return
			}
			for row := range events {
				if !yield(slices.Concat(lead, row)) {
					return
				}
			}
		}
	}
	path := filepath.Join(dir, summaryName)
	if err := atomicfile.Write(path, func(w io.Writer) error { return table.Write(w) }); err != nil {
		return nil, err
	}
	text := fmt.Sprintf("%d of %d runs are done", counts["done"], len(m))
	for _, state := range []string{"failed", "unfinished", "missing"} {
		if counts[state] > 0 {
			text += fmt.Sprintf(", %d %s", counts[state], state)
		}
	}
	c.note(text + "; wrote " + path)
	return lacking, nil
}
