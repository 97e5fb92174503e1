package result

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"slices"

	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/internal/text"
)

// These hold the largest simulations, and keep reading within 1 GB.
const (
	maxSize      = 256 << 20 // bytes of a file
	maxFootprint = 160 << 20 // bytes of its values in memory
)

// Read reads a Result that Write wrote. It refuses any other file, one of a
// newer version, and one of more than 256 MB. Fields that it does not know are skipped.
func Read(r io.Reader) (*Result, error) {
	data, err := readObject(r)
	if err != nil {
		return nil, err
	}
	if err := checkHeader(data); err != nil {
		return nil, err
	}
	size := footprint(data)
	if size > maxFootprint {
		return nil, fmt.Errorf("the result would take more than the limit of %d MB of memory", maxFootprint>>20)
	}
	// Lists grow as they are decoded, so for a while they are there twice.
	if err := memory.Check("reading the result", 2*memory.Bytes(size), ""); err != nil {
		return nil, err
	}
	var res Result
	if err = json.Unmarshal(data, &res); err == nil {
		err = res.check()
	}
	if err != nil {
		return nil, fmt.Errorf("the result is damaged: %w", err)
	}
	return &res, nil
}

// readObject returns the UTF-8 of a file that starts as a JSON object does, with one space at its end.
func readObject(r io.Reader) ([]byte, error) {
	const blank = "\x00 \t\r\n" // a crash can leave zeros at the end of a file
	in := bufio.NewReader(io.LimitReader(r, maxSize+1))
	head, err := in.Peek(in.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if len(head) == 0 {
		return nil, errors.New("not a contin result: the file is empty")
	}
	// An editor or a shell may have added a byte-order mark.
	marked := head[0] >= 0xef
	for len(head) > 0 && head[0] >= 0xbb {
		head = head[1:]
	}
	if !bytes.HasPrefix(bytes.TrimLeft(head, blank), []byte("{")) {
		return nil, errors.New("not a contin result: it is not a JSON object")
	}
	if err := memory.Check("reading the result", memory.Bytes(sizeOf(r)), ""); err != nil {
		return nil, err
	}
	data, err := readAll(in, sizeOf(r))
	if err != nil {
		return nil, err
	}
	if len(data) > maxSize {
		return nil, fmt.Errorf("the file is larger than the limit of %d MB for a result", maxSize>>20)
	}
	if marked {
		s, err := text.Decode(data)
		if err != nil {
			return nil, fmt.Errorf("not a contin result: %w", err)
		}
		data = []byte(s)
	}
	return append(bytes.TrimRight(data, blank), ' '), nil
}

// sizeOf returns the size of a file, as far as it will be read, or else 0.
func sizeOf(r io.Reader) int64 {
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil {
			return min(info.Size(), maxSize+1)
		}
	}
	return 0
}

// readAll is io.ReadAll, without its second copy of the data if their size is known.
func readAll(r io.Reader, size int64) ([]byte, error) {
	if size <= 0 {
		return io.ReadAll(r)
	}
	buf := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := buf.ReadFrom(r)
	return buf.Bytes(), err
}

// checkHeader reports whether what readObject returned is whole, is a result, and has a known version.
func checkHeader(data []byte) error {
	var h header
	err := json.Unmarshal(data, &h)
	if fault, ok := errors.AsType[*json.SyntaxError](err); ok {
		// Write puts the format first, so a file that ends before it may be a result too.
		head := bytes.Join(bytes.Fields(data[:min(len(data), 100)]), nil)
		ours := bytes.Contains(data, []byte(`"`+format+`"`)) || bytes.HasPrefix([]byte(`{"format":"`+format), head)
		line := 1 + bytes.Count(data[:max(0, fault.Offset-1)], []byte("\n"))
		switch {
		case !ours:
			return fmt.Errorf("not a contin result: line %d: %w", line, err)
		case fault.Offset == int64(len(data)):
			return errors.New("the result is cut short; copy it again, or compute it again")
		}
		return fmt.Errorf("the result is damaged: line %d: %w", line, err)
	}
	switch {
	case h.Format != format || h.Version < 1:
		return fmt.Errorf("not a contin result: it lacks \"format\": %q and a version", format)
	case h.Version > version:
		return fmt.Errorf("the result has version %d, and this contin reads up to version %d: install a newer one", h.Version, version)
	}
	return nil
}

// footprint estimates the bytes that valid JSON takes as a Result. They can be
// hundreds of times its length, since an object need not have any of its fields.
func footprint(data []byte) (total uintptr) {
	const number, str, slice = 8, 16, 24
	var (
		key   []byte    // the last string
		items []uintptr // for each open bracket, the size of an object in it
	)
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '"':
			end := endOfString(data, i)
			key, i = data[i+1:end], end
			total += str + uintptr(len(key))
		case ',':
			total += number
		case '[':
			total += slice
			items = append(items, itemSize(key))
		case '{', 'n':
			if len(items) > 0 {
				total += items[len(items)-1]
			}
			if data[i] == '{' {
				items = append(items, 0)
			}
		case ']', '}':
			items = items[:len(items)-1]
		}
	}
	return total
}

// itemSize returns the size of the objects in a list. All but the two numerous kinds count as the largest.
func itemSize(key []byte) uintptr {
	switch string(key) {
	case "points":
		return reflect.TypeFor[Point]().Size()
	case "spectrum":
		return reflect.TypeFor[Spectrum]().Size()
	}
	return max(reflect.TypeFor[Branch]().Size(), reflect.TypeFor[Event]().Size())
}

// check reports the faults with which an index would be out of range.
func (r *Result) check() error {
	for _, b := range r.AllBranches() {
		for _, e := range b.Labelled() {
			if e.Index < 0 || e.Index >= len(b.Points) {
				return fmt.Errorf("event %q is not a point of branch %q", e.Label, b.Name)
			}
		}
	}
	for _, s := range r.Simulations {
		if slices.ContainsFunc(slices.Concat(s.State.Values, s.Drive.Values), func(x []float64) bool { return len(x) != len(s.T) }) {
			return fmt.Errorf("simulation %q needs a value of each series at each time", s.Name)
		}
	}
	return nil
}
