// Package warning merges the messages that differ only in where they apply.
package warning

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Message says something about a part of a result.
type Message struct {
	Subject, Text string
}

// Kind stands for one message, or for several that differ only in their subjects,
// numbers, labels and types of event.
type Kind struct {
	Subjects []string // each once
	Text     string   // with a range or a list wherever the messages differ
	Count    int
}

const (
	// fewestMerged is the count from which messages are merged. Two read more easily as they are.
	fewestMerged = 3

	// mostListed is the longest list that leaves room in a line for the message.
	mostListed = 3
)

const number = `-?\b\d+(?:\.\d+)?(?:e[-+]?\d+)?\b`

var (
	numbers = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(number) })

	// particulars matches a list of numbers, a range or a number; a label; or a type of event.
	particulars = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(fmt.Sprintf(`\[%[1]s(?: %[1]s)*\]|%[1]s(?: to %[1]s)?|\b[A-Z]{1,3}\d+\b|`+
			`\b(?:hopf|fold|pitchfork|transcritical|period-doubling|neimark-sacker)\b`, number))
	})
)

// Group returns the kinds of the messages, in the order in which they first come.
func Group(messages []Message) (kinds []Kind) {
	forms, alike := make([]string, len(messages)), map[string][]Message{}
	for i, m := range messages {
		forms[i] = particulars().ReplaceAllString(m.Text, "\x00")
		alike[forms[i]] = append(alike[forms[i]], m)
	}
	for i, m := range messages {
		switch group := alike[forms[i]]; {
		case len(group) >= fewestMerged:
			kinds = append(kinds, merge(group))
			delete(alike, forms[i])
		case group != nil:
			kinds = append(kinds, Kind{[]string{m.Subject}, m.Text, 1})
		}
	}
	return kinds
}

func merge(group []Message) Kind {
	var (
		subjects []string
		columns  [][]string // the values of each particular
	)
	for _, m := range group {
		subjects = append(subjects, m.Subject)
		for k, value := range particulars().FindAllString(m.Text, -1) {
			if k == len(columns) {
				columns = append(columns, nil)
			}
			columns[k] = append(columns[k], value)
		}
	}
	text := particulars().ReplaceAllStringFunc(group[0].Text, func(string) string {
		values := columns[0]
		columns = columns[1:]
		return span(values)
	})
	return Kind{distinct(subjects), text, len(group)}
}

// span spells the range of the numbers among the values, or if there are none lists the values.
func span(values []string) string {
	all := numbers().FindAllString(strings.Join(values, " "), -1)
	if all == nil {
		return List(distinct(values))
	}
	bySize := func(a, b string) int {
		x, _ := strconv.ParseFloat(a, 64) // both have the form of a number
		y, _ := strconv.ParseFloat(b, 64)
		return cmp.Compare(x, y)
	}
	low, high := slices.MinFunc(all, bySize), slices.MaxFunc(all, bySize)
	if low == high {
		return low
	}
	return low + " to " + high
}

// List joins the first few words, and counts the rest.
func List(words []string) string {
	if len(words) > mostListed {
		words = append(slices.Clone(words[:mostListed-1]), fmt.Sprintf("%d more", len(words)-mostListed+1))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// String gives the subjects, the text, and the count if it is more than one.
func (k Kind) String() string {
	text := List(k.Subjects) + ": " + k.Text
	if k.Count > 1 {
		text += fmt.Sprintf(" (%d times)", k.Count)
	}
	return text
}

func distinct(words []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(words), func(w string) (repeat bool) {
		repeat, seen[w] = seen[w], true
		return repeat
	})
}
