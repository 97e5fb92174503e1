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
)

// exportTable is a table that export can write.
type exportTable struct {
	name string
	of   func(*result.Result) tidy.Table
}

// exportTables lists the tables. The default is the first that has rows.
func exportTables() []exportTable {
	return []exportTable{
		{"points", func(r *result.Result) tidy.Table { return tidy.Points(r.AllBranches()) }},
		{"events", func(r *result.Result) tidy.Table { return tidy.Events(r.AllBranches()) }},
		{"profile", func(r *result.Result) tidy.Table { return tidy.Profiles(r.AllBranches()) }},
		{"spectrum", func(r *result.Result) tidy.Table { return tidy.Spectra(r.AllBranches()) }},
		{"simulation", func(r *result.Result) tidy.Table { return tidy.Simulations(r.Simulations) }},
	}
}

func exportCommand(c console) *cobra.Command {
	var output, table string
	cmd := &cobra.Command{
		Use:   "export RESULT -o FILE.csv",
		Short: "Write a table of a result as CSV",
		Args:  arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !strings.EqualFold(filepath.Ext(output), ".csv") {
				return usageError(cmd, errors.New("give the name of a .csv file with -o"))
			}
			d, err := restore(args[0])
			if err != nil {
				return err
			}
			if err := checkOutput(output, args); err != nil {
				return err
			}
			tables := exportTables()
			i := slices.IndexFunc(tables, func(t exportTable) bool { return t.name == table })
			if i < 0 {
				return fmt.Errorf("unknown table %q", table)
			}
			if err := atomicfile.Write(output, tables[i].of(d.Result()).Write); err != nil {
				return err
			}
			fmt.Fprintln(c.err, "wrote", output)
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`")
	cmd.Flags().StringVar(&table, "table", "points", "the `TABLE`")
	return cmd
}
