package main

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

func parseJSON(t *testing.T, text string) any {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func parseTOML(t *testing.T, text string) any {
	t.Helper()
	var value map[string]any
	if _, err := toml.Decode(text, &value); err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return parseJSON(t, string(data))
}

// printedSchema returns what "contin schema NAME" prints.
func printedSchema(t *testing.T, name string) any {
	t.Helper()
	var out, messages strings.Builder
	c := console{out: &out, err: &messages}
	if exit := dispatch(t.Context(), c, schemaCommand(c), []string{name}, "contin:"); exit != done {
		t.Fatalf("%v: %s", exit, &messages)
	}
	return parseJSON(t, out.String())
}

// compileSchema also checks a schema against that of its draft.
func compileSchema(t *testing.T, document any) *jsonschema.Schema {
	t.Helper()
	const name = "urn:contin:schema"
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource(name, document); err != nil {
		t.Fatal(err)
	}
	compiled, err := compiler.Compile(name)
	if err != nil {
		t.Fatal(err)
	}
	return compiled
}

// closed makes a schema refuse the fields that it does not name. A definition
// is closed where it is used, since another may extend it.
func closed(document any) any {
	s := document.(map[string]any)
	if items, ok := s["items"]; ok {
		closed(items)
	}
	properties, _ := s["properties"].(map[string]any)
	for _, property := range properties {
		closed(property)
	}
	definitions, _ := s["$defs"].(map[string]any)
	for _, definition := range definitions {
		delete(closed(definition).(map[string]any), "unevaluatedProperties")
	}
	s["unevaluatedProperties"] = false
	return s
}

// checkSchemas checks that a study and its result are valid, and that the schema names every field of the result.
func checkSchemas(t *testing.T, studyPath, resultPath string) {
	t.Helper()
	if err := compileSchema(t, printedSchema(t, "study")).Validate(parseTOML(t, string(readFile(t, studyPath)))); err != nil {
		t.Errorf("%s: %v", studyPath, err)
	}
	if err := compileSchema(t, closed(printedSchema(t, "result"))).Validate(parseJSON(t, string(readFile(t, resultPath)))); err != nil {
		t.Errorf("the result of %s: %.2000v", studyPath, err)
	}
}

func TestStudiesFitTheSchema(t *testing.T) {
	examples, _ := filepath.Glob("../../configs/*.toml")
	references, _ := filepath.Glob("../../testdata/*/*.toml")
	if len(examples) == 0 || len(references) == 0 {
		t.Fatal("there are no studies")
	}
	studies := compileSchema(t, printedSchema(t, "study"))
	for _, path := range append(examples, references...) {
		err := studies.Validate(parseTOML(t, string(readFile(t, path))))
		// Some of the references are bad on purpose.
		if err != nil && execute(t.Context(), []string{"check", path}, nil, io.Discard, io.Discard) == done {
			t.Errorf("%s: %v", path, err)
		}
	}
}

const smallStudy = `model.equations = "x' = -a*x(t - 1)"
parameters.a = "1/2"
[[branch]]
name = "rest"
kind = "equilibrium"
vary.a = [0.5, 2]
start.x = 0
`

func TestStudySchemaTellsGoodFromBad(t *testing.T) {
	studies := compileSchema(t, printedSchema(t, "study"))
	for _, c := range []struct {
		old, new string
		valid    bool
	}{
		{"", `sweep.a = [1, "pi"]` + "\n", true},
		{"", "sweep.a = { from = 0, to = 1, count = 3 }\n", true},
		{"", "sweep.a = []\n", false},
		{"", "sweep.a = { from = 0, to = 1 }\n", false},
		{"", "model.builtin = \"ikeda\"\n", false},
		{"", "network.topology = \"ring\"\n", false},
		{"", "pulse = { current = 4, strength = -1, delay = 0.1 }\n", false},
		{"", "simulation = [{ name = \"run\", time = 1 }]\n", false},
		{"model.equations", "title", false},
		{`"1/2"`, "true", false},
		{"[[branch]]", "[branch]", false},
		{"equilibrium", "steady", false},
		{"[0.5, 2]", "[0.5]", false},
		{"start.x", "begin.x", false},
		{"start.x = 0", `from = "H1"`, true},
		{"start.x = 0", `from.branch = "rest"`, false},
		{"start.x", "steps.max = 0\nstart.x", false},
	} {
		if err := studies.Validate(parseTOML(t, strings.Replace(smallStudy, c.old, c.new, 1))); (err == nil) != c.valid {
			t.Errorf("%q for %q: got %v", c.new, c.old, err)
		}
	}
}

func TestResultSchemaTellsGoodFromBad(t *testing.T) {
	dir := t.TempDir()
	study, output := filepath.Join(dir, "s.toml"), filepath.Join(dir, "r.json")
	if err := os.WriteFile(study, []byte(smallStudy), 0o600); err != nil {
		t.Fatal(err)
	}
	if exit := execute(t.Context(), []string{"run", study, "-o", output}, nil, io.Discard, io.Discard); exit != done {
		t.Fatal(exit)
	}
	checkSchemas(t, study, output)

	spoilt := func(old, by string) any {
		return parseJSON(t, strings.Replace(string(readFile(t, output)), old, by, 1))
	}
	results := compileSchema(t, printedSchema(t, "result"))
	for old, by := range map[string]string{`"version": 1`: `"version": 2`, `"unstable":0`: `"unstable":0.5`, `"label"`: `"name"`} {
		if results.Validate(spoilt(old, by)) == nil {
			t.Errorf("%s is valid in place of %s", by, old)
		}
	}
	later := spoilt(`"label"`, `"novelty":1,"label"`)
	if err := results.Validate(later); err != nil {
		t.Errorf("a field cannot be added: %v", err)
	}
	if compileSchema(t, closed(printedSchema(t, "result"))).Validate(later) == nil {
		t.Error("the closed schema allows an unknown field")
	}
}

func TestUnknownSchema(t *testing.T) {
	var messages strings.Builder
	c := console{out: io.Discard, err: &messages}
	if exit := dispatch(t.Context(), c, schemaCommand(c), []string{"results"}, "contin:"); exit != badInput || !strings.Contains(messages.String(), `"result"?`) {
		t.Errorf("%v: %s", exit, &messages)
	}
}
