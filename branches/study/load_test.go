package study

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/study/internal/source"
)

// valid is the study that the tests spoil.
const valid = `title = "A ring" # [[branch]] = 'a trap'
[model]
equations = """
x' = -x + y + c*sum(tanh(x_j(t - tau)))
y' = -g*y
"""
[parameters]
c = "-g"
g = 1
tau = 0.5
spare = 3
[network]
topology = "ring"
size = 4
[[branch]]
name = "rest"
kind = "equilibrium"
vary = { tau = [0, 3] }
start = { x = 0.1, y = 0 }
[[branch]]
name = "orbit"
kind = "periodic"
vary.tau = [0.25, 2]
from = { branch = "rest", type = "hopf", near = { tau = 1.2 } }
`

const (
	ring = "topology = \"ring\"\nsize = 4"
	from = `from = { branch = "rest", type = "hopf", near = { tau = 1.2 } }`
)

// edit applies pairs of old and new text to the valid study.
func edit(t *testing.T, pairs ...string) string {
	t.Helper()
	text := valid
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			t.Fatalf("the study lacks %q", pairs[i])
		}
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	return text
}

func mustLoad(t *testing.T, text string) *Study {
	t.Helper()
	s, err := load(&source.File{Path: "s.toml", Text: text})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct {
		old, with string
		line      int
		want      string
	}{
		{`g = 1`, `g = 2*pi`, 9, "straight quotes"},
		{`g = 1`, "g\u00a0= 1", 9, "U+00A0"},
		{`g = 1`, `g = −1`, 9, "U+2212"},
		{`"ring"`, `“ring”`, 13, "U+201C"},
		{`spare`, `τ`, 11, `"τ" = 1`},
		{`tau = [0, 3]`, `τ = [0, 3]`, 18, `"τ" = 1`},
		{`title`, `titel`, 1, `did you mean "title"`},
		{`"A ring"`, `3`, 1, "title must be a string, not a number"},
		{`[parameters]`, "builtin = \"ikeda\"\n[parameters]", 7, "not both"},
		{`[parameters]`, "size = 3\n[parameters]", 7, "it belongs in [network]"},
		{`-g*y`, `-gg*y`, 5, "gg"},
		{"\"\"\"\nx' = -x + y +", "\"\"\"x' = -x \\\n\n + yy +", 5, "yy"},
		{`sum(tanh(x_j(t - tau)))`, `x(t - tau)`, 12, "sum"},
		{`t - tau`, `t - tau + 1`, 15, "the delay of x_j(t - tau + 1) is -0.5"},

		{`g = 1`, `g = nan`, 9, "finite"},
		{`g = 1`, `g = [1]`, 9, "parameters.g must be a number, not a list"},
		{`g = 1`, `g = "2*c"`, 8, "c -> g -> c"},
		{`g = 1`, `g = "spar"`, 9, "spare"},
		{`spare`, `t`, 11, "the time"},
		{`spare`, `"a b"`, 11, "cannot name a parameter"},

		{`"ring"`, `"rign"`, 13, `did you mean "ring"`},
		{`size = 4`, ``, 12, `"size" is missing`},
		{`size = 4`, `size = 4.5`, 14, "whole number"},
		{`size = 4`, "size = 4\nseed = 1", 15, "seed does not go with"},
		{`size = 4`, "size = 4\nnormalize = \"yes\"", 15, "true or false"},
		{`size = 4`, `circulant = [0, 1]`, 14, "keep one"},
		{ring, `size = 4`, 12, "needs one of"},
		{ring, "matrix = [[0, 1],\n[1]]", 14, "row 2 has length 1"},
		{ring, "matrix = [[0, 1],\n[2, 0]]", 12, "normalize"},
		{ring, `file = "missing.csv"`, 13, "cannot read missing.csv"},

		{`name = "orbit"`, `namme = "orbit"`, 21, `did you mean "name"`},
		{`name = "orbit"`, ``, 20, `"name" is missing`},
		{`name = "orbit"`, `name = ""`, 21, "not empty"},
		{`name = "orbit"`, `name = "rest"`, 21, "line 15"},
		{`"periodic"`, `"hopf"`, 23, "two parameters, not 1"},
		{`"periodic"`, `"equilibrium"`, 24, `has kind = "periodic"`},
		{`vary.tau`, `vary.tua`, 23, `did you mean "tau"`},
		{`vary.tau`, `vary."spare"`, 23, `do not use "spare"`},
		{`[0, 3]`, `[3, 0]`, 18, "reversed"},
		{`[0, 3]`, `[3, 3]`, 18, "empty"},
		{`[0, 3]`, `[0, inf]`, 18, "finite"},
		{`[0, 3]`, `[0, 1, 3]`, 18, "two numbers"},
		{`[0, 3]`, `[0, 3], g = [1, 2]`, 18, "one parameter"},
		{`x = 0.1, y = 0`, `x = 0.1`, 19, "no value for y"},
		{`y = 0 }`, `y = 0, x_1 = 0 }`, 19, `unknown variable "x_1"`},
		{`y = 0 }`, `y = 0, g = 2 }`, 19, "set = { g"},
		{`y = 0 }`, "y = 0 }\nset = { gg = 2 }", 20, `did you mean "g"`},
		{`y = 0 }`, "y = 0 }\nmesh = { degree = 3 }", 20, "no mesh"},
		{from, ``, 20, "needs start"},
		{from, from + "\nstart = { x = 0, y = 0 }", 24, "not both"},
		{from, from + "\nset = { g = 2 }", 25, "set goes with start"},
		{from, from + "\nfollow = -1", 25, "whole number"},
		{from, from + "\npattern = \"wave\"", 25, "takes a value"},
		{from, from + "\npattern = { wave = 1, clusters = [2, 2] }", 25, "one key"},
		{from, from + "\npattern = { waev = 1 }", 25, `did you mean "wave"`},
		{from, from + "\npattern = { clusters = [] }", 25, "empty"},
		{from, from + "\npattern = { clusters = [2, 2] }", 25, "all-to-all"},
		{`y = 0 }`, "y = 0 }\npattern = { wave = 1 }", 20, "pattern of orbits"},
		{"y = 0 }\n[[branch]]", "y = 0 }\npattern = \"full\"\n[[branch]]\npattern = \"synchronous\"", 26, "cannot hold"},
		{from, from + "\nmark = { g = [1] }", 25, `varies "tau"`},
		{from, from + "\nmark = { tau = [1,\n2.5] }", 26, "outside"},
		{from, from + "\n[branch.mesh]\ndegre = 3", 26, `did you mean "degree"`},
		{from, from + "\nmesh = { degree = 11 }", 25, "from 2 to 10"},
		{from, from + "\nmesh = { tolerance = 0 }", 25, "from 1e-12"},
		{from, from + "\nsteps = { max = 0 }", 25, "positive"},
		{from, from + "\nsteps = { min = 1, max = 0.5 }", 25, "must not exceed"},

		{from, `from = "rest"`, 24, "not the label"},
		{from, `from = "F1"`, 24, "is born at a fold point"},
		{from, `from = "NS1"`, 24, "a torus is"},
		{`"hopf"`, `"pitchfork"`, 24, `kind must be "equilibrium"`},
		{`branch = "rest"`, `branch = "rest/H1"`, 24, "unknown branch"},
		{`"hopf"`, `"hopff"`, 24, `did you mean "hopf"`},
		{`"hopf"`, `"period-doubling"`, 24, "has no period-doubling points"},
		{`"hopf"`, `"mark"`, 24, "the same solution"},
		{`branch = "rest"`, `branch = "rets"`, 24, `did you mean "rest"`},
		{`branch = "rest"`, `branch = "orbit"`, 24, "orbit -> orbit"},
		{`near =`, `naer =`, 24, `did you mean "near"`},
		{`tau = 1.2`, `g = 1.2`, 24, "nothing that changes"},
	} {
		_, err := load(&source.File{Path: "s.toml", Text: edit(t, c.old, c.with)})
		first, _, _ := strings.Cut(fmt.Sprint(err), "\n")
		if !strings.HasPrefix(first, fmt.Sprintf("s.toml:%d: ", c.line)) || !strings.Contains(first, c.want) {
			t.Errorf("%q for %q: got %v\nwant line %d and %q", c.with, c.old, err, c.line, c.want)
		}
	}
}

