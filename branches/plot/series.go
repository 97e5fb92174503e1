package plot

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
)

// mostNodes is how many get lines of their own.
const mostNodes = 6

// each calls draw for the first few of count nodes, from the one given, and adds their keys to p.
func (c *course) each(p *figure.Panel, first, count int, draw func(node int, pen figure.Pen)) {
	for node := first; node < min(count, mostNodes); node++ {
		pen := pen(hue(node))
		if !c.periodic {
			pen.Width = 0.7
		}
		if count < c.nodes {
			pen.Colour = black // the line is no one node's
		}
		draw(node, pen)
		if count > 1 {
			p.Keys = append(p.Keys, figure.Key{Text: figure.Plain(fmt.Sprintf("%s %d", c.member, node+1)), Pen: stable.pen(pen.Colour), Common: true})
		}
	}
}

// timeAxis returns the axis of t, and whether it may be shown.
func (r request) timeAxis(span figure.Range) (figure.Axis, bool) {
	return r.x.axis(named("t").label(), span), r.x.allows("t")
}

// series returns a panel of the chosen quantity against time, or else one for each of the names.
// They cover the chosen window, or else the given one.
func (r request) series(c *course, window figure.Range, names []string) (panels []*figure.Panel) {
	x, ok := r.timeAxis(window)
	from, to := c.within(x.Range)
	if !ok || to-from < 2 {
		return nil
	}
	if r.y.quantity != nil {
		names = []string{""}
	}
	for _, name := range names {
		q := r.y.or(name)
		p := &figure.Panel{X: x, Y: r.y.axis(q.label(), fitted), Wide: !c.periodic}
		c.each(p, 0, c.count(q), func(node int, pen figure.Pen) {
			if y := c.values(q, node); y != nil {
				p.Lines = append(p.Lines, figure.Line{Points: pairs(c.t[from:to], y[from:to]), Join: figure.Series, Pen: pen})
			}
		})
		slices.Reverse(p.Lines) // the first node lies on top
		if p.Lines != nil {
			panels = append(panels, p)
		}
	}
	return panels
}

// phasePlane returns the panel of one quantity against another, by default the first two variables.
// A window of time cuts the course.
func (r request) phasePlane(c *course) []*figure.Panel {
	from, to := 0, len(c.t)
	if *r.x.subject == "t" {
		window, _ := r.timeAxis(c.span())
		from, to = c.within(window.Range)
		r.x = choice{}
	}
	// An axis that is not chosen takes the first variable that the other leaves.
	spare := slices.DeleteFunc(slices.Concat(c.variables, c.demoted), func(name string) bool {
		return r.x.quantity != nil && r.x.allows(name) || r.y.quantity != nil && r.y.allows(name)
	})
	var axes [2]*quantity
	for i, chosen := range [2]choice{r.x, r.y} {
		if axes[i] = chosen.quantity; axes[i] != nil {
			continue
		}
		if len(spare) == 0 {
			return nil
		}
		axes[i], spare = named(spare[0]), spare[1:]
	}
	p := &figure.Panel{X: r.x.axis(axes[0].label(), fitted), Y: r.y.axis(axes[1].label(), fitted)}
	c.each(p, 0, c.count(axes[:]...), func(node int, pen figure.Pen) {
		if points := pairs(c.values(axes[0], node), c.values(axes[1], node)); points != nil {
			p.Lines = append(p.Lines, figure.Line{Points: points[from:to], Join: figure.Trail, Pen: pen})
		}
	})
	if p.Lines == nil {
		return nil
	}
	slices.Reverse(p.Lines)
	return one(p)
}
