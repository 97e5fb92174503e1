package schedule

import (
	"sync"
	"time"
)

// restFactor is the least wait after a save, in units of the time that it took.
// Saving then costs at most 5% of one core, however large the result.
const restFactor = 20

// Periodically calls save from one other goroutine, at least interval apart, until stop is called.
// No call is under way once stop returns.
func Periodically(interval time.Duration, save func()) (stop func()) {
	done := make(chan struct{})
	var saver sync.WaitGroup
	saver.Go(func() {
		for wait := interval; ; {
			select {
			case <-done:
				return
			case <-time.After(wait):
			}
			began := time.Now()
			save()
			wait = max(interval, restFactor*time.Since(began))
		}
	})
	return func() {
		close(done)
		saver.Wait()
	}
}
