package main

import (
	"github.com/spf13/cobra"
)

// completeArguments tells a shell what each command's arguments are. The flags complete by themselves.
func completeArguments(root *cobra.Command) {
	files := func(extensions ...string) cobra.CompletionFunc {
		return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
	}
	// A result comes first, and then perhaps one of its labels or names.
	inResult := func(names bool) cobra.CompletionFunc {
		return func(cmd *cobra.Command, args []string, word string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return files("json")(cmd, args, word)
			}
			var words []string
			if res, err := readResult(args[0]); err == nil && len(args) == 1 {
				for _, b := range res.AllBranches() {
					for _, e := range b.Labelled() {
						words = append(words, cobra.CompletionWithDesc(e.Label, e.Type))
					}
				}
				if names {
					words = append(words, allNames(res)...)
				}
			}
			return words, cobra.ShellCompDirectiveNoFileComp
		}
	}
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "run", "check", "slurm":
			cmd.ValidArgsFunction = files("toml")
		case "session":
			cmd.ValidArgsFunction = files("toml", "json")
		case "plot", "export":
			cmd.ValidArgsFunction = files("json")
		case "show", "switch", "curve":
			cmd.ValidArgsFunction = inResult(cmd.Name() == "show")
		case "merge":
			cmd.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
		case "init":
			cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
				if len(args) > 0 {
					return nil, cobra.ShellCompDirectiveDefault
				}
				return exampleNames(), cobra.ShellCompDirectiveNoFileComp
			}
		}
	}
}
