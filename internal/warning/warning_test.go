package warning

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestGroup(t *testing.T) {
	messages := []Message{{"a", "stopped at tau = 0"}}
	for i := range 99 {
		kind := []string{"fold", "period-doubling"}[i%2]
		messages = append(messages, Message{fmt.Sprint("b", i%7), fmt.Sprintf("the %s at v_1 = %g: its error is 1e-08", kind, float64(50-i)*1e-12)})
	}
	messages = append(messages,
		Message{"a", "stopped at tau = 6"},
		Message{"a", "P1 turns near n = [-0.5 10]"}, Message{"a", "P2 turns near n = [9]"}, Message{"c", "PD1 turns near n = -2 to 3"},
		Message{"a", "P1 turns near m = [4]"},
	)
	var got []string
	for _, k := range Group(messages) {
		got = append(got, k.String())
	}
	want := []string{
		"a: stopped at tau = 0",
		"b0, b1 and 5 more: the fold and period-doubling at v_1 = -4.8e-11 to 5e-11: its error is 1e-08 (99 times)",
		"a: stopped at tau = 6",
		"a and c: P1, P2 and PD1 turns near n = -2 to 10 (3 times)",
		"a: P1 turns near m = [4]",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
