// Package parallel shares the turns of a loop among the processors.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls f(0), ..., f(n-1), in any order and several at once.
// A panic in one of them is raised again in the caller, who can recover from it.
func For(n int, f func(i int)) {
	var (
		next    atomic.Int64
		helpers sync.WaitGroup
		once    sync.Once
		cause   any
	)
	work := func() {
		defer func() {
			if r := recover(); r != nil {
				once.Do(func() { cause = r })
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			f(i)
		}
	}
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(work)
	}
	work()
	if helpers.Wait(); cause != nil {
		panic(cause)
	}
}
