package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/spell"
)

// commands returns the commands of the prompt. Flags keep their values, so each line needs its own.
func (s *session) commands() *cobra.Command {
	root := &cobra.Command{Args: cobra.ArbitraryArgs, DisableFlagParsing: true}
	root.CompletionOptions.DisableDefaultCmd = true
	root.RunE = func(_ *cobra.Command, args []string) error {
		return fmt.Errorf("unknown command %q; %s", args[0], spell.Hint(args[0], commandNames(root)))
	}
	add := func(use, short string, least, most int, run func(context.Context, []string) error) *cobra.Command {
		cmd := &cobra.Command{Use: use, Short: short, Args: arguments(least, most), RunE: func(cmd *cobra.Command, args []string) error {
			return run(cmd.Context(), args)
		}}
		root.AddCommand(cmd)
		return cmd
	}
	onDiagram := func(run func(context.Context, []string) error) func(context.Context, []string) error {
		return func(ctx context.Context, args []string) error {
			if s.diagram == nil {
				return errors.New("nothing is open; start with: open STUDY, or open RESULT")
			}
			return run(ctx, args)
		}
	}
	view := s.console
	showing := onDiagram(func(_ context.Context, args []string) error { return show(view, s.diagram.Result(), args) })
	allFlag(add("list", "Print the branches, their events and the charts", 0, 0, showing), &view.all)
	allFlag(add("show [LABEL|NAME]", "Print one event with its spectrum, or one branch or chart", 0, 1, showing), &view.all)

	for _, g := range []growth{switching, curving} {
		var grow grower
		cmd := add(g.name+" LABEL", g.short, 1, 1, onDiagram(func(ctx context.Context, args []string) error {
			return s.grow(ctx, grow, g.name, args[0])
		}))
		cmd.Long, grow = g.long, g.flags(cmd)
	}

	var extension study.Extension
	cmd := add("extend BRANCH", "Follow a branch or a curve further", 1, 1, onDiagram(func(ctx context.Context, args []string) error {
		extension.Branch = args[0]
		return s.extend(ctx, extension)
	}))
	cmd.Long = `Compute a branch anew, over a wider range or with more steps. Its events keep their
labels. With no flag, finish a branch that was interrupted, or double the steps of
one that ran out of them.`
	varyFlag(cmd, &extension.Vary, "widen a range to `NAME=LOW:HIGH`")
	cmd.Flags().IntVar(&extension.Steps, "steps", 0, "take up to `N` steps each way from the start")

	var picture *plotting
	cmd = add("plot FILE", plotShort, 1, 1, onDiagram(func(_ context.Context, args []string) error {
		if err := picture.check(args[0], append([]string{s.source, s.output}, s.inputs...)); err != nil {
			return err
		}
		return picture.drawDiagram(s.console, s.diagram, args[0])
	}))
	cmd.Long, picture = plotLong, plotFlags(cmd)

	add("undo", "Take back the latest switch, curve or extend", 0, 0, func(context.Context, []string) error { return s.undo() })
	add("save [FILE]", "Write the result, by default where it was last read or written", 0, 1,
		onDiagram(func(_ context.Context, args []string) error { return s.save(args) }))
	add("study [FILE]", "Print a study that gives all this, or write it to a new file", 0, 1,
		onDiagram(func(_ context.Context, args []string) error { return s.study(args) }))
	add("open STUDY|RESULT", "Compute a study or read a result, in place of what is open", 1, 1,
		func(ctx context.Context, args []string) error { return s.open(ctx, args[0]) })
	add("quit", "Leave; Ctrl-D does too", 0, 0, func(ctx context.Context, _ []string) (err error) {
		if s.over, err = s.release(ctx); s.over {
			s.work = work{}
		}
		return err
	}).Aliases = []string{"exit"}
	root.SetHelpCommand(add("help [COMMAND]", "List the commands, or explain one", 0, 1,
		func(_ context.Context, args []string) error { return s.help(root, args) }))
	root.SetHelpFunc(func(cmd *cobra.Command, _ []string) { s.explain(cmd) })
	return root
}

func commandNames(root *cobra.Command) []string {
	var names []string
	for _, cmd := range root.Commands() {
		names = append(names, cmd.Name())
	}
	return names
}

func (s *session) help(root *cobra.Command, args []string) error {
	t := table{{"command", "what it does"}}
	for _, cmd := range root.Commands() {
		if len(args) > 0 && args[0] == cmd.Name() {
			s.explain(cmd)
			return nil
		}
		t = append(t, []string{cmd.Use, cmd.Short})
	}
	if len(args) > 0 {
		return root.RunE(root, args)
	}
	t.write(s.out)
	fmt.Fprintln(s.out, "\nTab completes, and the arrow keys recall. Ctrl-C stops a running branch and keeps its points.")
	return nil
}

func (s *session) explain(cmd *cobra.Command) {
	fmt.Fprintf(s.out, "usage: %s\n\n%s\n", strings.TrimSpace(cmd.UseLine()), cmp.Or(cmd.Long, cmd.Short))
	if flags := cmd.Flags().FlagUsages(); flags != "" {
		fmt.Fprint(s.out, "\n", flags)
	}
}

func (s *session) grow(ctx context.Context, grow grower, command, label string) error {
	ctx, stop := s.watch(ctx)
	defer stop()
	next, name, err := grow.at(ctx, s.console, s.diagram, label)
	if err != nil || next == s.diagram {
		return err
	}
	return s.advance(next, command+" "+label, name)
}

func (s *session) extend(ctx context.Context, x study.Extension) error {
	ctx, stop := s.watch(ctx)
	defer stop()
	m := newMeter(s.console)
	next, err := s.diagram.Extend(ctx, m.settings(), x)
	m.clear()
	if err != nil {
		return err
	}
	return s.advance(next, "extend "+x.Branch, x.Branch)
}

// advance takes up the diagram that a command gave, and reports on the branch that it computed.
func (s *session) advance(next *study.Diagram, command, branch string) error {
	s.steps, s.diagram = append(s.steps, step{command, s.diagram}), next
	return report(s.console, only(next.Result(), branch)).orNil()
}

func (s *session) undo() error {
	if len(s.steps) == 0 {
		return errors.New("there is nothing to undo")
	}
	last := s.steps[len(s.steps)-1]
	s.steps, s.diagram = s.steps[:len(s.steps)-1], last.before
	fmt.Fprintln(s.err, "undid", last.command)
	return nil
}

func (s *session) study(args []string) error {
	if len(args) == 0 {
		fmt.Fprint(s.out, s.diagram.Study())
		return nil
	}
	if err := create(args[0], []byte(s.diagram.Study())); err != nil {
		return err
	}
	fmt.Fprintln(s.err, "wrote", args[0])
	return nil
}
