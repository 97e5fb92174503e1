package plan

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// CheckName says why a table cannot have the name, if it cannot.
func CheckName(name string) error {
	if strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl) || !utf8.ValidString(name) {
		return errors.New("a name must be one line of text, and not empty")
	}
	return nil
}

// CurveName names the n-th curve of a chart, or the n-th branch of a search.
func CurveName(chart string, n int) string { return chart + "/" + strconv.Itoa(n) }

// ChartOf undoes CurveName. It returns "" for a name of another form.
func ChartOf(name string) string {
	slash := strings.LastIndexByte(name, '/')
	if n, _ := strconv.Atoi(name[slash+1:]); slash > 0 && n > 0 {
		return name[:slash]
	}
	return ""
}

// ChildName names the branch born at an event after its nearest ancestor that
// a person named, and the event: rest/H1, and on that rest/PD1. It avoids the names that are taken.
func ChildName(parent, label string, taken func(string) bool) string {
	stem := parent
	if IsGenerated(stem) {
		stem = stem[:strings.LastIndexByte(stem, '/')]
	}
	name := stem + "/" + label
	for n := 2; taken(name); n++ {
		name = stem + "/" + label + "-" + strconv.Itoa(n)
	}
	return name
}

// IsGenerated reports whether name has the form that ChildName gives.
func IsGenerated(name string) bool {
	slash := strings.LastIndexByte(name, '/')
	label, _, _ := strings.Cut(name[slash+1:], "-")
	_, number := ParseLabel(label)
	return slash > 0 && number > 0
}