func TestErrorShowsThePlace(t *testing.T) {
	_, err := load(&source.File{Path: "s.toml", Text: `model.equations = "τ = 1\nx' = -\u03c4*z"`})
	const want = `
    model.equations = "τ = 1\nx' = -\u03c4*z"
                                           ^`
	if err == nil || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("got %v", err)
	}
}

func TestDescription(t *testing.T) {
	s := mustLoad(t, edit(t, "y = 0 }", "y = 0 }\nset = { tau = 4, g = \"2*spare\" }\nmark = { tau = [2, \"1/2\", 2] }"))
	const want = `title       A ring
variables   x, y
parameters  c = -1, g = 1, tau = 0.5, spare = 3
delays      0.5
network     size 4; modes of synchrony: 3
branch      rest: equilibrium, tau in [0, 3], pattern "synchronous", from tau = 3, with g = 6, marks tau = [0.5 2]
              tau = 4 is outside the range of vary, so the branch starts at tau = 3
branch      orbit: periodic, tau in [0.25, 2], from the hopf of rest near tau = 1.2
`
	if diff := cmp.Diff(want, s.String()); diff != "" {
		t.Error(diff)
	}
	if w := s.Warnings(); len(w) != 1 || !strings.HasPrefix(w[0], "s.toml:20: c will not follow g") {
		t.Errorf("the warnings are %q", w)
	}
}

