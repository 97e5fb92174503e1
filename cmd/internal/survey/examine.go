package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/contin-dde/contin/branches/study"
)

// finding is what the survey makes of one model.
type finding struct {
	*model
	wrong []string // contradictions
	short []string // branches that stop short, in any variant
	late  bool     // some variant ran out of time, or was not begun

	complete  bool // every branch of the model as it stands ends for a reason of its own
	untrusted bool // it has points that are not trusted
	events    int  // its bifurcations
	verdicts  [3]int
	took      time.Duration
}

// write stores the variant's study in a folder, and returns its path.
func (v variant) write(folder string) (string, error) {
	path := filepath.Join(folder, fmt.Sprintf("%d-%s.toml", v.number, v.name))
	return path, os.WriteFile(path, []byte(v.study()), 0o644)
}

// compute runs the variant as a study, in a file of the folder.
func (v variant) compute(ctx context.Context, folder string) (*diagram, error) {
	path, err := v.write(folder)
	if err != nil {
		return nil, err
	}
	s, err := study.Load(path)
	if err != nil { // the study is sound, so contin is at fault
		refusal, _, _ := strings.Cut(strings.TrimPrefix(err.Error(), path), "\n")
		return &diagram{variant: v, failures: []string{"refused at line" + strings.Replace(refusal, ":", " ", 1)}}, nil
	}
	return newDiagram(v, s.Run(ctx, study.Settings{Workers: 1}).Result()), nil
}

// examine computes the variants of a model, of which the first is the base, and checks them.
// Once ctx is done, it judges those that were finished.
func examine(ctx context.Context, all []variant, folder string) (finding, error) {
	f, begin := finding{model: all[0].model}, time.Now()
	var diagrams []*diagram
	for _, v := range all {
		d, err := v.compute(ctx, folder)
		if err != nil {
			return f, err
		}
		if f.late = ctx.Err() != nil; f.late {
			f.short = append(f.short, v.name+": out of time")
			break
		}
		if diagrams = append(diagrams, d); d.marks != nil {
			f.simulate(ctx, d)
			f.wrong = append(f.wrong, d.checkRoots()...)
		}
	}
	f.compare(diagrams)
	f.took = time.Since(begin)
	return f, nil
}

func (f *finding) simulate(ctx context.Context, d *diagram) {
	for _, e := range d.events {
		if e.stored.Type != "mark" {
			continue
		}
		v := d.simulateMark(ctx, e)
		if f.verdicts[v]++; v == refuted {
			f.wrong = append(f.wrong, fmt.Sprintf("%s has %d unstable in %s, but a simulation disagrees", e, e.unstable, d.name))
		}
	}
}

func (f *finding) compare(diagrams []*diagram) {
	for k, d := range diagrams {
		for _, failure := range d.failures {
			f.short = append(f.short, d.name+": "+failure)
		}
		if k == 0 {
			f.complete, f.events = d.failures == nil, len(d.events)
			f.untrusted = slices.ContainsFunc(slices.Concat(d.branches...), func(p point) bool { return !p.trusted })
		} else {
			f.wrong = append(f.wrong, compare(diagrams[0], d)...)
		}
		for _, other := range diagrams {
			if other != d {
				f.wrong = append(f.wrong, compareMarks(d, other)...)
			}
		}
	}
}
