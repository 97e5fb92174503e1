package study

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/schema"
	"github.com/contin-dde/contin/models"
)

// definition is the part of a JSON Schema that the reader also knows.
type definition struct {
	Properties       map[string]definition
	Enum             []string
	Minimum, Maximum float64
	Defs             map[string]definition `json:"$defs"`
}

func studySchema(t *testing.T) (root definition) {
	t.Helper()
	if err := json.Unmarshal([]byte(schema.Study), &root); err != nil {
		t.Fatal(err)
	}
	return root
}

func sortedWords(words []string) string {
	return strings.Join(slices.Sorted(slices.Values(words)), " ")
}

// declaredSections returns the keys of each section. It reads them from the source, so that a new section cannot be overlooked.
func declaredSections(t *testing.T) (keysOf []string) {
	t.Helper()
	top, _ := sections()
	keysOf = []string{sortedWords(top.Keys)}
	shared, _ := filepath.Glob("internal/*/*.go")
	ofJobs, _ := filepath.Glob("internal/job/*/*.go")
	for _, path := range slices.Concat(shared, ofJobs) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for n := range ast.Preorder(file) {
			literal, ok := n.(*ast.CompositeLit)
			if !ok {
				continue
			}
			if name, ok := literal.Type.(*ast.SelectorExpr); !ok || name.Sel.Name != "Section" || len(literal.Elts) == 0 {
				continue
			}
			var keys []string
			for m := range ast.Preorder(literal.Elts[1]) {
				if key, ok := m.(*ast.BasicLit); ok {
					keys = append(keys, strings.Trim(key.Value, `"`))
				}
			}
			keysOf = append(keysOf, sortedWords(keys))
		}
	}
	return keysOf
}

func TestSchemaHasTheKeysOfEverySection(t *testing.T) {
	root := studySchema(t)
	var tables []string
	for _, d := range append(slices.Collect(maps.Values(root.Defs)), root) {
		if d.Properties != nil {
			tables = append(tables, sortedWords(slices.Collect(maps.Keys(d.Properties))))
		}
	}
	if diff := cmp.Diff(declaredSections(t), tables, cmpopts.SortSlices(strings.Compare)); diff != "" {
		t.Errorf("internal/schema/study.json (+) is not as the sections (-):\n%s", diff)
	}
}

func TestSchemaHasTheChoicesAndBounds(t *testing.T) {
	var builtins []string
	for _, m := range models.Catalogue() {
		builtins = append(builtins, m.Name)
	}
	defs := studySchema(t).Defs
	for name, want := range map[string]definition{
		"model.builtin":    {Enum: builtins},
		"network.topology": {Enum: slices.Collect(maps.Keys(tables.TopologyKeys))},
		"branch.kind":      {Enum: plan.KindNames()},
		"event.type":       {Enum: plan.EventNames()},
		"mesh.intervals":   {Minimum: collocation.MinIntervals, Maximum: collocation.MaxIntervals},
		"mesh.degree":      {Minimum: collocation.MinDegree, Maximum: collocation.MaxDegree},
		"mesh.tolerance":   {Minimum: collocation.MinTolerance, Maximum: collocation.MaxTolerance},
		"steps.count":      {Minimum: 1, Maximum: plan.MaxStepCount},
	} {
		table, key, _ := strings.Cut(name, ".")
		if diff := cmp.Diff(want, defs[table].Properties[key], cmpopts.SortSlices(strings.Compare)); diff != "" {
			t.Errorf("%s in internal/schema/study.json (+) is not as in the reader (-):\n%s", name, diff)
		}
	}
}
