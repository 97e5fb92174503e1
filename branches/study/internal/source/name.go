package source

import (
	"strings"
	"unicode"
)

func notInName(r rune) bool {
	return r != '_' && (r < '₀' || r > '₉') && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
}

// IsName reports whether s can name a parameter.
func IsName(s string) bool {
	return s != "" && !strings.ContainsFunc(s, notInName) && strings.IndexFunc(s, unicode.IsDigit) != 0
}

// Words returns the names and the numbers in a formula.
func Words(formula string) []string { return strings.FieldsFunc(formula, notInName) }
