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
	dec := json.NewDecoder(bytes.NewReader(data))
	if open, err := dec.Token(); err != nil || open != json.Delim('{') {
		return errors.New("expected an object of names and values")
	}
	*n = Named[T]{}
	for dec.More() {
		key, err := dec.Token()
		if err != nil {
			return err
		}
		name, _ := key.(string) // the decoder allows no other key
		var value T
		if err := dec.Decode(&value); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		n.Names, n.Values = append(n.Names, name), append(n.Values, value)
	}
	return nil
}
