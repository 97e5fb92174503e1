package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/warning"
)

// keepAdditions is called before a result is replaced. If commands have added to that, it copies
// the file to a new one beside it, and says so. After an error the result must not be replaced.
func keepAdditions(w io.Writer, path string) error {
	why := atStake(path)
	if why == "" {
		return nil
	}
	kept, err := copyBeside(path)
	if err != nil {
		return fmt.Errorf("%s %s, and cannot be kept: %w; give the result another name", path, why, err)
	}
	fmt.Fprintf(w, "warning: %s %s, so the old file is kept as %s\n", path, why, kept)
	return nil
}

// copyBeside returns the path of a new copy, or of an earlier one that is the same.
func copyBeside(path string) (string, error) {
	sum, err := digestOf(path)
	if err != nil {
		return "", err
	}
	kept, exists := freeName(strings.TrimSuffix(path, ".json")+".kept", func(earlier string) bool {
		other, _ := digestOf(earlier) // one that cannot be read is no copy
		return bytes.Equal(other, sum)
	})
	if exists {
		return kept, nil
	}
	old, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer old.Close() //nolint:errcheck // only read
	return kept, createFrom(kept, old)
}

// digestOf reads a regular file piece by piece, since a result may not fit in memory.
func digestOf(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, cmp.Or(err, fs.ErrInvalid)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return sum.Sum(nil), err
}

// atStake says what a file has that no run would give again, or returns "".
func atStake(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	const unreadable = "cannot be read to see what was added to it"
	res, err := readResult(path)
	switch {
	case err != nil && isResult(path):
		return unreadable
	case err != nil || len(res.AllBranches()) == 0:
		return ""
	}
	d, err := study.Restore(res)
	if err != nil {
		return unreadable
	}
	if added := d.Added(); added != nil {
		return "has branches that were added or extended after its run (" + warning.List(added) + ")"
	}
	return ""
}

// freeName returns the first of stem.json, stem-2.json, ... that does not exist; or one before
// that which serves as it is, if serves is not nil.
func freeName(stem string, serves func(path string) bool) (path string, exists bool) {
	path = stem + ".json"
	for n := 2; ; n++ {
		if _, err := os.Lstat(path); err != nil || serves != nil && serves(path) {
			return path, err == nil
		}
		path = fmt.Sprintf("%s-%d.json", stem, n)
	}
}
