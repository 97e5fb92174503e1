// Survey runs seeded random models from everyday families, and checks what needs no reference:
// that other ways to ask for a diagram give the same one, and that simulations bear out its stability.
// It is a tool for developers, which docs/survey.md describes.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// wantedShare is the percentage of models in which every branch must end for a reason of its own.
const wantedShare = 99

type options struct {
	models, family, variants, write string
	workers                         int
	limit                           time.Duration
	verbose                         bool
}

func main() {
	var o options
	flag.StringVar(&o.models, "models", "1-1440", "the `numbers` of the models, such as 1-60,75")
	flag.StringVar(&o.family, "family", "", "only this `family`, such as gene or forced")
	flag.StringVar(&o.variants, "variants", "order,units,wider,steps,forms", "the `variants` to compare with the base; order also has the simulations")
	flag.StringVar(&o.write, "write", "", "write the studies to this `folder`, and compute nothing")
	flag.IntVar(&o.workers, "workers", runtime.GOMAXPROCS(0), "the most models to compute at once")
	flag.DurationVar(&o.limit, "limit", 15*time.Second, "the time for one model, with its variants")
	flag.BoolVar(&o.verbose, "v", false, "list every model, and every fault")
	flag.Parse()
	total, err := survey(os.Stdout, o)
	switch {
	case err != nil:
		fmt.Fprintln(os.Stderr, "survey:", err)
		os.Exit(2)
	case total.wrong > 0 || total.share(total.complete) < wantedShare:
		os.Exit(1)
	}
}

// chosen returns the variants of each model that the options ask for.
func (o options) chosen() (all [][]variant, err error) {
	names := append(strings.FieldsFunc(o.variants, func(r rune) bool { return r == ',' }), "base")
	for _, name := range names {
		if name != formsGroup && !slices.ContainsFunc(variants(newModel(1)), func(v variant) bool { return v.name == name }) {
			return nil, fmt.Errorf("there is no variant %q", name)
		}
	}
	for part := range strings.SplitSeq(o.models, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.Atoi(from)
		last, errLast := strconv.Atoi(to)
		if errFirst != nil || errLast != nil || first < 1 {
			return nil, fmt.Errorf("%q is neither the number of a model nor a range of them", part)
		}
		for n := first; n <= last; n++ {
			if m := newModel(n); o.family == "" || o.family == m.family {
				all = append(all, slices.DeleteFunc(variants(m), func(v variant) bool { return !slices.Contains(names, v.group()) }))
			}
		}
	}
	if all == nil {
		return nil, errors.New("no model has such a number and family")
	}
	return all, nil
}

// survey prints each model that fails as it is found, and then the table.
func survey(w io.Writer, o options) (tally, error) {
	all, err := o.chosen()
	if err != nil {
		return tally{}, err
	}
	if o.write != "" {
		return tally{}, writeAll(slices.Concat(all...), o.write)
	}
	folder, err := os.MkdirTemp("", "contin-survey")
	if err != nil {
		return tally{}, err
	}
	var group errgroup.Group
	var mu sync.Mutex
	findings := make([]finding, len(all))
	group.SetLimit(max(1, o.workers))
	for k := range all {
		group.Go(func() (err error) {
			ctx, cancel := context.WithTimeout(context.Background(), o.limit)
			defer cancel()
			findings[k], err = examine(ctx, all[k], folder)
			mu.Lock()
			defer mu.Unlock()
			findings[k].print(w, o.verbose)
			return err
		})
	}
	if err := errors.Join(group.Wait(), os.RemoveAll(folder)); err != nil {
		return tally{}, err
	}
	return summarise(w, findings), nil
}

func writeAll(all []variant, folder string) error {
	err := os.MkdirAll(folder, 0o755)
	for k := 0; k < len(all) && err == nil; k++ {
		_, err = all[k].write(folder)
	}
	return err
}