func TestFullStart(t *testing.T) {
	// The row sums differ, which only synchrony minds.
	s := mustLoad(t, edit(t, ring, "matrix = [[0, 1], [2, 0]]", "y = 0 }", "y = 0, x_2 = 7 }\npattern = \"full\""))
	if diff := cmp.Diff([]float64{0.1, 0, 7, 0}, s.plan.Branches[0].Start); diff != "" {
		t.Error(diff)
	}
}

func TestClustersStart(t *testing.T) {
	s := mustLoad(t, edit(t, `"ring"`, `"all-to-all"`, "y = 0 }", "y = 0, x_2 = 7 }\npattern = { clusters = [1, 3] }"))
	if diff := cmp.Diff([]float64{0.1, 0, 7, 0}, s.plan.Branches[0].Start); diff != "" {
		t.Error(diff)
	}
}

func TestNetworkFileIsBesideTheStudyAndKept(t *testing.T) {
	dir := t.TempDir()
	const matrix = "0,1,1\n1,0,1\n1,1,0\n"
	text := edit(t, ring, `file = "net.csv"`)
	for name, data := range map[string]string{"s.toml": text, "net.csv": matrix} {
		windows := bytes.ReplaceAll([]byte("\ufeff"+data), []byte("\n"), []byte("\r\n"))
		if err := os.WriteFile(filepath.Join(dir, name), windows, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Load(filepath.Join(dir, "s.toml"))
	if err != nil {
		t.Fatal(err)
	}
	if s.plan.Model.Network.Size() != 3 || len(s.Files()) != 2 || s.input.Text != text || s.input.Files[0].Text != matrix {
		t.Errorf("got size %d, files %q and input %q", s.plan.Model.Network.Size(), s.Files(), s.input)
	}
}

func TestGuessedEncodingIsTold(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.toml")
	if err := os.WriteFile(path, []byte(edit(t, "A ring", "Gr\xf6\xdfe")), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if w := s.Warnings(); s.title != "Größe" || len(w) != 1 || !strings.Contains(w[0], "not UTF-8") {
		t.Errorf("got the title %q and the warnings %q", s.title, w)
	}
}
