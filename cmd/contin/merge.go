package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/cmd/contin/internal/tidy"
	"github.com/contin-dde/contin/internal/atomicfile"
)

const (
	summaryName = "summary.csv"
	settledName = "settled.csv"
)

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

// inspect returns what became of a run, why if not "done", and its result, which is empty if there is none.
func (r batchRun) inspect(dir string) (state, why string, _ *result.Result) {
	none := new(result.Result)
	if text, err := os.ReadFile(r.refusal(dir)); err == nil && strings.HasSuffix(string(text), "\n"+r.Digest+"\n") {
		why, _, _ = strings.Cut(string(text), "\n")
		return "failed", why, none
	}
	path := filepath.Join(dir, r.Result)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "missing", "", none
	}
	res, err := readResult(path)
	switch {
	case err != nil:
		return "missing", strings.ReplaceAll(err.Error(), path, r.Result), none
	case digester(res.Study)(res.Set) != r.Digest:
		return "missing", "the file there is of another study, or of other values", none
	}
	var messages strings.Builder
	switch diagnose(&messages, res, true) {
	case interrupted:
		return "unfinished", "", res
	case failed:
		_, why, _ = strings.Cut("\n"+messages.String(), "\nerror: ")
		why, _, _ = strings.Cut(why, "\n")
		return "failed", why, res
	}
	return "done", "", res
}

// summarise writes the table of all events, in which a run without any has one row, and that of all simulations.
// It returns a line for each run that is not done.
func (m manifest) summarise(c console, dir string) (lacking []string, err error) {
	counts := map[string]int{}
	var settled [][]tidy.Cell
	// A table is gone through twice, and the results are read each time, since they may not fit in memory.
	var table tidy.Table = func(yield func([]tidy.Cell) bool) {
		clear(counts)
		lacking, settled = nil, nil
		for _, run := range m {
			state, why, res := run.inspect(dir)
			if counts[state]++; state != "done" {
				lacking = append(lacking, fmt.Sprintf("%s: %s%s", state, run.describe(), prefixed(": ", why)))
			}
			lead := tidy.Sweep([]tidy.Cell{tidy.Text("result", run.Result), tidy.Text("study", run.Study), tidy.Text("status", state), tidy.Text("message", why)}, run.Sweep)
			for row := range tidy.Settled(res.Simulations) {
				settled = append(settled, slices.Concat(lead, row))
			}
			events := tidy.Events(res.AllBranches())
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
	// One that an earlier batch left is emptied, so that it is not taken for this batch's.
	other := filepath.Join(dir, settledName)
	if old, _ := os.ReadFile(other); settled != nil || bytes.HasPrefix(old, []byte("result,study,status,")) {
		if err := atomicfile.Write(other, tidy.Table(slices.Values(settled)).Write); err != nil {
			return nil, err
		}
		path += " and " + other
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
