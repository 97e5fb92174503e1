package result

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// Named gives a value to each of some parameters or variables. It is a JSON
// object that, unlike a map, keeps the order of the model.
type Named[T float64 | []float64] struct {
	Names  []string
	Values []T
}

// Get returns the value with the given name, and whether there is one.
func (n Named[T]) Get(name string) (value T, ok bool) {
	i := slices.Index(n.Names, name)
	if i < 0 {
		return value, false
	}
	return n.Values[i], true
}

// MarshalJSON implements [json.Marshaler].
func (n Named[T]) MarshalJSON() ([]byte, error) {
	if len(n.Names) != len(n.Values) {
		return nil, fmt.Errorf("%d names for %d values", len(n.Names), len(n.Values))
	}
	buf := bytes.NewBuffer(make([]byte, 0, 32*len(n.Names)+2))
	enc := json.NewEncoder(buf)
	enc.SetEscapeHTML(false)
	buf.WriteByte('{')
	for i := range n.Names {
		if i > 0 {
			buf.WriteByte(',')
		}
		if err := enc.Encode(&n.Names[i]); err != nil {
			return nil, err
		}
		buf.WriteByte(':')
		if err := enc.Encode(&n.Values[i]); err != nil {
			return nil, fmt.Errorf("%s: %w", n.Names[i], err)
		}
	}
	buf.WriteByte('}')
	return buf.Bytes(), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Named[T]) UnmarshalJSON(data []byte) error {
	// The series of a simulation can be most of a large file, and a json.Decoder would copy them.
	if data = bytes.TrimSpace(data); !json.Valid(data) || data[0] != '{' {
		return errors.New("expected an object of names and values")
	}
	*n = Named[T]{}
	for {
		start := bytes.IndexByte(data, '"')
		if start < 0 {
			return nil
		}
		end := endOfString(data, start) + 1
		var name string
		if err := json.Unmarshal(data[start:end], &name); err != nil {
			return err
		}
		// A value of the right type has no string or object, so it ends before the next name.
		data = data[end+bytes.IndexByte(data[end:], ':')+1:]
		end = bytes.IndexAny(data, `"}`)
		var value T
		if json.Unmarshal(bytes.TrimRight(data[:end], ", \t\r\n"), &value) != nil {
			return fmt.Errorf("the value of %q is not of the type %T", name, value)
		}
		n.Names, n.Values, data = append(n.Names, name), append(n.Values, value), data[end:]
	}
}
