// Package schedule runs work in the order of its dependencies, in parallel, and
// saves checkpoints meanwhile. It knows nothing of what the work computes.
package schedule

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// Task is a piece of work. It records its own result, or its own failure.
type Task func(context.Context)

// Batch is tasks that may run at once.
type Batch struct {
	Tasks []Task
	Done  func() // if not nil, it is called when all have ended
}

// Stage says which of its work a Queue is asked for.
type Stage int

// A stage is reached only when no queue has work of an earlier one.
const (
	Ready   Stage = iota // work that has all that it depends on
	Blocked              // work that waits for what nothing will give, and runs so that it can say so
	Last                 // work that may depend on any other, and on which none depends
)

// Queue returns its next batch of a stage, with no tasks if it has none.
// It is called while no task runs, and any batch that it returns is run.
type Queue func(Stage) Batch

// AtLast returns a queue that has only the given tasks, at the stage Last.
func AtLast(tasks ...Task) Queue {
	return func(s Stage) Batch {
		if s != Last {
			return Batch{}
		}
		return Batch{Tasks: tasks}
	}
}

// Run empties the queues, with at most the given number of tasks at once. It takes one batch
// at a time, from the first queue that has one, so the order does not depend on which task ends first.
// The batches of the stage Last run together. Before each batch it calls between, while no task runs.
// It goes on if ctx is cancelled, so that each task can record that.
func Run(ctx context.Context, workers int, queues []Queue, between func()) {
	for {
		between()
		b, ok := next(queues)
		if !ok {
			break
		}
		run(ctx, workers, b)
	}
	last := make([]Batch, len(queues))
	for i, q := range queues {
		last[i] = q(Last)
	}
	run(ctx, workers, last...)
}

func next(queues []Queue) (Batch, bool) {
	for stage := Ready; stage < Last; stage++ {
		for _, q := range queues {
			if b := q(stage); len(b.Tasks) > 0 {
				return b, true
			}
		}
	}
	return Batch{}, false
}

func run(ctx context.Context, workers int, batches ...Batch) {
	var group errgroup.Group
	group.SetLimit(workers)
	for _, b := range batches {
		for _, task := range b.Tasks {
			if len(batches) == 1 && len(b.Tasks) == 1 {
				task(ctx) // on the caller's goroutine, where a panic can be recovered
				continue
			}
			group.Go(func() error {
				task(ctx)
				return nil
			})
		}
	}
	_ = group.Wait() // no task returns an error
	for _, b := range batches {
		if b.Done != nil {
			b.Done()
		}
	}
}
