package diagram

import (
	"testing"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/study/internal/plan"
)

func TestNearIsFreeOfUnits(t *testing.T) {
	m := &plan.Model{Parameters: plan.Parameters{Names: []string{"b", "tau"}}}
	if err := m.Compile("x' = -x - b*tanh(x(t - tau))", false); err != nil {
		t.Fatal(err)
	}
	parent := &Branch{BranchPlan: plan.BranchPlan{Pattern: &plan.Pattern{Pattern: m.Single}}, Computed: &branch.Branch{}}
	for _, p := range [][3]float64{{2, 1000, 0.001}, {2 + 1e-15, 1100, 0.009}, {2, 5000, 0.008}} {
		point := branch.Point{Parameters: p[:2], State: p[2:]}
		parent.Computed.Points = append(parent.Computed.Points, point)
		parent.Computed.Events = append(parent.Computed.Events, branch.Event{Point: point, Kind: branch.Mark})
	}
	o := &plan.Origin{Event: plan.EventType{Kind: branch.Mark}, Near: []plan.Coordinate{{Name: "b", Value: 1}, {Name: "tau", Value: 1000}, {Name: "x", Value: 0.008}}}
	if got, err := pick(m, parent, o, nil); got != 1 || err != nil {
		t.Errorf("got event %d, %v", got, err)
	}
}
