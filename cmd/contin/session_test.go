package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

const crossing = `
model.equations = "u' = u*(q - u(t - tau))"
parameters = { q = -1, tau = 1 }
[[branch]]
name = "at rest"
kind = "equilibrium"
vary = { q = [-1, 1] }
start = { u = 0 }
`

// typing returns a session in a folder of its own, at which a person types the given text.
func typing(t *testing.T, text string, stderr io.Writer) *session {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("s.toml", []byte(crossing), 0o600); err != nil {
		t.Fatal(err)
	}
	c := console{in: iotest.OneByteReader(strings.NewReader(text)), out: io.Discard, err: stderr}
	return &session{console: c, input: &input{console: c, interactive: true}, signals: make(chan os.Signal, 1)}
}

func TestTerminalIsAskedBeforeWorkIsDropped(t *testing.T) {
	for text, want := range map[string][]string{
		"quit\ny\n":                 {"s.json"},
		"quit\nwhat\n\nNo\n":        nil,
		"quit\nc\nsave a.json\n":    {"a.json"},
		"":                          {"s.recovered.json"},
		"open missing.toml\nn\n":    {"s.recovered.json"},
		"save a.json\nnonsense\n":   {"a.json"},
		"save\nswitch T1\nexit\n\n": {"s.json", "s.recovered.json"},
	} {
		exit := typing(t, text, io.Discard).run(t.Context(), []string{"s.toml"})
		files, _ := filepath.Glob("*.json")
		if diff := cmp.Diff(want, files); exit != done || diff != "" {
			t.Errorf("%q: %v: %s", text, exit, diff)
		}
	}
}

func TestCompletion(t *testing.T) {
	s := typing(t, "", io.Discard)
	if err := s.open(t.Context(), "s.toml"); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"s":                      "save |show |study |switch ",
		"help e":                 "help extend ",
		"switch ":                "switch T1 ",
		"show ":                  `show T1 |show "at rest" `,
		`extend "at`:             `extend "at rest" `,
		"switch T1 ":             "switch T1 --name |switch T1 --pattern |switch T1 --vary ",
		"extend x --s":           "extend x --steps ",
		"switch T1 --vary t":     "switch T1 --vary tau=",
		"switch T1 --vary=q":     "switch T1 --vary=q=",
		"switch T1 --pattern cl": "switch T1 --pattern clusters=",
		"switch τ --name ":       "",
		"curve ":                 "curve T1 ",
		"curve T1 --kind p":      "curve T1 --kind pitchfork |curve T1 --kind period-doubling ",
		"plot a.svg --at ":       "plot a.svg --at T1 ",
		"plot a.svg --branch a":  `plot a.svg --branch "at rest" `,
		"open s":                 "open s.toml ",
		"nonsense ":              "",
	} {
		head, choices, tail := s.complete(line+" rest", len([]rune(line)))
		for i := range choices {
			choices[i] = head + choices[i]
		}
		if got := strings.Join(choices, "|"); got != want || tail != " rest" {
			t.Errorf("%q: got %q before %q, want %q", line, got, tail, want)
		}
	}
}

func TestPrimesNeedNoQuotes(t *testing.T) {
	var got []string
	words, open := split(`x'' max(x')-y'_2 --name='a b' "x'"`)
	for _, w := range words {
		got = append(got, w.text)
	}
	if want := "x''|max(x')-y'_2|--name=a b|x'"; open || strings.Join(got, "|") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestQuotedWordsSplitBack(t *testing.T) {
	for _, text := range []string{"rest/H1", "a b", `it's "so"`, "#1", `C:\dir\τ.json`, ""} {
		if words, open := split("show " + quoted(text) + " # note"); open || len(words) != 2 || words[1].text != text {
			t.Errorf("%q came back as %v", text, words)
		}
	}
}
