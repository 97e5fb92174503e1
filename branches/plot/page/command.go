package page

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/kinds"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/branches/result"
)

// command is a way to go on from an event: contin VERB RESULT WORDS...
type command struct {
	Purpose string   `json:"purpose"`
	Verb    string   `json:"verb"`
	Words   []string `json:"words"`
}

const anyRange = "NAME=LOW:HIGH"

// commands returns those that start a branch or a curve at e, which is an event or an end of b.
func commands(res *result.Result, b result.Branch, e result.Event, end bool) (all []command) {
	add := func(purpose, verb string, flags ...string) {
		if slices.Contains(flags, anyRange) {
			purpose += ", with a parameter and its bounds for " + anyRange
		}
		all = append(all, command{purpose, verb, append([]string{e.Label}, flags...)})
	}
	at := siteOf(b, e)
	onCurve := at.Along != ""
	switch {
	case end, onCurve && e.Type != "mark", len(kinds.StartingAt(at, 1)) == 0:
	case at.InOneParameter() != "mark":
		add("Follow the branch that is born here", "switch")
	case onCurve:
		add("Follow this solution in one parameter", "switch")
	default:
		add("Follow this solution in another parameter", "switch", "--vary", otherRange(res, b, e))
	}
	switch {
	case e.Type == "mark":
	case onCurve:
		for _, kind := range kinds.StartingAt(at, 2) {
			add("Follow another curve from here", "curve", "--kind", kind)
		}
	default:
		add("Follow this bifurcation in two parameters", "curve", "--vary", otherRange(res, b, e))
	}
	return all
}

// otherRange returns a range that holds e, of a parameter that b does not vary, if res has one.
func otherRange(res *result.Result, b result.Branch, e result.Event) string {
	for _, other := range res.AllBranches() {
		for i, name := range other.Bounds.Names {
			if x, r := lookUp(name, e.Parameters), other.Bounds.Values[i]; !slices.Contains(b.Vary, name) && r[0] <= x && x <= r[1] {
				return fmt.Sprintf("%s=%g:%g", name, r[0], r[1])
			}
		}
	}
	return anyRange
}

// siteOf returns what decides which branches start at the event e of b.
func siteOf(b result.Branch, e result.Event) track.Site {
	at := track.Site{Type: bifurcation.Kind(e.Type), Solution: track.Equilibrium, Transversal: e.Mode.Name == "transversal"}
	if e.Period > 0 {
		at.Solution = track.Periodic
	}
	if len(b.Vary) > 1 {
		at.Along = bifurcation.Kind(b.Kind)
	}
	if z := e.Critical; z != nil {
		at.Critical = new(complex(z[0], z[1]))
	}
	return at
}
