// Package plan holds what a study asks for as checked values: the model, its parameters and patterns,
// and the plan of each branch, with the rules for which branch starts at which event.
// It knows nothing of TOML or JSON.
package plan

import "slices"

// Study is what the jobs of a study know of each other. It does not change once the study is read.
type Study struct {
	Model    *Model
	Branches []*BranchPlan // in the order of the file
	Starts   []*BranchPlan // the branches and charts that begin at a state or a search
	Others   []Named       // the named tables that are not branches
}

// Named is a table whose name no branch may take.
type Named struct {
	Name   string
	Chart  bool // it adds curves to the diagram, which CurveName names
	Starts bool // it finds events from a start of its own
}

// Branch returns the plan of the named branch, or nil.
func (s *Study) Branch(name string) *BranchPlan {
	if i := slices.IndexFunc(s.Branches, func(p *BranchPlan) bool { return p.Name == name }); i >= 0 {
		return s.Branches[i]
	}
	return nil
}

// HasOther reports whether a table that is not a branch has the name.
func (s *Study) HasOther(name string) bool {
	return slices.ContainsFunc(s.Others, func(n Named) bool { return n.Name == name })
}

// HasChart reports whether a chart has the name.
func (s *Study) HasChart(name string) bool {
	return slices.ContainsFunc(s.Others, func(n Named) bool { return n.Chart && n.Name == name })
}

// HasSearch reports whether the named branch has the key search, and so adds others, which CurveName names.
func (s *Study) HasSearch(name string) bool {
	p := s.Branch(name)
	return p != nil && p.Search != nil
}

// HasBranches reports whether any table adds a branch or a curve to the diagram.
func (s *Study) HasBranches() bool {
	return len(s.Branches) > 0 || slices.ContainsFunc(s.Others, func(n Named) bool { return n.Chart })
}

// HasStart reports whether any table finds events without starting at one.
func (s *Study) HasStart() bool {
	return slices.ContainsFunc(s.Branches, func(p *BranchPlan) bool { return p.From == nil }) ||
		slices.ContainsFunc(s.Others, func(n Named) bool { return n.Starts })
}
