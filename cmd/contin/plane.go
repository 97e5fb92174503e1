package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
)

func isCurve(b result.Branch) bool { return len(b.Vary) == 2 }

// solutions is the plural of each kind of solution.
var solutions = map[string]string{"equilibrium": "equilibria", "periodic": "orbits", "rotating": "rotating solutions", "modulated": "modulated solutions"}

// clauses joins the parts that are not empty.
func clauses(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// prefixed returns "" for an empty text.
func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

// summariseCurve writes what a curve is, and a table of its ends and its events in their order.
func summariseCurve(w io.Writer, b result.Branch) {
	fmt.Fprintf(w, "%s: %s\n", b.Name, clauses(b.Kind+" curve"+prefixed(" of ", solutions[b.SolutionKind]), patternText(b.Pattern), modeText(b.Mode)))
	fmt.Fprintf(w, "%d points%s; ", len(b.Points), prefixed(" from ", b.Parent.Label))
	if len(b.Points) == 0 {
		fmt.Fprintln(w, b.Ends[0].Reason)
		return
	}
	fmt.Fprintln(w, "a stability boundary:", boundaryText(b))
	t := table{{"label", "type", b.Vary[0], b.Vary[1], "frequency", "omega", "l1", "period", "angle", "with mode", "unstable"}}
	row := func(label, kind string, p result.Point, mode, unstable string) {
		x, _ := p.Parameters.Get(b.Vary[0])
		y, _ := p.Parameters.Get(b.Vary[1])
		t = append(t, []string{
			label, kind, fmt.Sprintf("%.7g", x), fmt.Sprintf("%.7g", y),
			frequencyText(p.Frequency), ifPositive(p.Omega), l1Text(p), ifPositive(p.Period), angleText(p), mode, unstable,
		})
	}
	end := func(end result.End, p result.Point) {
		label := ""
		if end.Solution != nil {
			label = end.Solution.Label
		}
		row(label, "end: "+end.Reason, p, "", countText(p))
	}
	end(b.Ends[0], b.Points[0])
	for _, e := range b.Events {
		mode := ""
		if own := e.Along != nil && e.Critical != nil && *e.Along == *e.Critical && modeText(e.Mode) == modeText(b.Mode); !own {
			mode = briefMode(e.Mode)
		}
		row(e.Label, e.Type+repeats(e.Repeated), e.Point, mode, unstableText(b, e))
	}
	end(b.Ends[1], b.Points[len(b.Points)-1])
	t.write(w)
}

// briefMode leaves it to the rest of its description to say that a mode is transversal.
func briefMode(m result.Mode) string { return strings.TrimPrefix(modeText(m), "transversal ") }

// summariseChart writes what a chart is, and tables of its curves, its regions and its probes.
func summariseChart(w io.Writer, c result.Chart) {
	axis := func(i int) string {
		return fmt.Sprintf("%s = %.6g to %.6g", c.Vary[i], c.Bounds.Values[i][0], c.Bounds.Values[i][1])
	}
	fmt.Fprintf(w, "%s: %s\n", c.Name, clauses("chart of "+solutions[c.Kind], patternText(c.Pattern), axis(0), axis(1), prefixed("over every ", c.Delay)))
	if c.Failure.Reason != "" {
		fmt.Fprintf(w, "not finished: %s\n", c.Failure.Reason)
	} else {
		fmt.Fprintf(w, "stable on %s of the area\n", share(c, c.Stable))
	}

	curves := table{{"curve", "kind", "mode", "points", "boundary", "labels"}}
	for _, b := range c.Curves {
		curves = append(curves, []string{b.Name, b.Kind, briefMode(b.Mode), strconv.Itoa(len(b.Points)), boundaryText(b), labelRuns(b)})
	}
	// Over every delay the class says all, and otherwise there is none.
	solutionsText := func(n result.Census, class string) string {
		if class != "" {
			return class
		}
		return fmt.Sprintf("%d stable, %d unstable", n.Stable, n.Unstable)
	}
	regions := table{{"region", "area"}}
	for _, r := range c.Regions {
		regions = append(regions, []string{solutionsText(r.Solutions, r.Class), share(c, r.Polygons)})
	}
	probes := table{{"probe", solutions[c.Kind], "unstable"}}
	for _, p := range c.Probes {
		probes = append(probes, []string{place(c.Vary, p.Parameters), solutionsText(p.Solutions, p.Class), strconv.Itoa(p.Unstable)})
	}
	for _, t := range []table{curves, regions, probes} {
		if len(t) > 1 {
			fmt.Fprintln(w)
			t.write(w)
		}
	}
}

// share spells the part of a chart that some polygons cover. The area of a hole is negative.
func share(c result.Chart, polygons []result.Polygon) string {
	x, y := c.Bounds.Values[0], c.Bounds.Values[1]
	area := 0.0
	for _, p := range polygons {
		for i, a := range p {
			b := p[(i+1)%len(p)]
			area += (a[0] + b[0] - 2*x[0]) / (x[1] - x[0]) * (b[1] - a[1]) / (y[1] - y[0]) / 2
		}
	}
	return fmt.Sprintf("%.3g%%", 100*area)
}

// labelRuns spells the labels of a chart's curve, in which those of each type are consecutive: DH3-7 M2.
func labelRuns(b result.Branch) string {
	var types, runs []string
	for _, e := range b.Labelled() {
		i := slices.Index(types, e.Type)
		if i < 0 {
			types, runs = append(types, e.Type), append(runs, e.Label)
			continue
		}
		first, _, _ := strings.Cut(runs[i], "-")
		runs[i] = first + "-" + e.Label[strings.IndexAny(e.Label, "123456789"):]
	}
	return strings.Join(runs, " ")
}
