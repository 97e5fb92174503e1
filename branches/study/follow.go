package study

import (
	"context"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/models/network"
)

// maxFollowed is the most variables of a pattern that follow takes up unasked:
// one branch of a large unreduced network can cost more than all the others.
const maxFollowed = 200

// lead is a branch at whose bifurcations follow has yet to switch.
type lead struct {
	on    *job
	root  *job // has the key follow, and gives its settings to all that descends from it
	depth int  // generations to go
}

// follower grows a diagram as the key follow asks.
type follower struct {
	*runner
	leads   []lead
	reached map[*job]int // the greatest depth with which each branch has been a lead
}

func (f *follower) add(l lead) {
	if l.on != nil && l.depth > f.reached[l.on] {
		f.reached[l.on] = l.depth
		f.leads = append(slices.DeleteFunc(f.leads, func(old lead) bool { return old.on == l.on }), l)
	}
}

// advance adds one generation. A branch that the diagram already has is not
// computed again, but counts as one of that generation, so that follow goes on through it.
func (f *follower) advance(ctx context.Context) {
	var (
		known   = f.computed()
		origins []branches.Origin
		heirs   []lead // for each origin
	)
	leads := f.leads
	f.leads = nil
	for _, l := range leads {
		for i, e := range l.on.branch.Events {
			vary := l.root.vary[0]
			if e.Kind == branches.Mark || typeOf(e.Kind).barren != "" || !holds(vary, e.Parameters[vary.Parameter]) {
				continue
			}
			o := branches.Origin{Branch: l.on.branch, Event: i}
			heir := lead{on: f.owner(o.Explored(known)), root: l.root, depth: l.depth - 1}
			if heir.on != nil {
				f.add(heir)
			} else if heir.on = f.child(l, i); heir.on != nil {
				origins, heirs = append(origins, o), append(heirs, heir)
			}
		}
	}

	found := branches.Explore(ctx, origins, known, f.settings.Workers, func(ctx context.Context, i int) *branches.Branch {
		return f.compute(ctx, heirs[i].on, origins[i])
	})
	for i, heir := range heirs {
		j := heir.on
		j.branch = found[i]
		if f.finish(j); found[i] != nil {
			f.jobs = append(f.jobs, j)
			f.label(j)
		} else {
			heir.on = f.owner(origins[i].Explored(f.computed()))
		}
		f.add(heir)
	}
}

// child returns the attached job that starts at the i-th event of a lead.
// It returns nil if that has been tried, or cannot be; a warning then says why.
func (f *follower) child(l lead, i int) *job {
	label, root := l.on.labels[i], l.root
	if slices.ContainsFunc(f.jobs, func(j *job) bool { return j.table == nil && j.parent.Label == label }) {
		return nil
	}
	j := &job{plan: plan{name: f.newName(l.on, label), vary: root.vary, mesh: root.mesh, steps: root.steps, response: root.response, from: atLabel(label)}}
	err := f.study.model.checkFollowed(f.study.model.born(&l.on.plan, l.on.branch.Events[i]), l.on.pattern)
	if err == nil {
		_, err = f.attach(j)
	}
	if err == nil {
		return j
	}
	if warning := fmt.Sprintf("the branch born at %s was not followed: %v", label, err); !slices.Contains(l.on.warnings, warning) {
		l.on.warnings = append(slices.Clip(l.on.warnings), warning)
	}
	return nil
}

// checkFollowed refuses a shape that is beyond maxFollowed, unless the parent already has it.
func (m *model) checkFollowed(shape network.Shape, parent *pattern) error {
	if parent.is(shape) {
		return nil
	}
	cells := max(1, len(shape.Clusters))
	if shape.Full {
		cells = m.network.Size()
	}
	if n := cells * len(m.system.Signature().Variables); n > maxFollowed {
		return fmt.Errorf("its pattern %s has %d variables, and follow takes up to %d; to compute it all the same, switch there, or name it with from",
			spellShape(shape), n, maxFollowed)
	}
	return nil
}
