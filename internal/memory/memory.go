// Package memory keeps a program within the memory that it can have. Go cannot recover from
// an allocation that fails, so large ones must be foreseen.
//
// Nothing here has any effect until Enforce is called, which is for a command to do and not a library.
package memory

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
)

// Bytes is an amount of memory. An estimate may be beyond any integer.
type Bytes float64

// The units.
const (
	MB Bytes = 1 << 20
	GB Bytes = 1 << 30
)

func (b Bytes) String() string {
	switch {
	case b < GB:
		return fmt.Sprintf("%.0f MB", b/MB)
	case b < 10*GB:
		return fmt.Sprintf("%.1f GB", b/GB)
	}
	return fmt.Sprintf("%.0f GB", b/GB)
}

// Limit is the memory that the heap can have, and what sets that.
type Limit struct {
	Size   Bytes
	Source string
}

// Of a limit, live data may take the share usable, and garbage is collected before the heap passes the share
// collected. The rest is for the gaps between large blocks, and for what is allocated during a collection.
const usable, collected = 0.75, 0.85

// budget is a limit that is being enforced.
type budget struct {
	Limit                // of live data
	claimed atomic.Int64 // since the heap was last looked at

	mu       sync.Mutex
	reserved int64
	released chan struct{} // closed and replaced at each release
}

var enforced atomic.Pointer[budget]

// Enforce makes the other functions heed the limit, and has garbage collected in time. If the live
// data outgrow the limit all the same, it calls stop from another goroutine, which should end the program.
func Enforce(l Limit, stop func(error)) {
	l.Size = min(l.Size, math.MaxInt64/2)
	b := &budget{Limit: Limit{usable * l.Size, l.Source}, released: make(chan struct{})}
	enforced.Store(b)
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(collected*l.Size)))
	afterEachCollection(func() {
		if live := heap(liveHeap); live > b.Size {
			stop(&Shortage{What: "the work", Need: live, Limit: b.Limit, Growing: true})
		}
	})
}

// afterEachCollection calls f whenever an object that nothing refers to has been collected.
func afterEachCollection(f func()) {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		f()
		afterEachCollection(f)
	}, struct{}{})
}

const (
	liveHeap = "/gc/heap/live:bytes"                // at the last collection
	usedHeap = "/memory/classes/heap/objects:bytes" // now, with the garbage
)

func heap(metric string) Bytes {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return Bytes(sample[0].Value.Uint64())
}

// Shortage is the error of work that does not fit.
type Shortage struct {
	What    string
	Need    Bytes
	Growing bool // it had begun, and may need more than Need
	Limit   Limit
	Advice  string // how to need less
}

func (s *Shortage) Error() string {
	how, advice := "about", ""
	if s.Growing {
		how = "more than"
	}
	if s.Advice != "" {
		advice = s.Advice + ", or "
	}
	return fmt.Sprintf("%s needs %s %v of memory, and %s leaves room for %v; %sgive contin more memory", s.What, how, s.Need, s.Limit.Source, s.Limit.Size, advice)
}

// Within returns a Shortage if something that is growing has become too large, whatever else is in use.
func Within(what string, size Bytes, advice string) error {
	if b := enforced.Load(); b != nil && size > b.Size {
		return &Shortage{What: what, Need: size, Growing: true, Limit: b.Limit, Advice: advice}
	}
	return nil
}

// Check returns a Shortage if so much cannot be had beside what is in use.
func Check(what string, need Bytes, advice string) error {
	if s := shortage(need); s != nil {
		s.What, s.Advice = what, advice
		return s
	}
	return nil
}

// CheckGrowth is Check for the next piece of something whose final size is not known.
func CheckGrowth(what string, more Bytes, advice string) error {
	if s := shortage(more); s != nil {
		s.What, s.Advice, s.Growing = what, advice, true
		return s
	}
	return nil
}

// shortage returns nil if there is room for so much more.
func shortage(more Bytes) *Shortage {
	// margin lets one piece of work fail before the whole program is stopped for the same reason.
	const margin = 0.95

	b := enforced.Load()
	if b == nil || heap(usedHeap)+more <= margin*b.Size {
		return nil
	}
	runtime.GC()
	if need := heap(liveHeap) + more; need > margin*b.Size {
		return &Shortage{Need: need, Limit: Limit{margin * b.Size, b.Source}}
	}
	return nil
}

// Reserve waits until work that needs so much fits beside other work that has reserved,
// or until ctx is done. Work that needs more than there is waits to be alone.
func Reserve(ctx context.Context, need Bytes) (release func()) {
	b := enforced.Load()
	if b == nil {
		return func() {}
	}
	size := int64(min(need, b.Size))
	for {
		released := b.take(size)
		if released == nil {
			return func() { b.give(size) }
		}
		select {
		case <-released:
		case <-ctx.Done():
			return func() {}
		}
	}
}

// take reserves size and returns nil, or else returns what tells of the next release.
func (b *budget) take(size int64) <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.reserved+size > int64(b.Size) {
		return b.released
	}
	b.reserved += size
	return nil
}

func (b *budget) give(size int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	close(b.released)
	b.reserved, b.released = b.reserved-size, make(chan struct{})
}

// Copies returns how many pieces of work, up to most, fit at once. It is at least 1.
func Copies(need Bytes, most int) int {
	if b := enforced.Load(); b != nil {
		return int(max(1, min(Bytes(most), b.Size/need)))
	}
	return most
}

// Claim is called before an allocation whose size could not be foreseen. It panics
// with a Shortage if that does not fit, which unlike the failed allocation can be recovered from.
func Claim(size int) {
	// unchecked is the sum of claims that pass between two looks at the heap. It makes their cost negligible.
	const unchecked = 1 << 20

	b := enforced.Load()
	if b == nil || b.claimed.Add(int64(size)) < unchecked {
		return
	}
	b.claimed.Store(0)
	if err := CheckGrowth("the computation", Bytes(size), "take fewer variables or nodes, coarsen the mesh"); err != nil {
		panic(err)
	}
}
