package contin_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/contin-dde/contin/"

// layers lists the top-level folders. Each may import only those after it.
var layers = []string{"cmd", "branches", "bifurcation", "collocation", "continuation", "models", "internal", "configs"}

func layerOf(path string) string {
	top, _, _ := strings.Cut(path, "/")
	return top
}

func TestImportsPointDown(t *testing.T) {
	seen := 0
	err := fs.WalkDir(os.DirFS("."), ".", func(path string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case d.IsDir() && (path == "build" || path == "docs" || path != "." && strings.HasPrefix(d.Name(), ".")):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		from := layerOf(path)
		if !slices.Contains(layers, from) {
			t.Errorf("%s is in none of the layers %v", path, layers)
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			target, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if !ours {
				continue
			}
			seen++
			to := layerOf(target)
			if slices.Index(layers, to) < slices.Index(layers, from) {
				t.Errorf("%s imports %s, which is above it", path, target)
			}
			if from == "continuation" && to == "models" {
				t.Errorf("%s imports %s, but continuation must know nothing of delays", path, target)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if seen == 0 {
		t.Errorf("no file imports a package of %s", module)
	}
}
