package tables

import (
	"fmt"
	"math"

	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/internal/spell"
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
	const forms = "{ wave = 1 }, { clusters = [2, 3] } or { partition = [[1, 3], [2, 4]] }"
	switch {
	case n.Text == plan.Wave || n.Text == plan.Clusters || n.Text == plan.Partition:
		r.Fail(n, fmt.Sprintf("the pattern %q takes a value; write pattern = %s", n.Text, forms))
	case n.Type != source.Table:
		name := r.Choice(n, plan.Synchronous, plan.Balanced, plan.Full)
		shape.Full, shape.Balanced = name == plan.Full, name == plan.Balanced
	case !r.Table(n, patternSection):
	case n.Get("modulation") != nil && n.Get(plan.Clusters) == nil && n.Get(plan.Partition) == nil:
		shape.Wave, shape.Modulation = r.Integer(n.Get(plan.Wave), 0, math.MaxInt32), r.Integer(n.Get("modulation"), 0, math.MaxInt32)
	case len(n.Items) != 1:
		r.Fail(n, "a pattern has one key; write pattern = "+forms)
	case n.Get(plan.Wave) != nil:
		shape.Wave = r.Integer(n.Get(plan.Wave), 0, math.MaxInt32)
	case n.Get(plan.Partition) != nil:
		shape.Partition = r.partition(n.Get(plan.Partition))
	case r.Is(n.Get(plan.Clusters), source.List, "clusters = [2, 3]"):
		for _, size := range n.Get(plan.Clusters).Items {
			if size.Type == source.List {
				r.Fail(size, "clusters takes the size of each; to list their nodes, write pattern = { partition = [[1, 3], [2, 4]] }")
			}
			shape.Clusters = append(shape.Clusters, r.Integer(size, 1, math.MaxInt32))
		}
		if shape.Clusters == nil {
			r.Fail(n, "clusters is empty; give the size of each, as in clusters = [2, 3]")
		}
	}
	return shape
}

// partition reads the nodes of each cluster, by number or by name.
func (r *Reader) partition(n *source.Value) (clusters [][]int) {
	const example = "partition = [[1, 3], [2, 4]]"
	if r.Model.Network == nil || !r.Is(n, source.List, example) {
		return nil
	}
	names, index := r.Model.Network.Names(), map[string]int{}
	for i, name := range names {
		index[name] = i
	}
	for _, cluster := range n.Items {
		if !r.Is(cluster, source.List, example) {
			break
		}
		var nodes []int
		for _, node := range cluster.Items {
			i, named := index[node.Text]
			switch {
			case node.Type != source.String:
				i = r.Integer(node, 1, r.Model.Nodes()) - 1
			case names == nil:
				r.Fail(node, "the nodes of the network have no names; write their numbers, from 1 and without quotes")
			case !named:
				r.Fail(node, fmt.Sprintf("unknown node %q in the partition; %s", node.Text, spell.Hint(node.Text, names)))
			}
			nodes = append(nodes, i)
		}
		clusters = append(clusters, nodes)
	}
	if clusters == nil {
		r.Fail(n, "partition is empty; list the nodes of each cluster, as in "+example)
	}
	return clusters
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
