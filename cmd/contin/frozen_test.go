package main

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// frozen is a result that the first release wrote. It must never be changed or computed again.
const frozen = "../../testdata/version-1/result.json"

// lost returns the path of something in the JSON value was that is not in now, or "".
func lost(was, now any) string {
	switch was := was.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range was {
			if path := lost(value, object[key]); path != "" && key != "version" {
				return key + " " + path
			}
		}
	case []any:
		list, _ := now.([]any)
		if len(list) < len(was) {
			return "some items"
		}
		for i, value := range was {
			if path := lost(value, list[i]); path != "" {
				return path
			}
		}
	case float64: // what follows from the study, such as an eigenvalue, is computed again
		if x, ok := now.(float64); !ok || math.Abs(x-was) > 1e-14 {
			return "a number"
		}
	default:
		if was != now {
			return "a value"
		}
	}
	return ""
}

func TestVersion1OpensWholeAndGoesOn(t *testing.T) {
	dir := t.TempDir()
	grown := filepath.Join(dir, "grown.json")
	var messages strings.Builder
	contin := func(args ...string) {
		t.Helper()
		if exit := execute(t.Context(), args, nil, io.Discard, &messages); exit != done {
			t.Fatalf("%v: %v: %s", args, exit, &messages)
		}
	}
	contin("switch", frozen, "H2", "-o", grown)
	contin("switch", grown, "M1", "--vary", "mu=0.5:1")
	contin("plot", frozen, "-o", filepath.Join(dir, "picture.svg"))
	contin("export", frozen, "-o", filepath.Join(dir, "table.csv"))

	var was, now any
	if json.Unmarshal(readFile(t, frozen), &was) != nil || json.Unmarshal(readFile(t, grown), &now) != nil {
		t.Fatal("a result is not JSON")
	}
	if path := lost(was, now); path != "" {
		t.Errorf("it has lost %s", path)
	}
	// The wave that is born at mu0 is a circle of the radius √(mu - mu0).
	res, err := readResult(grown)
	if err != nil {
		t.Fatal(err)
	}
	if wave := res.Branches[3]; wave.Pattern.Wave == 0 || math.Abs(wave.Points[len(wave.Points)-1].Max.Values[0]-math.Sqrt(0.3+0.027086195)) > 1e-6 {
		t.Errorf("from H2 it has the pattern %v, and ends at %+v", wave.Pattern, wave.Points[len(wave.Points)-1].Max)
	}

	// So does its study.
	study := filepath.Join(dir, "study.toml")
	for path, text := range map[string]string{study: res.Study.Text, filepath.Join(dir, res.Study.Files[0].Name): res.Study.Files[0].Text} {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	contin("run", study, "-o", grown)
	checkSchemas(t, study, frozen)
}
