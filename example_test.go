package contin_test

import (
	"os/exec"
	"testing"
)

// The example is a module of its own, so it sees only what any other program can.
func TestProgramInAnotherModule(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "go", "run", ".")
	cmd.Dir = "docs/example"
	const want = "hopf at r = 1.570796, omega = 1.570796\norbits from the period 4.000000, up to r = 2 with 0 unstable multipliers\n"
	if got, err := cmd.CombinedOutput(); err != nil || string(got) != want {
		t.Errorf("got %v:\n%s", err, got)
	}
}
