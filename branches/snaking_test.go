package branches_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/contin-dde/contin/branches"
)

const circuit = "x' = (-(0.5 + n)*x + 0.5*y - 0.328578*x^3 + 0.933578*(y - x)^3)/0.6\ny' = 0.5*x + 0.1*y - z - 0.933578*(y - x)^3\nz' = y"

// The multiplier of half a period passes 1, 0 and -1 at each turn of the symmetric orbits.
func TestFoldAndPitchforkAtEachTurnTowardsAHomoclinicOrbit(t *testing.T) {
	s := model(circuit, "n=-0.9", -0.9, -0.4)
	b := branches.Switch(t.Context(), s.Spec, origin(t, s.equilibria(t, 0, 0, 0), hopf, 0))
	events := slices.DeleteFunc(slices.Clone(b.Events), func(e branches.Event) bool { return e.Period < 15 || e.Period > 65 })
	if len(events) != 10 {
		t.Fatalf("want five turns on %s", describe(b))
	}
	for pair := range slices.Chunk(events, 2) {
		if pair[0].Kind == pair[1].Kind || b.Points[pair[0].Index+1].Unstable != 0 || math.Abs(pair[0].Period-pair[1].Period) > 0.3 {
			t.Errorf("no stable window at the period %v on %s", pair[0].Period, describe(b))
		}
	}
	// The asymmetric orbits turn where they meet the symmetric ones, and a doubling lies beside each of their folds.
	side := branches.Switch(t.Context(), s.Spec, origin(t, b, pitchfork, -0.8325))
	if met := side.Events[nearest(t, side, pitchfork, -0.8325)]; math.Abs(met.Parameters[0]-events[1].Parameters[0]) > 1e-8 {
		t.Errorf("the branches meet at %v and at %v", met.Parameters, events[1].Parameters)
	}
	s.Steps.Count = 5
	if doubled := branches.Switch(t.Context(), s.Spec, origin(t, side, doubling, -0.79748)); len(doubled.Points) < 5 {
		t.Errorf("%s\n%s", doubled.Ends[1].Message, describe(doubled))
	}
}

// The equilibria 0 and 2π have the same spectrum, but each has a start of its own.
func TestLikeEventsOnSeparateBranchesAreNoCopies(t *testing.T) {
	s := model("x' = -sin(x(t - tau))", "tau=1", 1, 1.7)
	first, second, again := s.equilibria(t, 0), s.equilibria(t, 2*math.Pi), s.equilibria(t, 0)
	known := []*branches.Branch{first, second, again, s.from(t, first, hopf, 1.5)}
	if origin(t, second, hopf, 1.5).Explored(known) != nil || origin(t, again, hopf, 1.5).Explored(known) != known[3] {
		t.Error("only the same solution is a copy")
	}
}

// A doubling within 1e-7 of a homoclinic orbit leads to a doubled one as close to it, whatever the unit of time.
// One within 2e-9 may be lost in the error of the mesh, but then says so.
func TestDoubledBranchBesideAHomoclinicOrbit(t *testing.T) {
	for _, c := range []struct {
		parameters string
		mayBeLost  bool
	}{{"w=2.37 k=0.331 tau=5.52 u=1", false}, {"w=2.37 k=0.331 tau=5.52 u=0.00642", false}, {"w=1.88 k=0.572 tau=3.99 u=1", true}} {
		s := model("a' = (w - sin(a) - k*cos(a(t - tau*u) - a))/u", c.parameters, 0.5, 3.9)
		turning := s.orbits(t, 1)
		limit := turning.Ends[origin(t, turning, "homoclinic", 0).Event].Parameters[0]
		doubled := branches.Switch(t.Context(), s.Spec, origin(t, turning, doubling, limit))
		if expect(t, doubled, 0); !c.mayBeLost || !strings.Contains(doubled.Ends[1].Message, "so near a homoclinic orbit") {
			expectEnd(t, doubled, "homoclinic", limit, 1e-6)
		}
	}
}
