package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"

	"github.com/contin-dde/contin/branches/plot/internal/figure"
	"github.com/contin-dde/contin/branches/result"
)

// mostNamed is the number of nodes whose names a picture has room for.
const mostNamed = 40

// network returns the subject of a graph.
func (r request) network(net *result.Network) subject {
	s := subject{kind: "network", views: []view{{"network", false, func() []*figure.Panel { return one(clusterPanel(net)) }}}}
	if net.Variable != "" {
		s.views = append(s.views, view{"mode", false, func() []*figure.Panel { return modePanels(net) }})
	}
	return s
}

// graphPanel returns one with the links of a network, and a marker for each node that has yet to be given its colour.
func graphPanel(net *result.Network) *figure.Panel {
	p, places := &figure.Panel{Equal: true, Bare: true}, embed(net)
	x, y, heaviest := figure.Nothing(), figure.Nothing(), 0.0
	for _, at := range places {
		x, y = x.With(at.X), y.With(at.Y)
	}
	span := max(x.Length(), y.Length(), 1)
	margin := 0.06 * span // for the names
	p.X.Range, p.Y.Range = figure.Range{Low: x.Low - margin, High: x.High + margin}, figure.Range{Low: y.Low - margin, High: y.High + margin}

	weights := map[[2]int]float64{}
	for _, l := range net.Links {
		if l.Sender != l.Receiver {
			weights[[2]int{l.Sender, l.Receiver}], heaviest = l.Weight, max(heaviest, math.Abs(l.Weight))
		}
	}
	crowd := min(1, math.Sqrt(60/float64(len(weights)+1))) // the pens thin as the links thicken
	for _, l := range net.Links {
		back, mutual := weights[[2]int{l.Receiver, l.Sender}]
		if l.Sender == l.Receiver || mutual && l.Sender > l.Receiver && back*l.Weight > 0 {
			continue
		}
		from, to := places[l.Sender], places[l.Receiver]
		line := figure.Line{Points: []r2.Vec{from, to}, Pen: figure.Pen{Colour: tint(grey, 0.45+0.4*crowd)}}
		line.Pen.Width = vg.Length(0.15 + 1.1*crowd*max(math.Abs(l.Weight), math.Abs(back))/heaviest)
		if l.Weight < 0 {
			line.Pen.Dash = figure.Dashed
			p.Keys = []figure.Key{{Text: figure.Plain("negative weight"), Pen: figure.Pen{Colour: grey, Width: 1, Dash: figure.Dashed}, Common: true}}
		}
		if p.Lines = append(p.Lines, line); back*l.Weight <= 0 {
			along := r2.Sub(to, from)
			tip, barb := r2.Add(from, r2.Scale(0.72, along)), r2.Scale(-min(0.03*span*max(crowd, 0.4)/r2.Norm(along), 0.25), along)
			const spread = 0.4 // radians
			line.Points, line.Pen.Dash = []r2.Vec{r2.Add(tip, r2.Rotate(barb, spread, r2.Vec{})), tip, r2.Add(tip, r2.Rotate(barb, -spread, r2.Vec{}))}, figure.Solid
			p.Lines = append(p.Lines, line)
		}
	}
	radius := vg.Length(min(5, max(1.5, 28/math.Sqrt(float64(len(places))))))
	for i, at := range places {
		m := figure.Marker{At: at, Glyph: figure.Glyph{Colour: hue(0), Radius: radius}}
		if len(places) <= mostNamed {
			m.Label = net.Nodes[i].Name
		}
		p.Markers = append(p.Markers, m)
	}
	return p
}

