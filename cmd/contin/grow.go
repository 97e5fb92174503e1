package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/study"
)

// growth is a command that adds a branch at a label, both to a file and at the prompt.
type growth struct {
	name, short, long, example string

	// flags declares the flags of cmd, and returns the function that acts on them.
	flags func(cmd *cobra.Command) grower
}

// grower returns d with one more branch, and the name of that; or d itself, if it has the branch.
type grower func(ctx context.Context, d *study.Diagram, settings study.Settings, label string) (*study.Diagram, string, error)

var switching = growth{
	name:  "switch",
	short: "Add the branch that is born at an event",
	long: `Add the branch that is born at a Hopf point, a period doubling, a pitchfork or a
transcritical point, or at a mark on a curve of them; or from any other mark, follow
the same solution in another parameter or pattern. Ctrl-C stops the branch and keeps
its points.`,
	example: "P1 --vary tau=0:5 --pattern clusters=16,17 --name split",
	flags: func(cmd *cobra.Command) grower {
		var request study.Switch
		switchFlags(cmd, &request)
		return func(ctx context.Context, d *study.Diagram, settings study.Settings, label string) (*study.Diagram, string, error) {
			request.Label = label
			return d.Switch(ctx, settings, request)
		}
	},
}

var curving = growth{
	name:  "curve",
	short: "Follow a bifurcation in two parameters",
	long: `Add the curve of bifurcations through an event or a labelled end, in two parameters.
With one --vary, the other range is the parent's. Ctrl-C stops the curve and keeps
its points.`,
	example: "H1 --vary tau=0:5 --vary kappa=0:1",
	flags: func(cmd *cobra.Command) grower {
		var request study.Curve
		curveFlags(cmd, &request)
		return func(ctx context.Context, d *study.Diagram, settings study.Settings, label string) (*study.Diagram, string, error) {
			request.Label = label
			return d.Curve(ctx, settings, request)
		}
	},
}

// command returns g as it acts on a file.
func (g growth) command(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:     g.name + " RESULT LABEL",
		Short:   g.short,
		Long:    g.long,
		Example: "  contin " + g.name + " result.json " + g.example,
		Args:    arguments(2, 2),
	}
	var output string
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to the file `OUT` (default: update RESULT)")
	grow := g.flags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		d, err := restore(args[0])
		if err != nil {
			return err
		}
		inPlace := !cmd.Flags().Changed("output")
		if inPlace {
			output = args[0]
		}
		if err := checkOutput(output, nil); err != nil {
			return err
		}
		ctx, stop := untilSignal(cmd.Context())
		defer stop()
		next, name, err := grow.at(ctx, c, d, args[1])
		if err != nil || next == d && inPlace {
			return err
		}
		res := next.Result()
		return deliver(c, res, only(res, name), output)
	}
	return cmd
}

// at grows d with a meter, and says so if d has the branch already.
func (grow grower) at(ctx context.Context, c console, d *study.Diagram, label string) (next *study.Diagram, name string, err error) {
	m := newMeter(c)
	next, name, err = grow(ctx, d, m.settings(), label)
	m.clear()
	if next == d {
		fmt.Fprintf(c.err, "the branch from %s is there already, as %q; nothing was added\n", label, name)
	}
	return next, name, err
}
