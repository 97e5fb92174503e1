package tables

import (
	"fmt"
	"math"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models/network"
)

// Pattern returns nil if there is no key.
func (r *Reader) Pattern(n *source.Value, p *plan.BranchPlan) *plan.Pattern {
	if n == nil {
		return nil
	}
	shape := readShape(r, n)
	if err := r.Model.CheckShape(shape, p.Word(p.Kind)); err != nil {
		r.Fail(n, err.Error())
	}
	return r.reduce(n, shape, p.Rotating)
}

func readShape(r *Reader, n *source.Value) (shape network.Shape) {
	const forms = "{ wave = 1 } or { clusters = [2, 3] }"
	switch {
	case n.Text == plan.Wave || n.Text == plan.Clusters:
		r.Fail(n, fmt.Sprintf("the pattern %q takes a value; write pattern = %s", n.Text, forms))
	case n.Type != source.Table:
		shape.Full = r.Choice(n, plan.Synchronous, plan.Full) == plan.Full
	case !r.Table(n, patternSection):
	case n.Get("modulation") != nil && n.Get(plan.Clusters) == nil:
		shape.Wave, shape.Modulation = r.Integer(n.Get(plan.Wave), 0, math.MaxInt32), r.Integer(n.Get("modulation"), 0, math.MaxInt32)
	case len(n.Items) != 1:
		r.Fail(n, "a pattern has one key; write pattern = "+forms)
	case n.Get(plan.Wave) != nil:
		shape.Wave = r.Integer(n.Get(plan.Wave), 0, math.MaxInt32)
	case r.Is(n.Get(plan.Clusters), source.List, "clusters = [2, 3]"):
		for _, size := range n.Get(plan.Clusters).Items {
			shape.Clusters = append(shape.Clusters, r.Integer(size, 1, math.MaxInt32))
		}
		if shape.Clusters == nil {
			r.Fail(n, "clusters is empty; give the size of each, as in clusters = [2, 3]")
		}
	}
	return shape
}

// reduce returns the pattern that the key n asks for. Where there is no key, a fault is the network's.
func (r *Reader) reduce(n *source.Value, shape network.Shape, rotating bool) *plan.Pattern {
	if r.Err() != nil {
		return nil
	}
	p, err := r.Model.Pattern(shape, rotating)
	switch {
	case err != nil && n != nil:
		r.Fail(n, err.Error())
	case err != nil:
		r.FailNetwork(err.Error())
	}
	return p
}
