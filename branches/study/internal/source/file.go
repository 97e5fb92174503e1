// Package source reads the TOML of a study into values that know their lines, within limits
// on size, and words faults so that they point at their place. It also writes TOML.
// It knows nothing of models.
package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/internal/npy"
	"github.com/contin-dde/contin/internal/text"
)

// The largest files that are read, in bytes.
const (
	MaxStudySize   = 4 << 20
	MaxNetworkSize = 32 << 20
)

// File is the text of a file.
type File struct {
	Path, Text string
	Guessed    bool // the file does not say how it is encoded, and is not UTF-8

	// Stored, if not nil, gives the text of each file that this one may name, in place of the disk.
	Stored map[string]string
}

// Open returns the file that the study f calls name.
func (f *File) Open(name string) (*File, error) {
	if f.Stored != nil {
		if stored, ok := f.Stored[name]; ok {
			return &File{Path: name, Text: stored}, nil
		}
		return nil, fmt.Errorf("the file %q is not among those stored", name)
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		return nil, fmt.Errorf("the path %q has a control character; %s", name, backslashHint)
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(f.Path), name)
	}
	return readText(name, MaxNetworkSize)
}

// Read reads a TOML file of at most limit bytes.
func Read(path string, limit int64) (*File, error) {
	f, err := readText(path, limit)
	if err == nil {
		f.Text = ReplaceTypeset(f.Text)
	}
	return f, err
}

func readText(path string, limit int64) (*File, error) {
	// copies of a file are made as its buffer grows, and as it is decoded.
	const copies = 4

	if info, err := os.Stat(path); err == nil && info.Size() <= limit {
		if err := memory.Check("reading "+path, copies*memory.Bytes(info.Size()), ""); err != nil {
			return nil, err
		}
	}
	data, err := readAtMost(path, limit)
	if pe, ok := errors.AsType[*fs.PathError](err); ok {
		err = pe.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	if npy.Is(data) { // a result keeps its files as text
		table, err := npy.Text(data, int(limit))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return &File{Path: path, Text: table}, nil
	}
	decoded, err := text.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	utf16 := bytes.IndexByte(data, 0) >= 0
	return &File{Path: path, Text: decoded, Guessed: !utf16 && !utf8.Valid(data)}, nil
}

func readAtMost(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, limit+1))
	if int64(len(data)) > limit {
		err = fmt.Errorf("it is larger than the limit of %d MB", limit>>20)
	}
	return data, errors.Join(err, f.Close())
}

// nowhere is the offset of a fault that lies in no one line.
const nowhere = -1

func (f *File) line(offset int) int { return 1 + strings.Count(f.Text[:offset], "\n") }

// errorAt returns an error that names the file and the line, and shows the
// line with a caret under the offset.
func (f *File) errorAt(offset int, message string) error {
	if offset == nowhere {
		return fmt.Errorf("%s: %s", f.Path, message)
	}
	before := f.Text[strings.LastIndexByte(f.Text[:offset], '\n')+1 : offset]
	after, _, _ := strings.Cut(f.Text[offset:], "\n")
	const side = 60 // of a long line, only this much either side of the caret
	left, right := []rune(before), []rune(after)
	if len(left) > side {
		left = append([]rune("..."), left[len(left)-side:]...)
	}
	if len(right) > side {
		right = append(right[:side], []rune("...")...)
	}
	shown := strings.ReplaceAll(string(left)+string(right), "\t", " ")
	return fmt.Errorf("%s:%d: %s\n    %s\n    %*s^", f.Path, f.line(offset), message, shown, len(left), "")
}
