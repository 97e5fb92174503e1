package tables

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models"
)

func TestBuiltins(t *testing.T) {
	for _, m := range models.Catalogue() {
		text := fmt.Sprintf("model.builtin = %q\nparameters.%s = 0.125\n", m.Name, m.Parameters[0].Name)
		read := func(text string) (*plan.Model, error) {
			f := &source.File{Path: "s.toml", Text: text}
			root, err := f.Parse()
			if err != nil {
				return nil, err
			}
			r := NewReader(f, result.Named[float64]{}, source.Section{}, nil)
			r.ReadModel(root)
			return r.Model, r.Err()
		}
		got, err := read(text)
		if err != nil {
			t.Fatal(err)
		}
		want := []float64{0.125}
		for _, p := range m.Parameters[1:] {
			want = append(want, p.Value)
		}
		if diff := cmp.Diff(want, got.Parameters.Values); diff != "" {
			t.Errorf("%s: %s", m.Name, diff)
		}
		if modes := got.Single.Modes; len(modes) != 1 {
			t.Errorf("%s alone has %d modes", m.Name, len(modes))
		}
		if _, err := read(text + "parameters.nonesuch = 1"); err == nil || !strings.Contains(err.Error(), `no parameter "nonesuch"`) {
			t.Errorf("%s: got %v", m.Name, err)
		}
	}
}
