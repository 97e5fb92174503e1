package contin_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/contin-dde/contin/"

// layers lists the folders, each with all below it that is not listed itself. A package may import
// only its own layer and later ones. Folders on one line know nothing of each other.
var layers = [][]string{
	{"cmd"},
	{"branches/study", "branches/plot"},
	{
		"branches/study/internal/job/branch", "branches/study/internal/job/chart", "branches/study/internal/job/phase",
		"branches/study/internal/job/pulse", "branches/study/internal/job/simulation",
	},
	{"branches/study/internal/job"},
	{"branches/study/internal/convert"},
	{"branches/study/internal/diagram", "branches/study/internal/tables"},
	{"branches/study/internal/plan", "branches/study/internal/source", "branches/study/internal/schedule", "branches/study/internal/decimal"},
	{"branches", "branches/result"},
	{"branches/internal/chart", "branches/internal/master"},
	{"branches/internal/switching"},
	{"branches/internal/kinds"},
	{"branches/internal/curve"},
	{"branches/internal/orbit"},
	{"branches/internal/equilibrium"},
	{"branches/internal/fork"},
	{"branches/internal/track"},
	{"branches/internal/branch"},
	{"branches/internal/logarithm"},
	{"bifurcation"},
	{"collocation"},
	{"continuation", "models"},
	{"internal"},
	{"configs"},
}

// layerOf returns the listed folder that holds a package, and its line; or -1.
// An internal package of branches or of its study must be listed itself.
func layerOf(dir string) (folder string, line int) {
	listedItself := strings.HasPrefix(dir, "branches/internal/") || strings.HasPrefix(dir, "branches/study/internal/")
	for ; dir != "."; dir = path.Dir(dir) {
		if line := slices.IndexFunc(layers, func(folders []string) bool { return slices.Contains(folders, dir) }); line >= 0 || listedItself {
			return dir, line
		}
	}
	return "", -1
}

func TestImportsPointDown(t *testing.T) {
	seen := 0
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case d.IsDir() && (name == "build" || name == "docs" || name != "." && strings.HasPrefix(d.Name(), ".")):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		from, line := layerOf(path.Dir(name))
		if line < 0 {
			t.Errorf("%s is in none of the layers", name)
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			target, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if !ours {
				continue
			}
			seen++
			if to, targetLine := layerOf(target); to != from && targetLine <= line {
				t.Errorf("%s imports %s, which is not below it", name, target)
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
