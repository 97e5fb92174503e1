// Package spell finds the word that a misspelt one was meant to be.
package spell

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the first of the candidates that are closest to word,
// or "" if none is close enough to be a slip of the hand.
func Nearest(word string, candidates []string) string {
	// Two edits cover a transposition, but must leave something of a short word.
	n := utf8.RuneCountInString(word)
	best, least := "", min(max(2, n/3), max(1, n-1))+1
	for _, c := range candidates {
		if d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(c)); d < least {
			best, least = c, d
		}
	}
	return best
}

// Hint returns a clause to follow the report of an unknown word:
// the nearest candidate if there is one, and otherwise the candidates.
func Hint(word string, candidates []string) string {
	if near := Nearest(word, candidates); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	const most = 16
	switch {
	case len(candidates) == 0:
		return "there are none"
	case len(candidates) > most:
		return "choose from " + strings.Join(candidates[:most], ", ") + ", ..."
	}
	return "choose from " + strings.Join(candidates, ", ")
}
