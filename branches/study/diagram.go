package study

import (
	"fmt"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/job"
)

// Diagram is a set of computed branches and charts of one model, with labelled events.
// It never changes: what adds to it returns another, so the old one undoes that.
type Diagram struct {
	study *Study
	state job.State
}

// Result returns the diagram as it is stored. It shares memory with d, so it must not be modified.
func (d *Diagram) Result() *result.Result {
	s := d.study
	res := &result.Result{Title: s.title, Study: s.input, Set: s.set, Partial: d.state.Partial}
	res.Auxiliary = s.plan.Model.Auxiliary()
	res.Structure = s.plan.Model.DescribeStructure(s.plan.Starts)
	for _, j := range s.jobs {
		j.Store(res, d.state)
	}
	return res
}

// Restore returns the diagram that res stores. It reads no file, and refuses a
// result whose parts do not agree with each other or with its study.
func Restore(res *result.Result) (*Diagram, error) {
	d, err := restore(res)
	if err != nil {
		return nil, fmt.Errorf("the result is damaged: %w", err)
	}
	return d, nil
}

func restore(res *result.Result) (*Diagram, error) {
	s, err := loadWith(storedFile("its study", res.Study), res.Set)
	if err != nil {
		return nil, err
	}
	s.title, s.paths = res.Title, nil
	state, err := s.jobs.Restore(s.plan, res)
	if err != nil {
		return nil, err
	}
	return &Diagram{s, state}, nil
}
