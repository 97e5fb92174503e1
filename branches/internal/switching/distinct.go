package switching

import (
	"context"
	"slices"
	"sync"

	"github.com/contin-dde/contin/branches/internal/branch"
)

// Distinct returns follow(ctx, i) for i = 0, ..., n-1, or nil if i is covered by the
// known branches and those before it. What is covered must stay so as more is known.
func Distinct(ctx context.Context, n int, known []*branch.Branch, workers int,
	covered func(i int, known []*branch.Branch) bool, follow func(ctx context.Context, i int) *branch.Branch,
) []*branch.Branch {
	contexts, cancels := make([]context.Context, n), make([]context.CancelFunc, n)
	done, queue := make([]chan *branch.Branch, n), make(chan int, n)
	dropped := make([]bool, n)
	for i := range n {
		contexts[i], cancels[i] = context.WithCancel(ctx)
		defer cancels[i]()
		if done[i], dropped[i] = make(chan *branch.Branch, 1), covered(i, known); !dropped[i] {
			queue <- i
		}
	}
	close(queue)
	var group sync.WaitGroup
	defer group.Wait()
	for range max(1, workers) {
		group.Go(func() {
			for i := range queue {
				if contexts[i].Err() == nil || ctx.Err() != nil {
					done[i] <- follow(contexts[i], i)
				}
			}
		})
	}
	found, known := make([]*branch.Branch, n), slices.Clone(known)
	for i := range n {
		if dropped[i] {
			continue
		}
		found[i] = <-done[i]
		known = append(known, found[i])
		for j := i + 1; j < n; j++ {
			if !dropped[j] && covered(j, known) {
				dropped[j] = true
				cancels[j]()
			}
		}
	}
	return found
}