// clusterPanel gives each cluster a colour and a shape. Nodes that are alone in theirs are open, unless all are.
func clusterPanel(net *result.Network) *figure.Panel {
	shapes := []figure.Shape{figure.Circle, figure.Square, figure.Up, figure.Diamond, figure.Down, figure.Pentagon, figure.Star}
	p, sizes := graphPanel(net), map[int]int{}
	for _, node := range net.Nodes {
		sizes[node.Cluster]++
	}
	var shared []int // the clusters of several nodes
	for i, node := range net.Nodes {
		switch glyph := &p.Markers[i].Glyph; {
		case len(sizes) == len(net.Nodes):
		case sizes[node.Cluster] == 1:
			glyph.Colour, glyph.Open = black, true
		default:
			if !slices.Contains(shared, node.Cluster) {
				shared = append(shared, node.Cluster)
			}
			k := slices.Index(shared, node.Cluster)
			glyph.Colour, glyph.Shape = hue(k), shapes[k%len(shapes)]
		}
		if sample := p.Markers[i].Glyph; 1 < len(sizes) && len(sizes) < len(net.Nodes) && len(shared) <= len(hues) {
			text := fmt.Sprintf("cluster %d: %d nodes", node.Cluster+1, sizes[node.Cluster])
			if sample.Radius = 3; sample.Open {
				text = "a node by itself"
			}
			p.Keys = append(p.Keys, figure.Key{Text: figure.Plain(text), Glyph: sample})
		}
	}
	heading := fmt.Sprintf("%d nodes", len(net.Nodes))
	switch {
	case net.Heading == "":
	case len(sizes) == 1:
		heading = net.Heading + ": " + heading + " in synchrony"
	case len(sizes) < len(net.Nodes):
		heading = fmt.Sprintf("%s: %s in %d clusters", net.Heading, heading, len(sizes))
	default:
		heading = net.Heading + ": " + heading + ", each by itself"
	}
	p.Heading = figure.Plain(heading)
	return p
}

// phaseColour returns that of a fraction of a turn: blue at 0, green at 1/4, vermilion at 1/2 and pink at 3/4.
func phaseColour(turn float64) figure.Colour {
	stops := [...]int{0, 2, 1, 3}
	whole, part := math.Modf(float64(len(stops)) * (turn - math.Floor(turn)))
	a, b := hue(stops[int(whole)%len(stops)]), hue(stops[(int(whole)+1)%len(stops)])
	mix := func(x, y uint8) uint8 { return uint8(math.Round(float64(x) + part*(float64(y)-float64(x)))) }
	return figure.Colour{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xff}
}

// modePanels draws the critical mode on the graph, where the area of a node is its amplitude, and against the number of the node.
func modePanels(net *result.Network) []*figure.Panel {
	// still is the amplitude below which a node has no phase: well above the error of the vector.
	const still = 1e-5

	graph, nodes := graphPanel(net), figure.Range{Low: 0.5, High: float64(len(net.Nodes)) + 0.5}
	graph.Wide, graph.Tall = true, true
	if graph.Heading = figure.Concat(figure.Plain(net.Heading+": the critical mode, in "), typesetName(net.Variable)); net.Copies > 1 {
		graph.Heading = figure.Concat(graph.Heading, figure.Plain(fmt.Sprintf(": one of %d that cross together", net.Copies)))
	}
	amplitude := &figure.Panel{X: figure.Axis{Label: figure.Plain("node"), Range: nodes, Whole: true}, Y: figure.Axis{Label: figure.Plain("amplitude"), Range: figure.Range{Low: -0.05, High: 1.05}}}
	phase := &figure.Panel{X: amplitude.X, Y: figure.Axis{Label: figure.Plain("phase lead, in turns"), Range: figure.Range{Low: -0.55, High: 0.55}}, Rules: []figure.Rule{{Pen: guide}}}
	for i, node := range net.Nodes {
		size, turn := math.Hypot(node.Mode[0], node.Mode[1]), math.Atan2(node.Mode[1], node.Mode[0])/(2*math.Pi)
		if turn < still-0.5 { // half a turn is the same either way
			turn++
		}
		glyph := &graph.Markers[i].Glyph
		dot := figure.Glyph{Colour: phaseColour(turn), Radius: min(2.4, glyph.Radius)}
		if size < still {
			dot.Colour, dot.Open = grey, true
		} else {
			phase.Markers = append(phase.Markers, figure.Marker{At: r2.Vec{X: float64(i + 1), Y: turn}, Glyph: dot})
		}
		amplitude.Markers = append(amplitude.Markers, figure.Marker{At: r2.Vec{X: float64(i + 1), Y: size}, Glyph: dot})
		glyph.Colour, glyph.Open, glyph.Radius = dot.Colour, dot.Open, max(1.2, 1.4*glyph.Radius*vg.Length(math.Sqrt(size)))
	}
	for k, text := range []string{"in phase", "1/4 ahead", "opposite", "1/4 behind"} {
		graph.Keys = append(graph.Keys, figure.Key{Text: figure.Plain(text), Glyph: figure.Glyph{Colour: phaseColour(float64(k) / 4), Radius: 3}, Common: true})
	}
	return []*figure.Panel{graph, amplitude, phase}
}
