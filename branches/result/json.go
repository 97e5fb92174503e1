package result

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

const (
	format  = "contin-result"
	version = 1
)

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// Write writes r as JSON, with one point or event a line.
// It writes nothing if r holds a number that is not finite.
func (r *Result) Write(w io.Writer) error {
	if err := r.checkWriting(); err != nil {
		return err
	}
	front, err := encode(struct {
		header
		*Result
		Simulations *struct{} `json:"simulations,omitempty"` // hides them
	}{header: header{format, version}, Result: r})
	heads := make([][]byte, len(r.Simulations))
	for k := 0; k < len(heads) && err == nil; k++ {
		heads[k], err = r.Simulations[k].head()
	}
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<14)
	_, _ = out.Write(bytes.TrimSuffix(layOut(front), []byte("\n}\n"))) // Flush tells of any error
	fmt.Fprint(out, ",\n  \"simulations\": [")
	for k, head := range heads {
		fmt.Fprintf(out, "%s\n    %s", ","[:min(k, 1)], head)
		r.Simulations[k].writeSeries(out)
	}
	fmt.Fprint(out, "]\n}\n")
	return out.Flush()
}

// encode is json.Marshal with a newline, but leaves <, > and & as they are.
func encode[T any](v T) ([]byte, error) {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	err := enc.Encode(v)
	return buf.Bytes(), err
}

// layOut breaks compact JSON into lines, down to the points of a branch and no
// further. It also spells null as []: only a nil slice is encoded so.
func layOut(src []byte) []byte {
	const inBranch = 3 // file, branches, branch; or in a chart
	deepest := inBranch
	dst := make([]byte, 0, len(src)+len(src)/16)
	depth, broken := 0, 0 // open containers, and how many of them have an item a line
	newline := func() {
		dst = append(dst, '\n')
		for range broken {
			dst = append(dst, "  "...)
		}
	}
	for i := 0; i < len(src); i++ {
		switch c := src[i]; c {
		case '"':
			end := endOfString(src, i)
			if depth == inBranch {
				if deepest = inBranch; string(src[i:end+1]) == `"curves"` {
					deepest += 2 // curves, curve
				}
			}
			dst = append(dst, src[i:end+1]...)
			i = end
		case 'n':
			dst = append(dst, "[]"...)
			i += len("null") - 1
		case '{', '[':
			dst = append(dst, c)
			tall := c == '{' && depth < deepest || c == '[' && depth <= deepest && src[i+1] == '{'
			if tall && depth == broken {
				broken++
				newline()
			}
			depth++
		case '}', ']':
			if depth == broken {
				broken--
				newline()
			}
			depth--
			dst = append(dst, c)
		case ',':
			dst = append(dst, c)
			if depth == broken {
				newline()
			}
		case ':':
			dst = append(dst, c)
			if depth == broken {
				dst = append(dst, ' ')
			}
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

// endOfString returns the index of the quote that closes the one at src[i].
func endOfString(src []byte, i int) int {
	for i++; src[i] != '"'; i++ {
		if src[i] == '\\' {
			i++
		}
	}
	return i
}
