package page

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/framing"
	"github.com/contin-dde/contin/branches/result"
)

// branch is a result.Branch by columns.
type branch struct {
	Name    string `json:"name"`
	Kind    string `json:"kind"`
	Mode    string `json:"mode,omitzero"` // of a curve
	Winding string `json:"winding,omitzero"`
	Pattern string `json:"pattern,omitzero"`

	Varied    []column   `json:"varied"`
	Fixed     []constant `json:"fixed"`
	Variables []variable `json:"variables"`
	Measures  []column   `json:"measures"` // the period and the critical value, where there are any
	Unstable  span       `json:"unstable"`
	Doubted   span       `json:"doubted"` // 1 where the spectrum is not trusted
	Events    []event    `json:"events"`
	Tails     [2]int     `json:"tails"` // how many points at each end run off to infinity

	// Details are those of the points and then those of the Events, packed by packDetails.
	Details [][]byte `json:"details"`
}

type constant struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// variable has one span for both extremes on a branch of equilibria.
type variable struct {
	Name string `json:"name"`
	Min  span   `json:"min"`
	Max  span   `json:"max"`

	Modulus bool    `json:"modulus,omitzero"` // of a complex variable, so that no profile has it
	Gain    float64 `json:"gain,omitzero"`    // in a period, of an angle that winds
}

type event struct {
	Label       string    `json:"label"`
	Type        string    `json:"type"`
	Index       int       `json:"index"`
	End         bool      `json:"end,omitzero"`
	Mode        string    `json:"mode,omitzero"`
	Transversal bool      `json:"transversal,omitzero"`
	Unstable    string    `json:"unstable"`
	Facts       []fact    `json:"facts"`
	Commands    []command `json:"commands,omitempty"`
}

func (d *document) branch(b result.Branch, res *result.Result) (branch, error) {
	out := branch{Name: b.Name, Kind: b.Kind, Mode: modeText(b.Mode), Pattern: patternText(b.Pattern), Fixed: []constant{}, Events: []event{}}
	along := func(f func(result.Point) float64) span { return d.pool.rounded(each(b.Points, f)) }
	for _, name := range b.Vary {
		// A canard unfolds within the last digits of its parameter.
		xs := each(b.Points, func(p result.Point) float64 { return lookUp(name, p.Parameters) })
		out.Varied = append(out.Varied, column{symbol(name), d.pool.exact(xs)})
	}
	for i, all := 0, b.Ends[0].Parameters; i < len(all.Names); i++ {
		if !slices.Contains(b.Vary, all.Names[i]) {
			out.Fixed = append(out.Fixed, constant{symbol(all.Names[i]), all.Values[i]})
		}
	}
	middle := b.Points[len(b.Points)/2]
	out.Variables, out.Winding = d.variables(b.Points), equations(middle.Winding, nil)
	out.Measures = d.measures(b)
	out.Unstable = along(func(p result.Point) float64 { return float64(p.Unstable) })
	out.Doubted = along(func(p result.Point) float64 {
		if !trusted(p) {
			return 1
		}
		return 0
	})
	for i, e := range b.Labelled() {
		out.Events = append(out.Events, newEvent(res, b, e, i >= len(b.Events)))
	}
	var err error
	out.Details, err = packDetails(b)
	return out, err
}

func (d *document) variables(points []result.Point) (all []variable) {
	extremes := each(points, func(p result.Point) [2]result.Named[float64] {
		low, high := framing.Extremes(p)
		return [2]result.Named[float64]{low, high}
	})
	middle := points[len(points)/2]
	for _, name := range extremes[len(points)/2][0].Names {
		along := func(k int) span {
			return d.pool.rounded(each(extremes, func(x [2]result.Named[float64]) float64 { return lookUp(name, x[k]) }))
		}
		v := variable{Name: symbol(name), Min: along(0), Modulus: strings.HasPrefix(name, "abs(")}
		if v.Max = v.Min; middle.Period > 0 {
			v.Max = along(1)
		}
		if turns, winds := middle.Winding.Get(name); winds {
			v.Gain = math.Copysign(lookUp(name, middle.Max)-lookUp(name, middle.Min), turns)
		}
		all = append(all, v)
	}
	return all
}

