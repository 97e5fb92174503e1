package schedule

import (
	"context"
	"slices"
	"testing"
)

func TestStagesComeBeforeTheOrderOfTheQueues(t *testing.T) {
	var order []string
	// once returns a queue of one task, which is ready after the given number of others, and else blocked.
	once := func(name string, after int) Queue {
		return func(s Stage) Batch {
			if slices.Contains(order, name) || s == Ready && len(order) < after {
				return Batch{}
			}
			return Batch{Tasks: []Task{func(context.Context) {}}, Done: func() { order = append(order, name) }}
		}
	}
	last := AtLast(func(context.Context) { order = append(order, "last") })
	pauses := 0
	Run(t.Context(), 2, []Queue{last, once("blocked", 9), once("child", 1), once("parent", 0), once("other", 0)}, func() { pauses++ })
	if want := []string{"parent", "child", "other", "blocked", "last"}; !slices.Equal(order, want) || pauses != len(want) {
		t.Errorf("got %q with %d pauses, want %q", order, pauses, want)
	}
}
