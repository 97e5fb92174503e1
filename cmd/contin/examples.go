package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/configs"
	"github.com/contin-dde/contin/internal/spell"
)

const studyExt = ".toml"

func exampleNames() []string {
	names, _ := fs.Glob(configs.Studies, "*"+studyExt) // only a bad pattern fails
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], studyExt)
	}
	slices.Sort(names)
	return names
}

func examplesCommand(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "examples",
		Short: "List the example studies",
		Args:  arguments(0, 0),
		RunE: func(*cobra.Command, []string) error {
			t := table{{"name", "title"}}
			for _, name := range exampleNames() {
				var example struct{ Title string }
				if _, err := toml.DecodeFS(configs.Studies, name+studyExt, &example); err != nil {
					return err
				}
				t = append(t, []string{name, example.Title})
			}
			t.write(c.out)
			fmt.Fprintln(c.out, "\n\"contin init NAME\" writes one to a file.")
			return nil
		},
	}
}

func initCommand(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "init NAME [FILE]",
		Short: "Write an example study to a new file, by default NAME.toml",
		Args:  arguments(1, 2),
		RunE: func(_ *cobra.Command, args []string) error {
			name := strings.TrimSuffix(args[0], studyExt)
			data, err := configs.Studies.ReadFile(name + studyExt)
			if err != nil {
				return fmt.Errorf("unknown example %q; %s", name, spell.Hint(name, exampleNames()))
			}
			path := name + studyExt
			if len(args) > 1 {
				path = args[1]
			}
			if err := create(path, data); err != nil {
				return err
			}
			fmt.Fprintf(c.out, "wrote %s; compute it with: contin run %s\n", path, path)
			return nil
		},
	}
}

// create writes a file that does not exist yet.
func create(path string, data []byte) error { return createFrom(path, bytes.NewReader(data)) }

func createFrom(path string, contents io.Reader) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists; give the file another name", path)
	}
	if err != nil {
		return err
	}
	_, err = io.Copy(f, contents)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
