package branch

import (
	"context"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/switching"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/models/network"
)

// maxFollowed is the most variables of a pattern that follow takes up unasked:
// one branch of a large unreduced network can cost more than all the others.
const maxFollowed = 200

// pending is a branch at whose bifurcations follow has yet to switch.
type pending struct {
	on    *diagram.Branch
	root  *diagram.Branch // has the key follow, and gives its settings to all that descends from it
	depth int             // generations to go
}

func (p pending) switchesAt(e branch.Event) bool {
	vary := p.root.Vary[0]
	return plan.TypeOf(e.Kind).GivesBirth() && vary.Holds(e.Parameters[vary.Parameter])
}

// follower grows a diagram as the key follow asks.
type follower struct {
	runner
	queue   []pending
	reached map[*diagram.Branch]int // the greatest depth with which each branch has been queued
}

func (f *follower) add(p pending) {
	if p.on != nil && p.depth > f.reached[p.on] {
		f.reached[p.on] = p.depth
		f.queue = append(slices.DeleteFunc(f.queue, func(old pending) bool { return old.on == p.on }), p)
	}
}

// advance adds one generation. A branch that the diagram already has is not
// computed again, but counts as one of that generation, so that follow goes on through it.
func (f *follower) advance(ctx context.Context) {
	var (
		known    = f.Diagram.Computed()
		origins  []branch.Origin
		children []pending // for each origin
	)
	queue := f.queue
	f.queue = nil
	for _, p := range queue {
		for i, e := range p.on.Computed.Events {
			if !p.switchesAt(e) {
				continue
			}
			o := branch.Origin{Branch: p.on.Computed, Event: i}
			next := pending{on: f.Diagram.Owner(o.Explored(known)), root: p.root, depth: p.depth - 1}
			if next.on != nil {
				f.add(next)
			} else if next.on = f.child(p, i); next.on != nil {
				origins, children = append(origins, o), append(children, next)
			}
		}
	}

	found := switching.Explore(ctx, origins, known, f.Workers, func(ctx context.Context, i int) *branch.Branch {
		return f.compute(ctx, children[i].on, origins[i])
	})
	for i, next := range children {
		br := next.on
		br.Computed = found[i]
		if f.finish(br); found[i] != nil {
			f.Diagram.Add(br)
		} else {
			next.on = f.Diagram.Owner(origins[i].Explored(f.Diagram.Computed()))
		}
		f.add(next)
	}
}

// child returns the attached branch that starts at the i-th event of p.on.
// It returns nil if that has been tried, or cannot be; a warning then says why.
func (f *follower) child(p pending, i int) *diagram.Branch {
	label, root, m := p.on.Labels[i], p.root, f.Diagram.Plan.Model
	if slices.ContainsFunc(f.Diagram.Branches, func(br *diagram.Branch) bool {
		return br.Parent.Label == label && f.Diagram.Plan.Branch(br.Name) == nil
	}) {
		return nil
	}
	warn := func(warning string) {
		if !slices.Contains(p.on.Warnings, warning) {
			p.on.Warnings = append(slices.Clip(p.on.Warnings), warning)
		}
	}
	if b := p.on.Computed; b.Accumulates(b.Events[i].Index) {
		warn("its bifurcations accumulate on a homoclinic orbit, and follow leaves out those nearest to that; to have one, switch there, or narrow the range in vary")
		return nil
	}
	if b := p.on.Computed; b.BesideHomoclinic(b.Events[i].Index) {
		warn(fmt.Sprintf("follow leaves out %s, since all that is born there lies within about a millionth of the range from the homoclinic end; "+
			"to have it, switch there", label))
		return nil
	}
	br := &diagram.Branch{BranchPlan: plan.BranchPlan{Name: f.Diagram.NewName(p.on, label), Vary: root.Vary, Mesh: root.Mesh, Steps: root.Steps, Response: root.Response, Master: root.Master, From: plan.AtLabel(label)}}
	err := checkFollowed(m, m.DefaultShape(&p.on.BranchPlan, p.on.Computed.Events[i]), p.on.Pattern)
	if err == nil {
		_, err = f.Diagram.Attach(br)
	}
	if err != nil {
		warn(fmt.Sprintf("the branch born at %s was not followed: %v", label, err))
		return nil
	}
	e := p.on.Computed.Events[i]
	if err := switching.Barren(br.Pattern.System, e); err != nil {
		warn(fmt.Sprintf("follow leaves out the %s points where %v", e.Kind, err))
		return nil
	}
	return br
}

// checkFollowed refuses a shape that is beyond maxFollowed, unless the parent already has it.
func checkFollowed(m *plan.Model, shape network.Shape, parent *plan.Pattern) error {
	if parent.HasShape(shape) {
		return nil
	}
	cells := max(1, len(shape.Clusters), len(shape.Partition))
	if shape.Full {
		cells = m.Network.Size()
	}
	if n := cells * len(m.System.Signature().Variables); n > maxFollowed {
		return fmt.Errorf("its pattern %s has %d variables, and follow takes up to %d; to compute it all the same, switch there, or name it with from",
			plan.FormatShape(shape), n, maxFollowed)
	}
	return nil
}
