package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/atomicfile"
)

// shard is one of several shares of a batch. The zero value is all of it.
type shard struct{ index, of int }

func (s *shard) parse(text string) error {
	i, n, _ := strings.Cut(text, "/")
	s.index, _ = strconv.Atoi(i) // what is no number is 0
	if s.of, _ = strconv.Atoi(n); s.index < 1 || s.index > s.of {
		return errors.New("write I/N with I from 1 to N, as in 2/8")
	}
	return nil
}

// has reports whether the k-th run, from 0, is in the share. They are dealt in turn, since neighbours cost much the same.
func (s shard) has(k int) bool { return s.of == 0 || k%s.of == s.index-1 }

// loadAll reads the studies with some parameters set. It tells of each that is bad, and leaves it out.
func loadAll(c console, paths []string, set result.Named[float64]) (studies []*study.Study, exit status) {
	for _, path := range paths {
		exit = max(exit, attempt(c, "contin:", func() error {
			s, err := load(c, path)
			if err == nil {
				s, err = s.With(set)
			}
			if err == nil {
				studies = append(studies, s)
			}
			return err
		}))
	}
	return studies, exit
}

// batchFolder returns the one that was asked for, or for one study the one of its name.
func batchFolder(asked string, studies []*study.Study) (string, error) {
	switch {
	case asked == "" && len(studies) > 1:
		return "", errors.New("several studies need a folder for their results; give it with -o DIR")
	case asked == "":
		return stem(studies[0].Files()[0]), nil
	}
	if info, err := os.Stat(asked); err == nil && !info.IsDir() || err != nil && filepath.Ext(asked) == ".json" {
		return "", fmt.Errorf("a batch has many results, so -o must name a folder, and not the file %s", asked)
	}
	return asked, nil
}

// batch computes its share of the runs. The exit status is the worst of them, and at least the given one.
func (r *running) batch(ctx context.Context, c console, studies []*study.Study, exit status) error {
	c.quiet = r.quiet
	dir, err := batchFolder(r.output, studies)
	if err != nil {
		return err
	}
	runs, err := planBatch(studies)
	if err == nil {
		err = runs.save(dir, r.resume)
	}
	if err != nil {
		return err
	}
	var share manifest
	for k, run := range runs {
		if r.shard.has(k) {
			share = append(share, run)
		}
	}
	var (
		group errgroup.Group
		mu    sync.Mutex
		count int
	)
	group.SetLimit(r.jobs)
	for _, run := range share {
		group.Go(func() error {
			if ctx.Err() != nil {
				return nil
			}
			var messages strings.Builder
			outcome := attempt(console{err: &messages}, "error:", func() error {
				return r.computeRun(ctx, &messages, run, dir, max(1, r.jobs/len(share)))
			})
			mu.Lock()
			defer mu.Unlock()
			count, exit = count+1, max(exit, outcome)
			c.note(fmt.Sprintf("[%d/%d] %s", count, len(share), run.describe()))
			for line := range strings.Lines(messages.String()) {
				fmt.Fprintf(c.err, "%s: %s", run.Result, line)
			}
			return nil
		})
	}
	_ = group.Wait() // each has told of its own failure
	if ctx.Err() != nil {
		exit = interrupted
		fmt.Fprintln(c.err, "interrupted: --resume goes on with the batch")
	}
	if r.shard.of > 0 {
		c.note("when all shards are done, run: contin merge", dir)
		return exit.orNil()
	}
	if _, err := runs.summarise(c, dir); err != nil {
		fmt.Fprintln(c.err, "contin:", err)
		exit = max(exit, failed)
	}
	return exit.orNil()
}

// computeRun gives a run its result, or if its values are refused a file that says why.
func (r *running) computeRun(ctx context.Context, messages io.Writer, run batchRun, dir string, workers int) error {
	output, files := filepath.Join(dir, run.Result), run.study.Files()
	s, err := run.study.With(run.Sweep)
	if err != nil {
		// The file is the same from whichever folder the study was named.
		text := strings.ReplaceAll(err.Error(), files[0], run.Study) + "\n\n" + run.Digest + "\n"
		return errors.Join(err, atomicfile.Write(run.refusal(dir), func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		}))
	}
	if err := errors.Join(spareOthers(output), checkOutput(output, files)); err != nil {
		return err
	}
	res, err := r.compute(ctx, messages, s, output, study.Settings{Workers: workers})
	if err != nil {
		return err
	}
	return deliver(console{err: messages, quiet: true}, res, res, output)
}
