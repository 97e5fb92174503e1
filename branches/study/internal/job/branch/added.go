package branch

import (
	"cmp"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

// Added returns the names of the branches that a run of the study would not give as they are:
// those that a command has added or extended. A result does not say which they are,
// so it retraces the way of follow over the branches that are there.
func Added(d *diagram.Diagram) (names []string) {
	own, reached := map[*diagram.Branch]bool{}, map[*diagram.Branch]int{}
	var queue []pending
	for _, br := range d.Branches {
		p := d.Plan.Branch(br.Name)
		if br.Parent == (diagram.Parent{}) { // one table may give several, which are numbered as a chart's curves are
			p = cmp.Or(p, d.Plan.Branch(plan.ChartOf(br.Name)))
		}
		if own[br] = br.Chart != "" || p != nil && reachesAsFar(br, p); p != nil {
			queue = append(queue, pending{br, &diagram.Branch{BranchPlan: *p}, p.Follow})
		}
	}
	known := d.Computed()
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if p.on == nil || p.depth <= reached[p.on] {
			continue
		}
		reached[p.on] = p.depth
		for i, e := range p.on.Computed.Events {
			if !p.switchesAt(e) {
				continue
			}
			next := followed(d, p, i)
			if next != nil {
				own[next] = true
			} else {
				next = d.Owner(branch.Origin{Branch: p.on.Computed, Event: i}.Explored(known))
			}
			queue = append(queue, pending{next, p.root, p.depth - 1})
		}
	}
	for _, br := range d.Branches {
		if !own[br] {
			names = append(names, br.Name)
		}
	}
	return names
}

// reachesAsFar reports whether br has the ranges and the steps of p, which are what extending changes.
func reachesAsFar(br *diagram.Branch, p *plan.BranchPlan) bool {
	return br.Vary.Same(p.Vary) && br.Steps == p.Steps
}

// followed returns the branch of d that is just what follow makes at the i-th event of p.on, or nil.
func followed(d *diagram.Diagram, p pending, i int) *diagram.Branch {
	shape := d.Plan.Model.DefaultShape(&p.on.BranchPlan, p.on.Computed.Events[i])
	k := slices.IndexFunc(d.Branches, func(br *diagram.Branch) bool {
		return br.Parent == p.on.At(i) && d.Plan.Branch(br.Name) == nil && plan.IsGenerated(br.Name) &&
			reachesAsFar(br, &p.root.BranchPlan) && br.Pattern != nil && br.Pattern.HasShape(shape)
	})
	if k < 0 || checkFollowed(d.Plan.Model, shape, p.on.Pattern) != nil {
		return nil
	}
	return d.Branches[k]
}
