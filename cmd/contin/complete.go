package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/contin-dde/contin/branches/plot"
)

// word is a word of a command, without its quotation marks, and where it stands in the line.
type word struct {
	text       string
	start, end int
}

// split cuts a line at spaces outside quotation marks, up to a comment. There are no
// escapes, so that a Windows path needs none. It also reports whether a mark is left open.
// An apostrophe that ends a name is a prime.
func split(line string) (words []word, open bool) {
	var mark rune
	inWord, afterName := false, false
	for i, r := range line {
		next, _ := utf8.DecodeRuneInString(line[i+1:])
		prime := r == '\'' && afterName && mark == 0 && !inName(next)
		switch afterName = prime || inName(r); {
		case !inWord && r == '#':
			return words, false
		case mark == 0 && unicode.IsSpace(r):
			inWord = false
			continue
		case !inWord:
			words, inWord = append(words, word{start: i}), true
		}
		w := &words[len(words)-1]
		switch w.end = i + len(string(r)); {
		case r == mark:
			mark = 0
		case mark == 0 && (r == '"' || r == '\'' && !prime):
			mark = r
		default:
			w.text += string(r)
		}
	}
	return words, mark != 0
}

func inName(r rune) bool { return unicode.In(r, unicode.L, unicode.M, unicode.N) }

// quoted spells a word so that split gives it back.
func quoted(text string) string {
	if words, open := split(text); !open && len(words) == 1 && words[0].text == text {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `"'"'"`) + `"`
}

// complete returns the ways to finish the word before the cursor, and the text around that.
func (s *session) complete(line string, cursor int) (head string, choices []string, tail string) {
	head, tail = string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
	words, _ := split(head)
	partial := ""
	if n := len(words) - 1; n >= 0 && words[n].end == len(head) {
		partial, head, words = words[n].text, head[:words[n].start], words[:n]
	}
	if flag, value, ok := strings.Cut(partial, "="); ok && strings.HasPrefix(flag, "--") {
		partial, head, words = value, head+flag+"=", append(words, word{text: flag})
	}
	for _, c := range s.candidates(words, partial) {
		// The editor writes straight to the terminal.
		if !strings.HasPrefix(c, partial) || strings.ContainsFunc(c, unsafeToPrint) {
			continue
		}
		if unfinished := strings.HasSuffix(c, "=") || strings.HasSuffix(c, string(filepath.Separator)); unfinished {
			choices = append(choices, quoted(c))
		} else {
			choices = append(choices, quoted(c)+" ")
		}
	}
	return head, choices, tail
}

// candidates returns what may follow the given words.
func (s *session) candidates(words []word, partial string) []string {
	root := s.commands()
	if len(words) == 0 || len(words) == 1 && words[0].text == "help" {
		return commandNames(root)
	}
	i := slices.IndexFunc(root.Commands(), func(cmd *cobra.Command) bool { return cmd.Name() == words[0].text })
	if i < 0 {
		return nil
	}
	cmd := root.Commands()[i]
	var flags []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { flags = append(flags, "--"+f.Name) })
	switch last := words[len(words)-1].text; {
	case last == "--pattern":
		return patternForms
	case last == "--kind":
		return curveKinds
	case last == "--vary":
		return s.names().parameters
	case last == "--at":
		return s.names().labels
	case last == "--branch" && s.diagram != nil:
		return plot.Names(s.diagram.Result())
	case slices.Contains(flags, last):
		return nil
	case strings.HasPrefix(partial, "-") || len(words) > 1 && !strings.HasPrefix(words[1].text, "-"):
		return flags
	}
	switch names := s.names(); cmd.Name() {
	case "show":
		return append(names.labels, names.all...)
	case "switch", "curve":
		return names.labels
	case "extend":
		return names.branches
	case "open", "plot", "save", "study":
		return filesBeside(partial)
	}
	return nil
}

// vocabulary holds the names in a diagram, as a command spells them.
type vocabulary struct {
	labels, branches, parameters []string
	all                          []string // the branches, the charts and their curves
}

func (s *session) names() (v vocabulary) {
	if s.diagram == nil {
		return v
	}
	res := s.diagram.Result()
	v.all = allNames(res)
	v.branches = v.all[:len(res.Branches)]
	var parameters []string
	for _, c := range res.Charts {
		parameters = c.Parameters.Names
	}
	for _, b := range res.AllBranches() {
		parameters = b.Ends[0].Parameters.Names
		for _, e := range b.Labelled() {
			v.labels = append(v.labels, e.Label)
		}
	}
	for _, name := range parameters {
		v.parameters = append(v.parameters, name+"=")
	}
	return v
}

// filesBeside returns the paths in the folder of a path that is being typed.
func filesBeside(partial string) []string {
	dir, _ := filepath.Split(partial)
	entries, _ := os.ReadDir(dir + ".") // a folder that cannot be read offers nothing
	paths := make([]string, len(entries))
	for i, e := range entries {
		if paths[i] = dir + e.Name(); e.IsDir() {
			paths[i] += string(filepath.Separator)
		}
	}
	return paths
}
