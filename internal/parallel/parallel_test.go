package parallel

import (
	"slices"
	"testing"
)

func TestForTakesEachTurnOnce(t *testing.T) {
	for _, n := range []int{0, 1, 1000} {
		turns := make([]int, n)
		if For(n, func(i int) { turns[i]++ }); !slices.Equal(turns, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d turns: %v", n, turns)
		}
	}
}

func TestForHandsOnAPanic(t *testing.T) {
	defer func() {
		if r := recover(); r != "cause" {
			t.Errorf("recovered %v", r)
		}
	}()
	For(100, func(int) { panic("cause") })
}
