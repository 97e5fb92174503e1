package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/internal/schema"
	"github.com/contin-dde/contin/internal/spell"
)

func schemaCommand(c console) *cobra.Command {
	schemas := map[string]string{"study": schema.Study, "result": schema.Result}
	names := slices.Sorted(maps.Keys(schemas))
	return &cobra.Command{
		Use:       "schema study|result",
		Short:     "Print the JSON Schema of a study or of a result",
		Args:      arguments(1, 1),
		ValidArgs: names,
		RunE: func(_ *cobra.Command, args []string) error {
			text, ok := schemas[args[0]]
			if !ok {
				return fmt.Errorf("unknown schema %q; %s", args[0], spell.Hint(args[0], names))
			}
			_, err := fmt.Fprint(c.out, text)
			return err
		},
	}
}
