package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

var (
	black = figure.Colour{A: 0xff}
	white = figure.Colour{R: 0xff, G: 0xff, B: 0xff, A: 0xff}
	grey  = figure.Colour{R: 0x80, G: 0x80, B: 0x80, A: 0xff}

	guide = figure.Pen{Colour: grey, Width: 0.5} // of a line that is not data
)

// hues are those of Okabe and Ito, which colour-blind readers can tell apart, without their
// yellow; and then two dark ones of Tol's.
var hues = [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x882255}

func hue(i int) figure.Colour { return figure.RGB(hues[i%len(hues)]) }

// tint returns a colour at a strength from 0, which is white, to 1.
func tint(c figure.Colour, strength float64) figure.Colour {
	mix := func(x uint8) uint8 { return 0xff - uint8(strength*float64(0xff-x)) }
	return figure.Colour{R: mix(c.R), G: mix(c.G), B: mix(c.B), A: 0xff}
}

// palette gives each name a hue, in the order in which they come.
type palette []string

func (p *palette) of(name string) figure.Colour {
	if !slices.Contains(*p, name) {
		*p = append(*p, name)
	}
	return hue(slices.Index(*p, name))
}

func pen(colour figure.Colour) figure.Pen { return figure.Pen{Colour: colour, Width: 1.1} }

// stability is what is known of a stretch of a branch.
type stability int

const (
	stable stability = iota
	unstable
	untrusted
)

func trusted(p result.Point) bool { return p.Trusted == nil || *p.Trusted }

// between returns the stability from one point to the next. At a bifurcation the critical values
// do not count, so the other point decides.
func between(a, b result.Point) stability {
	switch {
	case !trusted(a) || !trusted(b):
		return untrusted
	case a.Stable && b.Stable:
		return stable
	}
	return unstable
}

func (s stability) pen(colour figure.Colour) figure.Pen {
	return [...]figure.Pen{
		stable:    {Colour: colour, Width: 1.3},
		unstable:  {Colour: colour, Width: 0.8, Dash: figure.Dashed},
		untrusted: {Colour: colour, Width: 1.1, Dash: figure.Dotted},
	}[s]
}

// eventType is the look and the name of a type of event.
type eventType struct {
	key, name string
	shape     figure.Shape
}

var eventTypes = [...]eventType{
	{"hopf", "Hopf", figure.Circle},
	{"fold", "fold", figure.Up},
	{"pitchfork", "pitchfork", figure.Square},
	{"transcritical", "transcritical", figure.Hourglass},
	{"period-doubling", "period doubling", figure.Down},
	{"neimark-sacker", "Neimark–Sacker", figure.Diamond},
	{"homoclinic", "homoclinic", figure.Star},
	{"bogdanov-takens", "Bogdanov–Takens", figure.Star6},
	{"cusp", "cusp", figure.Left},
	{"generalized-hopf", "generalised Hopf", figure.Star4}, //nolint:misspell // as the result spells it
	{"zero-hopf", "zero-Hopf", figure.Pentagon},
	{"double-hopf", "double Hopf", figure.Hexagon},
	{"fold-flip", "fold-flip", figure.Right},
	{"resonance", "resonance", figure.Bowtie},
	{"interaction", "interaction", figure.Cross},
	{"mark", "mark", figure.Plus},
}

func typeOf(key string) eventType {
	if i := slices.IndexFunc(eventTypes[:], func(t eventType) bool { return t.key == key }); i >= 0 {
		return eventTypes[i]
	}
	return eventType{key, key, figure.Circle} // of a later version
}

// eventKey returns the look of a type of event, in black.
func eventKey(e result.Event) figure.Key {
	t := typeOf(e.Type)
	return figure.Key{
		Text:   figure.Plain(t.name),
		Glyph:  figure.Glyph{Shape: t.shape, Colour: black, Radius: 2.4},
		Common: true,
	}
}

// modeName tells a mode from the others of its network.
func modeName(m result.Mode) figure.Text {
	var detail figure.Text
	switch z := m.Eigenvalue; {
	case m.Name == "tangential":
	case z != nil && m.Block == nil:
		round := func(x float64) figure.Text { return figure.Number(x+0, 3) }
		detail = figure.Concat(figure.Plain(" Λ = "), round(z[0]))
		if z[1] != 0 {
			im := round(math.Abs(z[1]))
			if im.String() == "1" {
				im = nil
			}
			detail = figure.Concat(detail, figure.Plain(" ± "), im, figure.Plain("i"))
		}
	case m.Cluster > 0:
		detail = figure.Plain(fmt.Sprintf(" in cluster %d", m.Cluster))
	case m.Block != nil:
		detail = figure.Plain(fmt.Sprintf(" block %d", *m.Block))
	}
	return figure.Concat(figure.Plain(m.Name), detail)
}

// familyName says what kind of solution a branch holds.
func familyName(b result.Branch) string {
	kind := cmp.Or(b.SolutionKind, b.Kind)
	switch p := b.Pattern; {
	case p.Modulation != 0:
		return fmt.Sprintf("wave %d, modulation %d", p.Wave, p.Modulation)
	case p.Wave != 0:
		return fmt.Sprintf("wave %d", p.Wave)
	case len(p.Clusters) > 0:
		sizes := fmt.Sprint(p.Clusters)
		return kind + ", clusters " + strings.ReplaceAll(sizes[1:len(sizes)-1], " ", ":")
	case len(p.Partition) > 1:
		return fmt.Sprintf("%s, %d clusters", kind, len(p.Partition))
	case p.Name == "full":
		return kind + ", whole network"
	}
	return kind
}
