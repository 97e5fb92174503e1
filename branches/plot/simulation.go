package plot

import (
	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// simulation returns the subject of a run. If brief, only the one view that tells most is usual.
func (r request) simulation(s result.Simulation, brief, headed bool) subject {
	c := newCourse(s.T, s.State, s.Nodes, s.Parameters)
	if c.demote(r.auxiliary); len(c.variables) == 0 {
		return subject{}
	}
	drives, q := firstOf(c.add(s.Drive), mostVariables), r.y.or(c.variables[0])
	nodes, shown := c.count(q), c.variables[:1]
	if !brief && nodes == 1 {
		shown = firstOf(c.variables, mostVariables)
	}
	signal := func(window figure.Range, draw func(signals) *figure.Panel) func() []*figure.Panel {
		return func() []*figure.Panel {
			if all, ok := r.signals(c, q, window); ok {
				if p := draw(all); p != nil {
					p.X, p.Wide = all.time, true
					return one(p)
				}
			}
			return nil
		}
	}
	// The pattern of several nodes shows only in a few cycles. Of a long run, the phase differences tell the rest.
	crowd, whole, detail := nodes > 2, c.span(), c.span()
	if crowd {
		detail = c.lastCycles(q)
	}
	long, many := detail != whole, nodes > mostNodes
	views := []view{
		{"series", !brief || !long && !many, func() []*figure.Panel { return r.series(c, detail, shown) }},
		{"amplitude", !brief && nodes == 2, signal(whole, r.amplitude)},
		{"space-time", !brief && crowd || many, signal(detail, r.spaceTime)},
		{"raster", !brief && crowd, signal(detail, r.onsetRaster)},
		{"phase-difference", !brief && nodes > 1 && (long || !many) || long && !many, signal(whole, r.phaseDifference)},
		{"drive", !brief && r.y.quantity == nil, func() []*figure.Panel { return r.series(c, whole, drives) }},
		{"plane", !r.x.allows("t") || !brief && nodes == 1 && r.y.quantity == nil, func() []*figure.Panel { return r.phasePlane(c) }},
	}
	sub := subject{"simulation", c.quantities(), views}
	if headed || brief {
		return sub.headed(figure.Plain(s.Name))
	}
	return sub
}

// lastCycles returns the time of the last few cycles of q at the first node, or of the whole course
// if that has few enough to tell apart.
func (c *course) lastCycles(q *quantity) figure.Range {
	const most, few = 60, 12
	y, span := c.values(q, 0), c.span()
	if times := onsets(c.t, y, rangeOf(y)); len(times) > most {
		span.Low = max(span.Low, span.High-few*medianInterval(times))
	}
	return span
}
