package study

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/branches/result"
)

// keeper hands what a run has found so far to Settings.Save. It holds copies, since the run goes on meanwhile.
type keeper struct {
	save     func(*result.Result)
	interval time.Duration
	earlier  *Diagram // of a run that is being resumed

	mu      sync.Mutex
	settled Diagram // the generations that have their labels
	running []*job  // of the next one, so far
	changed bool
}

// keep starts to save the run, until stop is called. Without Settings.Save, the keeper is nil and does nothing.
func keep(settings Settings, earlier *Diagram) (k *keeper, stop func()) {
	if settings.Save == nil {
		return nil, func() {}
	}
	k = &keeper{save: settings.Save, interval: cmp.Or(settings.SaveEvery, 2*time.Second), earlier: earlier}
	done := make(chan struct{})
	var saver sync.WaitGroup
	saver.Go(func() {
		for wait := k.interval; ; {
			select {
			case <-done:
				return
			case <-time.After(wait):
			}
			began := time.Now()
			if d := k.snapshot(); d != nil {
				k.save(d.Result())
			}
			wait = max(k.interval, 20*time.Since(began)) // so that saving costs little, however large the result
		}
	})
	return k, func() {
		close(done)
		saver.Wait()
	}
}

// settle notes the diagram between two generations.
func (k *keeper) settle(d *Diagram) {
	if k == nil {
		return
	}
	next := Diagram{study: d.study, counts: maps.Clone(d.counts), partial: true}
	next.charts = slices.DeleteFunc(slices.Clone(d.charts), func(c result.Chart) bool { return c.Name == "" })
	for _, j := range d.jobs {
		if j.branch != nil {
			next.jobs = append(next.jobs, new(*j))
		}
	}
	k.update(func() { k.settled, k.running = next, nil })
}

func (k *keeper) update(change func()) {
	if k != nil {
		k.mu.Lock()
		defer k.mu.Unlock()
		change()
		k.changed = true
	}
}

// note records the branch of j so far.
func (k *keeper) note(j *job, b *branches.Branch) {
	k.update(func() {
		copied := *j
		copied.branch = b
		k.running = append(slices.DeleteFunc(k.running, func(old *job) bool { return old.name == j.name }), &copied)
	})
}

// watch returns the Checkpoint of the branch of j.
func (k *keeper) watch(j *job) func(func() *branches.Branch) {
	if k == nil {
		return nil
	}
	last := time.Now()
	return func(soFar func() *branches.Branch) {
		if time.Since(last) >= k.interval/2 {
			if b := soFar(); makeFinite(b, j.vary) {
				k.note(j, b)
			}
			last = time.Now()
		}
	}
}

// snapshot returns the diagram so far, or nil if it has nothing new. The running branches get labels for now.
func (k *keeper) snapshot() *Diagram {
	k.mu.Lock()
	defer k.mu.Unlock()
	d := k.settled
	if !k.changed {
		return nil
	}
	d.jobs, d.counts, k.changed = slices.Clone(d.jobs), maps.Clone(d.counts), false
	// What an earlier run has is kept too, while it waits for its turn.
	for _, j := range slices.Concat(k.running, k.earlier.jobs) {
		if parent, _ := k.settled.labelled(j.parent.Label); d.named(j.name) == nil && j.chart == "" && len(j.branch.Points) > 0 &&
			(j.from == nil || parent != nil && parent.name == j.parent.Branch) {
			copied := *j
			copied.labels, d.jobs = nil, append(d.jobs, &copied)
			d.label(&copied)
		}
	}
	for _, s := range k.earlier.simulations {
		if !slices.ContainsFunc(d.simulations, func(have result.Simulation) bool { return have.Name == s.Name }) {
			d.simulations = append(slices.Clip(d.simulations), s)
		}
	}
	d.phase, d.pulse = cmp.Or(d.phase, k.earlier.phase), cmp.Or(d.pulse, k.earlier.pulse)
	if len(d.jobs)+len(d.charts)+len(d.simulations) == 0 && d.phase == nil && d.pulse == nil {
		return nil
	}
	return &d
}
