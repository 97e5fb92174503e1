package source

import (
	"fmt"
	"strings"
	"testing"
)

func TestLimitsCountOnlyStructure(t *testing.T) {
	noise := strings.Repeat("[{a.b=", 100)
	text := fmt.Sprintf("a = '%s' # %[1]s\nb = \"\"\"\\\"\"\"\n%[1]s\"\"\"\nc = [%s]\n%s", noise,
		strings.Repeat("{ d.e = [0.5, 1.5], f = 2.5 },\n", 100), strings.Repeat("[[g.h]]\ni = [[0.5]]\n", 100))
	if _, err := (&File{Text: text}).Parse(); err != nil {
		t.Error(err)
	}
}

// Every key must be found where it is spelt, in whatever way TOML lets it be written.
func FuzzLocate(f *testing.F) {
	f.Add(sample)
	f.Add("a = '''x''''\n\"b.c\" . d = \"\\\"]\" # }\n[[e]]\n[[e.f]]\ng = 1979-05-27 07:32:00\n[[e]]\n[[ e.f ]]\nh = [{i = 1}, [], {j = {}},]")
	f.Fuzz(func(t *testing.T, text string) {
		root, err := (&File{Path: "s.toml", Text: text}).Parse()
		if err != nil {
			return
		}
		var walk func(n *Value)
		walk = func(n *Value) {
			for _, item := range n.Items {
				if rest := text[item.offset:]; n.Type == Table && !strings.HasPrefix(rest, item.Key) && quoteAt(rest, 0) == "" {
					t.Errorf("%s is placed at %.20q", item.Name(), rest)
				}
				walk(item)
			}
		}
		walk(root)
	})
}

const sample = `title = "A ring" # [[branch]] = 'a trap'
[model]
equations = """
x' = -x + c*sum(tanh(x_j(t - tau)))
"""
[[branch]]
vary = { tau = [0, 3] }
[[branch]]
vary.tau = [0.25, 2]
from = { branch = "rest", type = "hopf", near = { tau = 1.2 } }
`
