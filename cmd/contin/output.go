package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/contin-dde/contin/internal/atomicfile"
)

// stem returns the name of a file without its folder and its extension.
func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// defaultOutput names the result after the study.
func defaultOutput(path string) (string, error) {
	output := stem(path) + ".json"
	return output, spareOthers(output)
}

// spareOthers refuses to replace anything but an earlier result, under a name that the user did not choose.
func spareOthers(output string) error {
	if info, err := os.Stat(output); err == nil && info.Size() > 0 && !isResult(output) {
		return fmt.Errorf("%s exists and is not a result; give the result another name", output)
	}
	return nil
}

func isResult(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close() //nolint:errcheck // only read
	head := make([]byte, 64)
	n, _ := f.Read(head)
	return bytes.HasPrefix(head, []byte("{")) && bytes.Contains(head[:n], []byte(`"contin-result"`))
}

func checkOutput(output string, inputs []string) error { return checkFile("result", output, inputs) }

// checkFile finds whether something can be written to a path, and would spare the inputs.
func checkFile(what, path string, inputs []string) error {
	if path == "" || path == "-" {
		return fmt.Errorf("the %s needs the name of a file", what)
	}
	for _, input := range inputs {
		if sameFile(input, path) {
			return fmt.Errorf("the %s would overwrite the input %s; give it another name", what, input)
		}
	}
	return atomicfile.Check(path)
}

// sameFile reports whether two paths lead to one file, which need not be there yet.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, errA = filepath.Abs(a)
	b, errB = filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}
