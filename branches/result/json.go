package result

import (
	"bytes"
	"encoding/json"
	"errors"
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
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	file := struct {
		header
		*Result
	}{header{format, version}, r}
	if err := enc.Encode(file); err != nil {
		return err
	}
	_, err := w.Write(layOut(buf.Bytes()))
	return err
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

// Read reads a Result that Write wrote. It refuses any other file, and one of
// a newer version. Fields that it does not know are skipped.
func Read(r io.Reader) (*Result, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	var h header
	err = json.NewDecoder(bytes.NewReader(data)).Decode(&h)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the result is cut short")
	case err != nil:
		return nil, fmt.Errorf("not a contin result: %w", err)
	case h.Format != format || h.Version < 1:
		return nil, fmt.Errorf("not a contin result: it lacks \"format\": %q and a version", format)
	case h.Version > version:
		return nil, fmt.Errorf("the result has version %d, and this contin reads up to version %d: install a newer one", h.Version, version)
	}
	var res Result
	if err := json.Unmarshal(data, &res); err != nil {
		return nil, fmt.Errorf("the result is damaged: %w", err)
	}
	for _, b := range res.AllBranches() {
		for _, e := range b.Labelled() {
			if e.Index < 0 || e.Index >= len(b.Points) {
				return nil, fmt.Errorf("the result is damaged: event %q is not a point of branch %q", e.Label, b.Name)
			}
		}
	}
	return &res, nil
}
