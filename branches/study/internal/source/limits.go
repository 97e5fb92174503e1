package source

import (
	"fmt"

	"github.com/contin-dde/contin/internal/memory"
)

// These bound the stack, the memory and the time that the TOML library takes.
// It recurses without a limit, and stores each key with all its parents.
const (
	maxNesting   = 16  // tables and lists within each other
	maxKeyLength = 500 // bytes, with those of its tables
	MaxKeys      = 100_000
	MaxItems     = 1_000_000
)

// bytesPerValue is what the library and the tree of values take for one, as measured on a matrix.
const bytesPerValue = 250

// extent is the size of the whole path to a TOML value.
type extent struct{ depth, length int }

// firstExcess returns the offset at which text first passes a limit, and a message; or its length, and "".
func firstExcess(text string) (offset int, excess string) {
	var (
		open         = []extent{{}} // the table of the last header, then the open brackets
		key, value   extent         // of the words since the last punctuation, and of what a bracket would open
		assigned     bool           // the statement is no header
		keys, values int
	)
	for i, piece := range tokens(text) {
		switch inner := open[len(open)-1]; piece[0] {
		case ' ', '\t', '#':
			continue
		case '.':
			key.depth++
			continue
		case '\n':
			assigned = assigned && len(open) > 1
		case '=':
			value, assigned = extent{inner.depth + key.depth + 1, inner.length + key.length}, true
			keys += key.depth + 1
		case ',':
			value = inner
			values++
		case '[', '{':
			if assigned {
				value.depth++
				open = append(open, value)
				values++
			}
		case ']', '}':
			if len(open) > 1 {
				open = open[:len(open)-1]
			} else if !assigned && key.length > 0 {
				value = extent{key.depth + 1, key.length}
				open[0] = value
				keys += value.depth
			}
		default:
			key.length += len(piece)
			continue
		}
		switch key = (extent{}); {
		case value.depth > maxNesting:
			return i, fmt.Sprintf("tables and lists are nested deeper than the limit of %d", maxNesting)
		case value.length > maxKeyLength:
			return i, fmt.Sprintf("the key is longer than the limit of %d bytes", maxKeyLength)
		case keys > MaxKeys:
			return i, fmt.Sprintf("the study has more than the limit of %d keys", MaxKeys)
		case values > MaxItems:
			return i, fmt.Sprintf("the study has more than the limit of %d values; put a large network in a file", MaxItems)
		}
	}
	if err := memory.Check("reading the study", memory.Bytes(bytesPerValue*(keys+values)), "put a large network in a file"); err != nil {
		return 0, err.Error()
	}
	return len(text), ""
}
