package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/cmd/contin/internal/tidy"
	"github.com/contin-dde/contin/internal/atomicfile"
	"github.com/contin-dde/contin/internal/spell"
)

func exportCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export RESULT -o FILE.csv",
		Short: "Write a table of a result as CSV",
		Long: `Write one table of a result as CSV, with a row for each observation and a column for
each quantity. The default is the first of these that has rows:

  of branches and curves  points, profile, spectrum, events
  of simulations          simulation
  of [phase]              waves, interaction, cycle, frequencies
  of [pulse]              spikes, rates, potentials, eigenvalues
  of master = true        master, exponents`,
		Example: `  contin export result.json -o points.csv
  contin export result.json -o events.csv --table events --branch spiking
  contin export result.json -o orbit.csv --at M1`,
		Args: arguments(1, 1),
	}
	var (
		output string
		x      exporting
	)
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`")
	cmd.Flags().StringVar(&x.table, "table", "", "write the table `NAME`")
	cmd.Flags().StringArrayVar(&x.names, "branch", nil, "keep only the branch, chart or simulation `NAME`, or phase or pulse; may be repeated")
	cmd.Flags().StringVar(&x.label, "at", "", "keep only the event `LABEL`, with its profile and its spectrum")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		// Other extensions are left free for other formats. A pipe or a device has none.
		if ext := filepath.Ext(output); output == "" || ext != "" && !strings.EqualFold(ext, ".csv") {
			return usageError(cmd, errors.New("name a CSV file with -o, as in -o points.csv"))
		}
		d, err := restore(args[0])
		if err != nil {
			return err
		}
		res, inputs := d.Result(), []string{args[0]}
		for _, f := range res.Study.Files { // a network is often a CSV file too
			inputs = append(inputs, f.Name, filepath.Join(filepath.Dir(args[0]), f.Name))
		}
		if err := checkFile("table", output, inputs); err != nil {
			return err
		}
		t, err := x.choose(res)
		if err != nil {
			return err
		}
		if err := atomicfile.Write(output, t.rows.Write); err != nil {
			fmt.Fprintln(c.err, "contin:", err)
			return failed
		}
		fmt.Fprintf(c.err, "wrote the table %q to %s\n", t.name, output)
		return nil
	}
	return cmd
}

// exporting is what the flags ask of a table.
type exporting struct {
	table, label string
	names        []string
}

type namedTable struct {
	name string
	rows tidy.Table
}

// tablesOf lists every table, in the order in which they serve as the default.
func tablesOf(res *result.Result) []namedTable {
	all := res.AllBranches()
	return []namedTable{
		{"points", tidy.Points(all)},
		{"profile", tidy.Profiles(all)},
		{"spectrum", tidy.Spectra(all)},
		{"events", tidy.Events(all)},
		{"simulation", tidy.Simulations(res.Simulations)},
		{"settled", tidy.Settled(res.Simulations)},
		{"waves", tidy.Waves(res.Phase)},
		{"interaction", tidy.Interaction(res.Phase)},
		{"cycle", tidy.Cycle(res.Phase)},
		{"frequencies", tidy.Frequencies(res.Phase)},
		{"spikes", tidy.Spikes(res.Pulse)},
		{"rates", tidy.Rates(res.Pulse)},
		{"potentials", tidy.Potentials(res.Pulse)},
		{"eigenvalues", tidy.Eigenvalues(res.Pulse)},
		{"master", tidy.Masters(all)},
		{"exponents", tidy.Exponents(all)},
	}
}

// choose returns the table that x asks for, which has rows.
func (x exporting) choose(res *result.Result) (_ namedTable, err error) {
	subject := "the result"
	if len(x.names) > 0 {
		subject = "the choice of --branch"
		if res, err = keepNamed(res, x.names); err != nil {
			return namedTable{}, err
		}
	}
	if x.label != "" {
		subject = x.label
		if res, err = keepLabelled(res, x.label); err != nil {
			return namedTable{}, err
		}
	}
	var known, filled []string
	for _, t := range tablesOf(res) {
		if known = append(known, t.name); t.rows.Empty() {
			continue
		}
		if filled = append(filled, t.name); x.table == "" || x.table == t.name {
			return t, nil
		}
	}
	switch {
	case x.table != "" && !slices.Contains(known, x.table):
		return namedTable{}, fmt.Errorf("unknown table %q; choose from %s", x.table, strings.Join(known, ", "))
	case len(filled) == 0:
		return namedTable{}, fmt.Errorf("%s has nothing to export", subject)
	}
	return namedTable{}, fmt.Errorf("%s has nothing to export as %q; it has %s", subject, x.table, strings.Join(filled, ", "))
}

// keepNamed returns the parts of res that have the names. A chart stands for its curves.
func keepNamed(res *result.Result, names []string) (*result.Result, error) {
	var (
		part  result.Result
		known []string
	)
	asked := func(name string) bool {
		known = append(known, name)
		return slices.Contains(names, name)
	}
	for _, b := range res.Branches {
		if asked(b.Name) {
			part.Branches = append(part.Branches, b)
		}
	}
	for _, c := range res.Charts {
		whole := asked(c.Name)
		for _, b := range c.Curves {
			if asked(b.Name) || whole {
				part.Branches = append(part.Branches, b)
			}
		}
	}
	for _, s := range res.Simulations {
		if asked(s.Name) {
			part.Simulations = append(part.Simulations, s)
		}
	}
	if res.Phase != nil && asked("phase") {
		part.Phase = res.Phase
	}
	if res.Pulse != nil && asked("pulse") {
		part.Pulse = res.Pulse
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("no branch, chart or simulation is called %q; %s", name, spell.Hint(name, known))
		}
	}
	return &part, nil
}

// keepLabelled returns a result whose one branch has no points, and only the event or the end with the label.
func keepLabelled(res *result.Result, label string) (*result.Result, error) {
	b, _, err := res.Find(label)
	b.Points = nil
	b.Events = slices.DeleteFunc(slices.Clone(b.Events), func(e result.Event) bool { return e.Label != label })
	for i, end := range b.Ends {
		if end.Solution != nil && end.Solution.Label != label {
			b.Ends[i].Solution = nil
		}
	}
	return &result.Result{Branches: []result.Branch{b}}, err
}
