package study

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

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/text"
)

// The largest files that are read, in bytes.
const (
	maxStudySize   = 4 << 20
	maxNetworkSize = 32 << 20
)

// source is the text of a file.
type source struct {
	path, text string
	guessed    bool // the file does not say how it is encoded, and is not UTF-8

	// stored is set if the text comes from a result, which then holds its files too.
	stored *result.Study
}

// open returns the file that the study f calls name.
func (f *source) open(name string) (*source, error) {
	if f.stored != nil {
		for _, file := range f.stored.Files {
			if file.Name == name {
				return &source{path: name, text: file.Text}, nil
			}
		}
		return nil, fmt.Errorf("the file %q is not among those stored", name)
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		return nil, fmt.Errorf("the path %q has a control character; %s", name, backslashHint)
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(f.path), name)
	}
	return readText(name, maxNetworkSize)
}

// readSource reads a TOML file.
func readSource(path string, limit int64) (*source, error) {
	f, err := readText(path, limit)
	if err == nil {
		f.text = retype(f.text)
	}
	return f, err
}

func readText(path string, limit int64) (*source, error) {
	data, err := readAtMost(path, limit)
	if pe, ok := errors.AsType[*fs.PathError](err); ok {
		err = pe.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	decoded, err := text.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	utf16 := bytes.IndexByte(data, 0) >= 0
	return &source{path: path, text: decoded, guessed: !utf16 && !utf8.Valid(data)}, nil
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

func (f *source) line(offset int) int { return 1 + strings.Count(f.text[:offset], "\n") }

// errorAt returns an error that names the file and the line, and shows the
// line with a caret under the offset.
func (f *source) errorAt(offset int, message string) error {
	if offset == nowhere {
		return fmt.Errorf("%s: %s", f.path, message)
	}
	before := f.text[strings.LastIndexByte(f.text[:offset], '\n')+1 : offset]
	after, _, _ := strings.Cut(f.text[offset:], "\n")
	const side = 60 // of a long line, only this much either side of the caret
	left, right := []rune(before), []rune(after)
	if len(left) > side {
		left = append([]rune("..."), left[len(left)-side:]...)
	}
	if len(right) > side {
		right = append(right[:side], []rune("...")...)
	}
	shown := strings.ReplaceAll(string(left)+string(right), "\t", " ")
	return fmt.Errorf("%s:%d: %s\n    %s\n    %*s^", f.path, f.line(offset), message, shown, len(left), "")
}
