package main

import (
	"bytes"
	"fmt"
	"io"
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
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	kept, err := createNumbered(strings.TrimSuffix(path, ".json")+".kept", data)
	if err != nil {
		return fmt.Errorf("%s %s, and cannot be kept: %w; give the result another name", path, why, err)
	}
	fmt.Fprintf(w, "warning: %s %s, so the old file is kept as %s\n", path, why, kept)
	return nil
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

// createNumbered writes to the first of stem.json, stem-2.json, ... that does not exist,
// unless one before that has these very data. It returns the path.
func createNumbered(stem string, data []byte) (string, error) {
	path := stem + ".json"
	for n := 2; ; n++ {
		info, err := os.Lstat(path)
		if err != nil {
			return path, create(path, data)
		}
		if info.Mode().IsRegular() && info.Size() == int64(len(data)) {
			if old, _ := os.ReadFile(path); bytes.Equal(old, data) {
				return path, nil
			}
		}
		path = fmt.Sprintf("%s-%d.json", stem, n)
	}
}
