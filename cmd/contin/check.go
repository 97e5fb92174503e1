package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/study"
)

func checkCommand(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "check STUDY",
		Short: "Validate a study and say what it asks for, without computing",
		Args:  arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			s, err := load(c, args[0])
			if err == nil {
				err = checkMemory(s)
			}
			if err != nil {
				return err
			}
			fmt.Fprintf(c.out, "%v\n%s is valid\n", s, args[0])
			return nil
		},
	}
}

// load reads a study and shows its warnings.
func load(c console, path string) (*study.Study, error) {
	s, err := study.Load(path)
	if err != nil {
		if isResult(path) {
			err = fmt.Errorf("%s is a result; give the study, which is a TOML file", path)
		}
		return nil, err
	}
	for _, w := range s.Warnings() {
		fmt.Fprintln(c.err, "warning:", w)
	}
	return s, nil
}
