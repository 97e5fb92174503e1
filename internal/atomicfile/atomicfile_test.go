package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/contin-dde/contin/internal/atomicfile"
)

func TestOldContentsLastUntilTheNewAreWhole(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.txt")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	holds := func(want string) {
		t.Helper()
		if data, _ := os.ReadFile(path); string(data) != want {
			t.Errorf("the file holds %q, want %q", data, want)
		}
	}
	for _, c := range []struct {
		err  error
		want string
	}{{errors.New("broken off"), "old"}, {nil, "new"}} {
		err := atomicfile.Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			holds("old")
			return errors.Join(err, c.err)
		})
		if !errors.Is(err, c.err) {
			t.Errorf("got %v, want %v", err, c.err)
		}
		holds(c.want)
		if files, _ := os.ReadDir(dir); len(files) != 1 {
			t.Errorf("the folder holds %v", files)
		}
	}
}
