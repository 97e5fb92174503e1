package network

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// slips warns of each named node that only sends or only receives, or that has just one undirected link, if another name
// is one slip of typing away. A slip in a name makes such a node.
func (l *listing) slips(undirected bool) (warnings []string) {
	const (
		shortest = 3  // letters; shorter names differ in one by design
		longest  = 50 // letters; the work grows as their square
		most     = 5  // warnings
	)
	if !l.inferred || l.names == nil {
		return nil
	}
	sends, receives := make([]int, l.size), make([]int, l.size)
	for _, k := range l.links {
		sends[k.sender]++
		receives[k.receiver]++
	}
	// Names that are a slip apart are equal once each has lost at most a letter.
	suspects, found := map[string][]int{}, map[int]bool{}
	each := func(i int, do func(stem string)) {
		name := []rune(l.names[i])
		for k := 0; k <= len(name) && shortest <= len(name) && len(name) <= longest; k++ {
			do(string(name[:k]) + string(name[min(k+1, len(name)):]))
		}
	}
	suspect := func(i int) bool { return sends[i]+receives[i] == 1 || !undirected && sends[i]*receives[i] == 0 }
	for i := range l.size {
		if suspect(i) {
			each(i, func(stem string) { suspects[stem] = append(suspects[stem], i) })
		}
	}
	for j := 0; j < l.size && len(suspects) > 0; j++ {
		each(j, func(stem string) {
			for _, i := range suspects[stem] {
				if len(warnings) == most || found[i] || found[j] || sends[i]+receives[i] > sends[j]+receives[j] && suspect(j) || !oneSlip(l.names[i], l.names[j]) {
					continue
				}
				what := "only sends"
				if found[i] = true; undirected {
					what = "has only one link"
				} else if sends[i] == 0 {
					what = "only receives"
				}
				warnings = append(warnings, fmt.Sprintf("the node %q %s, and its name is one slip away from %q; if they are one node, spell them alike", l.names[i], what, l.names[j]))
			}
		})
	}
	return warnings
}

// oneSlip reports whether b is a with one letter added, lost or changed, or two swapped. Names that differ in digits alone are a series.
func oneSlip(a, b string) bool {
	x, y := []rune(a), []rune(b)
	for len(x) > 0 && len(y) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 0 && len(y) > 0 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	swapped := len(x) == 2 && slices.Equal(y, []rune{x[1], x[0]})
	return (max(len(x), len(y)) == 1 || swapped) && strings.TrimFunc(string(x)+string(y), unicode.IsDigit) != ""
}
