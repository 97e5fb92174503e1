package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/spell"
)

func showCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show RESULT [LABEL|NAME]",
		Short: "Print a result, one of its branches or charts, or one event with its spectrum",
		Args:  arguments(1, 2),
		RunE: func(_ *cobra.Command, args []string) error {
			d, err := restore(args[0])
			if err != nil {
				return err
			}
			return show(c, d.Result(), args[1:])
		},
	}
	allFlag(cmd, &c.all)
	return cmd
}

func allFlag(cmd *cobra.Command, all *bool) {
	cmd.Flags().BoolVar(all, "all", false, "list every branch, event and warning, where the summary is brief")
}

// readResult reads the result at path.
func readResult(path string) (*result.Result, error) {
	f, err := os.Open(path)
	var res *result.Result
	if err == nil {
		res, err = result.Read(f)
		_ = f.Close() // only read
	}
	switch pe, unreadable := errors.AsType[*fs.PathError](err); {
	case unreadable:
		return nil, fmt.Errorf("cannot read %s: %w", path, pe.Err)
	case err != nil && filepath.Ext(path) == studyExt:
		return nil, fmt.Errorf("%s is not a result; compute one with: contin run %s", path, path)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return res, nil
}

// restore reads the result at path, so as to go on from it.
func restore(path string) (*study.Diagram, error) {
	res, err := readResult(path)
	if err != nil {
		return nil, err
	}
	d, err := study.Restore(res)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return d, nil
}

// show prints all of res, or the event, branch or chart that the one argument names.
// What failed when res was computed is told, but is no failure of show.
func show(c console, res *result.Result, args []string) error {
	if len(args) == 0 {
		_ = report(c, res)
		return nil
	}
	b, e, err := res.Find(args[0])
	switch part, near := only(res, args[0]), spell.Nearest(args[0], allNames(res)); {
	case err == nil:
		showEvent(c.out, res, b, e)
	case len(part.Branches)+len(part.Charts)+len(part.Simulations) > 0:
		c.all = true
		_ = report(c, part)
	case near != "":
		return fmt.Errorf("no event, branch or chart is called %q; did you mean %q?", args[0], near)
	default:
		return err
	}
	return nil
}

// only returns the part of res that is the named branch, curve, chart or simulation.
func only(res *result.Result, name string) *result.Result {
	return &result.Result{
		Branches:    slices.DeleteFunc(res.AllBranches(), func(b result.Branch) bool { return b.Name != name }),
		Charts:      slices.DeleteFunc(slices.Clone(res.Charts), func(c result.Chart) bool { return c.Name != name }),
		Simulations: slices.DeleteFunc(slices.Clone(res.Simulations), func(s result.Simulation) bool { return s.Name != name }),
	}
}

// allNames returns those of the branches, then of the charts' curves, then of the charts and the simulations.
func allNames(res *result.Result) (names []string) {
	for _, b := range res.AllBranches() {
		names = append(names, b.Name)
	}
	for _, c := range res.Charts {
		names = append(names, c.Name)
	}
	for _, s := range res.Simulations {
		names = append(names, s.Name)
	}
	return names
}

func showEvent(w io.Writer, res *result.Result, b result.Branch, e result.Event) {
	where := "on"
	if isEnd(b, e) {
		where = "at an end of"
	}
	if isCurve(b) {
		fmt.Fprintf(w, "%s: %s %s the %s curve %s\n", e.Label, e.Type, where, b.Kind, b.Name)
	} else {
		fmt.Fprintf(w, "%s: %s %s branch %s\n", e.Label, e.Type, where, b.Name)
	}
	row := func(heading, text string) {
		if text != "" {
			fmt.Fprintf(w, "%-12s%s\n", heading, text)
		}
	}
	row("pattern", patternText(b.Pattern))
	row("parameters", equations(e.Parameters))
	if e.Error > 0 {
		row("error", fmt.Sprintf("%.0e in %s", e.Error, strings.Join(b.Vary, " and ")))
	}
	row("state", equations(e.State))
	if e.Frequency != nil {
		row("frequency", number(*e.Frequency))
	}
	for _, field := range []struct {
		heading string
		value   float64
	}{{"period", e.Period}, {"omega", e.Omega}, {"essential", e.EssentialRadius}} {
		if field.value > 0 {
			row(field.heading, number(field.value))
		}
	}
	row("winding", equations(e.Winding))
	row("min", equations(e.Min))
	row("max", equations(e.Max))
	if e.Critical != nil {
		row("critical", complexText(*e.Critical)+repeats(e.Repeated))
	}
	if e.Along != nil && e.Critical != nil && *e.Along != *e.Critical {
		row("along", complexText(*e.Along))
	}
	if turns(e.Point) {
		row("angle", number(*e.Angle))
	}
	if e.L1 != nil {
		row("l1", number(*e.L1)+", "+cmp.Or(e.Criticality, "of unknown sign"))
	}
	if e.Slope != 0 {
		row("slope", fmt.Sprintf("%.6g in %s", e.Slope, b.Vary[0]))
	}
	if e.Wave != nil {
		row("wave", strconv.Itoa(*e.Wave))
	}
	row("mode", modeText(e.Mode))
	for _, c := range e.Breaks {
		if c >= 1 && c <= len(b.Pattern.Partition) {
			row("breaks", fmt.Sprintf("cluster %d: nodes %s", c, numbersText(b.Pattern.Partition[c-1])))
		}
	}
	if trusted(b.Points[e.Index]) {
		row("unstable", unstableText(b, e))
	} else {
		row("unstable", "not known: the spectrum here is not trusted")
	}
	var children []string
	for _, child := range res.Branches {
		if child.Parent.Label == e.Label {
			children = append(children, child.Name)
		}
	}
	row("starts", strings.Join(children, ", "))
	noteTori(w, []result.Event{e})
	for _, s := range e.Spectrum {
		showSpectrum(w, s, e.Period > 0)
	}
}

func showSpectrum(w io.Writer, s result.Spectrum, orbit bool) {
	fmt.Fprintln(w)
	if s.Mode.Name != "" {
		fmt.Fprintf(w, "%s:\n", modeText(s.Mode))
	}
	t := table{{"root", "modulus"}}
	for _, z := range s.Values {
		modulus := ""
		if orbit {
			t[0][0], modulus = "multiplier", number(math.Hypot(z[0], z[1]))
		}
		t = append(t, []string{complexText(z), modulus})
	}
	t.write(w)
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

func complexText(z result.Complex) string {
	if z[1] == 0 {
		return fmt.Sprintf("%.8g", z[0])
	}
	return fmt.Sprintf("%.8g%+.8gi", z[0], z[1])
}

func equations(n result.Named[float64]) string {
	words := make([]string, len(n.Names))
	for i, name := range n.Names {
		words[i] = name + " = " + number(n.Values[i])
	}
	return strings.Join(words, ", ")
}
