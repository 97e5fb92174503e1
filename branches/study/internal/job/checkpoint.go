package job

import (
	"slices"
	"sync"
	"time"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/convert"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
)

// defaultSaveEvery is about the most work that a killed run loses.
const defaultSaveEvery = 2 * time.Second

// checkpoint is what a run has found so far, for saving. It holds copies, since the run goes on meanwhile.
type checkpoint struct {
	interval time.Duration
	earlier  *diagram.Diagram // of a run that is being resumed

	mu        sync.Mutex
	committed State             // the batches that have their labels
	running   []*diagram.Branch // of the next one, so far
	changed   bool
}

// commit notes the state while no branch runs. On a nil checkpoint it does nothing.
func (c *checkpoint) commit(d *diagram.Diagram, records result.Result) {
	if c == nil {
		return
	}
	next := State{Diagram: d.Snapshot(), Records: records, Partial: true}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.committed, c.running, c.changed = next, nil, true
}

// Checkpoint notes that b has been computed of br so far.
func (r *Run) Checkpoint(br *diagram.Branch, b *branch.Branch) {
	c := r.checkpoint
	if c == nil {
		return
	}
	copied := *br
	copied.Computed = b
	c.mu.Lock()
	defer c.mu.Unlock()
	c.running = append(slices.DeleteFunc(c.running, func(old *diagram.Branch) bool { return old.Name == br.Name }), &copied)
	c.changed = true
}

// Watch returns the Checkpoint of the branch.Spec of br. It notes the branch twice between saves, so that no save is far behind.
func (r *Run) Watch(br *diagram.Branch) func(func() *branch.Branch) {
	if r.checkpoint == nil {
		return nil
	}
	last := time.Now()
	return func(soFar func() *branch.Branch) {
		if time.Since(last) >= r.checkpoint.interval/2 {
			if b := soFar(); convert.MakeFinite(b, br.Vary) {
				r.Checkpoint(br, b)
			}
			last = time.Now()
		}
	}
}

// snapshot returns the state so far, if it has anything new. The running branches get labels for now.
func (c *checkpoint) snapshot() (s State, changed bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.changed {
		return State{}, false
	}
	s, c.changed = c.committed, false
	s.Diagram = s.Diagram.Snapshot()
	// What an earlier run has is kept too, while it waits for its turn.
	for _, br := range slices.Concat(c.running, c.earlier.Branches) {
		parent, _ := c.committed.Diagram.Labelled(br.Parent.Label)
		if s.Diagram.Named(br.Name) == nil && br.Chart == "" && len(br.Computed.Points) > 0 &&
			(br.From == nil || parent != nil && parent.Name == br.Parent.Branch) {
			s.Diagram.Add(br.Unlabelled())
		}
	}
	return s, true
}