// As model.js has them. The space keeps them apart from any name in a model.
const periodName, frequencyName = "period T", "frame frequency Ω"

// telling returns the quantity that the branches show at first, or "" for their first variable.
func telling(branches []result.Branch) string {
	switch name, field := framing.Telling(branches); {
	case !field:
		return symbol(name)
	case name == framing.Period:
		return periodName
	}
	return frequencyName
}

func trusted(p result.Point) bool { return p.Trusted == nil || *p.Trusted }

// countText spells the number of unstable values at p.
func countText(p result.Point) string {
	if !trusted(p) {
		return "?"
	}
	return strconv.Itoa(p.Unstable)
}

func lookUp(name string, n result.Named[float64]) float64 {
	if x, ok := n.Get(name); ok {
		return x
	}
	return math.NaN()
}

// measures returns the columns that not every branch has. A point's own fields are
// those of a bifurcation, so on a branch in one parameter they are its event's facts.
func (d *document) measures(b result.Branch) []column {
	columns := []column{}
	add := func(name string, field func(result.Point) *float64) {
		xs := each(b.Points, func(p result.Point) float64 { return *cmp.Or(field(p), new(math.NaN())) })
		if slices.ContainsFunc(xs, func(x float64) bool { return x != 0 && !math.IsNaN(x) }) {
			columns = append(columns, column{name, d.pool.rounded(xs)})
		}
	}
	add(periodName, func(p result.Point) *float64 { return &p.Period })
	if b.Points[0].Frequency != nil { // even if it is 0
		columns = append(columns, column{frequencyName, d.pool.rounded(each(b.Points, func(p result.Point) float64 { return *cmp.Or(p.Frequency, new(math.NaN())) }))})
	}
	add("essential radius", func(p result.Point) *float64 { return &p.EssentialRadius })
	if len(b.Vary) > 1 {
		add("frequency ω", func(p result.Point) *float64 { return &p.Omega })
		add("coefficient ℓ₁", func(p result.Point) *float64 { return p.L1 })
	}
	if b.Kind == "neimark-sacker" {
		add("angle θ", func(p result.Point) *float64 { return p.Angle })
	}
	return columns
}

func newEvent(res *result.Result, b result.Branch, e result.Event, end bool) event {
	out := event{
		Label: e.Label, Type: e.Type, Index: e.Index, End: end, Mode: modeText(e.Mode) + breaksText(e.Breaks), Transversal: e.Mode.Name == "transversal",
		Unstable: countText(b.Points[e.Index]), Commands: commands(res, b, e, end),
	}
	if e.Type != "mark" && !end {
		before, after := b.Around(e)
		out.Unstable = countText(before) + " → " + countText(after)
	}
	facts := []fact{{"error", nonzero(e.Error, 1)}, {"mode", out.Mode}}
	if e.Critical != nil && len(b.Vary) > 1 { // on a branch, the type says what it is
		facts = append(facts, fact{"critical value", complexText(*e.Critical, 6)})
	}
	if e.Repeated > 1 {
		facts = append(facts, fact{"copies of it", strconv.Itoa(e.Repeated)})
	}
	if len(b.Vary) == 1 { // a curve has these at every point
		facts = append(facts, fact{"frequency ω", nonzero(e.Omega, 7)}, fact{"slope of Re λ", nonzero(e.Slope, 4)})
		if e.L1 != nil {
			facts = append(facts, fact{"coefficient ℓ₁", number(*e.L1, 4)})
		}
	}
	facts = append(facts, fact{"criticality", e.Criticality})
	if e.Type == "neimark-sacker" && e.Angle != nil {
		facts = append(facts, fact{"angle θ", number(*e.Angle, 6)})
	}
	if e.Wave != nil && *e.Wave != 0 {
		facts = append(facts, fact{"wave born", strconv.Itoa(*e.Wave)})
	}
	var children []string
	for _, child := range res.Branches {
		if child.Parent.Label == e.Label {
			children = append(children, child.Name)
		}
	}
	out.Facts = known(append(facts, fact{"starts", strings.Join(children, ", ")})...)
	return out
}
