package switching

import (
	"context"
	"slices"
	"sync"

	"github.com/contin-dde/contin/branches/internal/branch"
)

// Explore returns follow(ctx, i) for each origin, or nil if the branch that is born there is among
// those known or those before it, or is a symmetric copy of one.
func Explore(ctx context.Context, origins []branch.Origin, known []*branch.Branch, workers int, follow func(ctx context.Context, i int) *branch.Branch) []*branch.Branch {
	return Distinct(ctx, len(origins), known, workers, func(i int, known []*branch.Branch) bool { return origins[i].Explored(known) != nil }, follow)
}

// Distinct returns follow(ctx, i) for i = 0, ..., n-1, or nil if i is covered by the
// known branches and those before it. What is covered must stay so as more is known.
//
// Up to workers goroutines call follow, and only the caller's calls covered. Whether i is covered can depend on a
// branch that is still being computed, so follow may be called in vain. The result does not depend on the workers.
func Distinct[B any](ctx context.Context, n int, known []*B, workers int,
	covered func(i int, known []*B) bool, follow func(ctx context.Context, i int) *B,
) []*B {
	contexts, cancels := make([]context.Context, n), make([]context.CancelFunc, n)
	done, queue := make([]chan *B, n), make(chan int, n)
	dropped := make([]bool, n)
	for i := range n {
		contexts[i], cancels[i] = context.WithCancel(ctx)
		defer cancels[i]()
		if done[i], dropped[i] = make(chan *B, 1), covered(i, known); !dropped[i] {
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
	found, known := make([]*B, n), slices.Clone(known)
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
