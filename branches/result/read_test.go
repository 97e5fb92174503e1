package result_test

import (
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"github.com/contin-dde/contin/branches/result"
)

const head = `{"format":"contin-result","version":1,`

func checkRefusal(t *testing.T, text, want string) {
	t.Helper()
	if _, err := result.Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%d bytes that end in %q: got %v, want %q", len(text), text[max(0, len(text)-30):], err, want)
	}
}

func TestEveryCutIsTold(t *testing.T) {
	for n := 1; n < len(strings.TrimSpace(sampleText)); n++ {
		for _, tail := range []string{"", "\r\n", "\x00\x00\x00"} {
			checkRefusal(t, sampleText[:n]+tail, "cut short")
		}
	}
}

func TestReadTellsWhatAFileIs(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "the file is empty",
		"\x89PNG\r\n":                   "not a contin result",
		"[1, 2":                         "not a contin result",
		`{"cells": [`:                   "not a contin result",
		`{"format": 3, "version": "1"}`: "not a contin result",
		head + `"title":"a"}}`:          "damaged: line 1",
		head + "\n\n<<<<<<<\n}":         "damaged: line 3",
		head + `"title":[]}`:            "damaged",

		`{"branches":{},"format":"contin-result","version":2}`:      "version 2",
		head + `"charts":[{"parameters":{"a":"1"}}]}`:               `"a"`,
		head + `"charts":[{"bounds":{"a":[1,{"b":2}]}}]}`:           `"a"`,
		head + `"branches":[` + strings.Repeat("{},", 1e6) + "{}]}": "limit",
	} {
		checkRefusal(t, text, want)
	}
}

// endless repeats one byte.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestReadEnds(t *testing.T) {
	for want, r := range map[string]io.Reader{
		"not a contin result": endless(0),
		"limit of 256 MB":     io.MultiReader(strings.NewReader(head), endless(' ')),
	} {
		if _, err := result.Read(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadAsOtherProgramsSaveIt(t *testing.T) {
	windows := strings.ReplaceAll(sampleText, "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	must(t, err)
	spaced := strings.NewReplacer(`{"τ":`, "{\n \"\\u03c4\" : ", "]},", "] },").Replace(sampleText)
	for _, text := range []string{"\ufeff" + windows, wide, spaced} {
		got, err := result.Read(strings.NewReader(text))
		must(t, err)
		if diff := cmp.Diff(sample(), got, cmpopts.EquateEmpty()); diff != "" {
			t.Error(diff)
		}
	}
}

// Whatever is read can be written, and is then read and written unchanged.
func FuzzRead(f *testing.F) {
	f.Add(sampleText)
	f.Add(head + `"simulations":[{"t":[0,1],"state":{"x":[1,2],"y\"":[3,4]},"drive":{"a":[0,1]}}],"phase":{"waves":[{"stable":[[0,1]]}]},"pulse":{"spikes":[[1],null]}}`)
	f.Fuzz(func(t *testing.T, text string) {
		res, err := result.Read(strings.NewReader(text))
		if err != nil {
			return
		}
		var first, second strings.Builder
		must(t, res.Write(&first))
		res, err = result.Read(strings.NewReader(first.String()))
		must(t, err)
		must(t, res.Write(&second))
		if diff := cmp.Diff(first.String(), second.String()); diff != "" {
			t.Error(diff)
		}
	})
}
