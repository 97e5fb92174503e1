package page

import (
	"fmt"
	"slices"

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
	gives := func(kind string) bool {
		return slices.Contains([]string{"hopf", "period-doubling", "pitchfork", "transcritical"}, kind)
	}
	onCurve := len(b.Vary) > 1
	switch {
	case gives(e.Type) && !end, e.Type == "mark" && gives(b.Kind):
		add("Follow the branch that is born here", "switch")
	case e.Type != "mark", b.Kind == "homoclinic":
	case onCurve:
		add("Follow this solution in one parameter", "switch")
	default:
		add("Follow this solution in another parameter", "switch", "--vary", otherRange(res, b, e))
	}
	switch {
	case e.Type == "mark":
	case onCurve:
		for _, kind := range curvesAt(e, b.Kind) {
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

// curvesAt returns the kinds of the other curves that can run through e, on a curve of the kind along.
func curvesAt(e result.Event, along string) []string {
	steady := []string{"fold", "pitchfork"}
	if e.Mode.Name == "transversal" {
		steady = steady[1:]
	}
	with := func(kind string) []string { return append(slices.Clone(steady), kind) }
	var kinds []string
	switch e.Type {
	case "double-hopf":
		return []string{"hopf", "neimark-sacker"}
	case "interaction":
		switch z := e.Critical; {
		case z == nil:
			return nil
		case z[1] != 0 && e.Period == 0:
			return []string{"hopf"}
		case z[1] != 0:
			return []string{"neimark-sacker"}
		case z[0] < 0 && e.Period > 0:
			return []string{"period-doubling"}
		}
		return steady
	case "cusp":
		kinds = []string{"fold"}
	case "generalized-hopf": //nolint:misspell // fixed by the result format
		kinds = []string{"hopf", "fold"}
	case "bogdanov-takens", "zero-hopf":
		kinds = with("hopf")
	case "fold-flip":
		kinds = with("period-doubling")
	case "resonance":
		switch z := e.Critical; {
		case z == nil || z[1]*z[1] > 0.25: // 1:3 or 1:4
		case z[0] < 0:
			kinds = []string{"period-doubling", "neimark-sacker"}
		default:
			kinds = with("neimark-sacker")
		}
	case "transcritical":
		kinds = []string{"pitchfork"}
	default:
		kinds = []string{e.Type}
	}
	isSteady := func(kind string) bool { return kind == "fold" || kind == "pitchfork" }
	return slices.DeleteFunc(kinds, func(kind string) bool { return kind == along || isSteady(kind) && isSteady(along) })
}
