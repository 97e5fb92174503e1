package study

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/configs"
)

// loadSaved loads text from a file, which has the network net.csv of the given size beside it.
func loadSaved(t *testing.T, text string, size int64) (*Study, error) {
	t.Helper()
	dir := t.TempDir()
	for name, data := range map[string]string{"s.toml": text, "net.csv": ""} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Truncate(filepath.Join(dir, "net.csv"), size); err != nil {
		t.Fatal(err)
	}
	return Load(filepath.Join(dir, "s.toml"))
}

func TestPastedStudy(t *testing.T) {
	const title = "−1\u00a0to\u00a01"
	s, err := loadSaved(t, edit(t, "A ring", title, "g = 1", "\u00a0\u200bg\u00a0=\u2009−25e−2\u00a0"), 0)
	if err != nil {
		t.Fatal(err)
	}
	if g := s.plan.Model.Parameters.Values[1]; g != -0.25 || s.title != title {
		t.Errorf("got g = %v and the title %q", g, s.title)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	var keys strings.Builder
	for i := range source.MaxKeys/4 + 1 {
		fmt.Fprintf(&keys, "a%d.b.c.d = 1\n", i)
	}
	deep := strings.Repeat("[", 1<<20)
	for _, c := range []struct{ text, want string }{
		{edit(t, "g = 1", "g = 1,5"), "s.toml:9: not valid TOML"},
		{edit(t, "g = 1", "g = 1,5"), "decimals take a point"},
		{edit(t, ring, `file = "C:\data\net.csv"`), "write a path with /"},
		{edit(t, ring, `file = "C:\Users\net.csv"`), "write a path with /"},
		{edit(t, ring, `file = "data\net.csv"`), "write a path with /"},
		{"```toml\n" + valid + "```", "Markdown"},

		{strings.Repeat("#", source.MaxStudySize+1), "limit of 4 MB"},
		{edit(t, ring, `file = "net.csv"`), "limit of 32 MB"},
		{"b = 1\na = " + deep, "s.toml:2: tables and lists are nested deeper than the limit"},
		{"a = " + strings.Repeat("[\n", 1000), "nested deeper"},
		{"a = " + strings.Repeat("{a = ", 1000), "nested deeper"},
		{"a = " + strings.Repeat("[[1], ", 1000), "nested deeper"},
		{strings.Repeat("a.", 1000) + "a = 1", "nested deeper"},
		{"[[" + strings.Repeat(`"a".`, 1000) + "a]]", "nested deeper"},
		{"[" + strings.Repeat("a", 300) + "]\n" + strings.Repeat("b", 300) + " = 1", "s.toml:2: the key is longer"},
		{keys.String(), "limit of 100000 keys"},
		{"a = [" + strings.Repeat("1,", source.MaxItems+1) + "]", "limit of 1000000 values"},
		{"b = ?\na = " + deep, "s.toml:1: not valid TOML"},
	} {
		if _, err := loadSaved(t, c.text, source.MaxNetworkSize+1); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

// A study is refused with the name of its file, or else can be described.
func FuzzLoad(f *testing.F) {
	f.Add(valid)
	f.Add(valid + `[[chart]]
name = "plane"
vary = { tau = [0, 3], c = [-2, 0] }
start = { x = 0, y = 0 }
probe = [{ tau = 1, c = -1 }]
[[simulation]]
name = "run"
time = [0, 2]
history = { x = [0, "t", 1, 2], y = "i/N + random", y_2 = 1 }
drive = { g = "g + heaviside(t - 1)" }
noise.x = 0.1
kick = 0.1
perturb = { weights = 0.1, delays = 0.1 }
record = { variables = ["x_1"], from = 1 }
[phase]
strength = "c"
delay = "tau"
start = { x = 1, y = 0 }
delays = [1]
`)
	f.Add(`network = { text = "a b\nb c\nc a", normalize = true }
[pulse]
potential = "log(1 + (e - 1)*phi)"
strength = -0.2
delay = 0.1
phases = [0, 0.5, 1]
perturbation = "random"
stimulus = [{ time = 1, pulse = 2 }, { time = 2, kick = 0.1 }]
spikes = 2
trace = { nodes = [1], time = [0, 5], sample = 1 }
`)
	for _, name := range []string{"mackey-glass.toml", "two-state-dependent-delays.toml"} {
		data, err := fs.ReadFile(configs.Studies, name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(data))
	}
	f.Fuzz(func(t *testing.T, text string) {
		// Stored files keep the reader off the disk.
		s, err := load(&source.File{Path: "s.toml", Text: source.ReplaceTypeset(text), Stored: map[string]string{}})
		if err != nil && !strings.HasPrefix(err.Error(), "s.toml:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if err == nil && strings.Contains(s.String(), "%!") && !strings.Contains(text, "%!") {
			t.Errorf("the description is garbled:\n%s", s)
		}
	})
}
