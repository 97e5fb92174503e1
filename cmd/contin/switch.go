package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/study"
)

const switchHelp = `Add the branch that is born at a Hopf point, a period doubling, a pitchfork or a
transcritical point; or from a mark, follow the same solution in another
parameter or pattern. Ctrl-C stops the branch and keeps its points.`

func switchCommand(c console) *cobra.Command {
	var (
		request study.Switch
		output  string
	)
	cmd := &cobra.Command{
		Use:     "switch RESULT LABEL",
		Short:   "Add to a result the branch that is born at an event",
		Long:    switchHelp,
		Example: "  contin switch result.json P1 --vary tau=0:5 --pattern clusters=16,17 --name split",
		Args:    arguments(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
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
			request.Label = args[1]
			next, name, err := switchAt(ctx, c, d, request)
			if err != nil || next == d && inPlace {
				return err
			}
			res := next.Result()
			return deliver(c, res, only(res, name), output)
		},
	}
	switchFlags(cmd, &request)
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to the file `OUT` (default: update RESULT)")
	return cmd
}

// switchAt switches with a meter, and says so if d has the branch already.
func switchAt(ctx context.Context, c console, d *study.Diagram, request study.Switch) (next *study.Diagram, name string, err error) {
	m := newMeter(c)
	next, name, err = d.Switch(ctx, m.settings(), request)
	m.clear()
	if next == d {
		fmt.Fprintf(c.err, "the branch from %s is there already, as %q; nothing was added\n", request.Label, name)
	}
	return next, name, err
}
