package spell

import (
	"slices"
	"strings"
	"unicode"
)

// greekNames are in the order of the letters in Unicode.
const greekNames = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega"

// Greek returns the letter that a word names, or else the word.
func Greek(word string) string {
	name := strings.ToLower(word)
	if name == "eps" {
		name = "epsilon"
	}
	switch i := slices.Index(strings.Fields(greekNames), name); {
	case i < 0 || word[1:] != strings.ToLower(word[1:]):
		return word
	case unicode.IsUpper(rune(word[0])):
		return string(unicode.ToUpper('α' + rune(i)))
	default:
		return string('α' + rune(i))
	}
}
