package chart

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/curve"
	"github.com/contin-dde/contin/branches/internal/equilibrium"
	"github.com/contin-dde/contin/branches/internal/switching"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/internal/planar"
	"github.com/contin-dde/contin/models"
)

const (
	// A bifurcation lies on a curve if it is within onOutline in the unit square, and its frequency and period
	// agree to alongOutline. Both are well above the error of an outline, which is interpolated.
	onOutline, alongOutline = 3e-4, 2e-3

	// sameRoot is the relative distance at which a root is that of a located Hopf point.
	sameRoot = 1e-7
)

// connect follows the curves through the bifurcations of the pending branches.
func (g *grid) connect(ctx context.Context) {
	var origins []branch.Origin
	for _, b := range g.pending {
		for k, e := range b.Events {
			if e.Kind != branch.Mark {
				origins = append(origins, branch.Origin{Branch: b, Event: k})
			}
		}
		for k, end := range b.Ends {
			if end.Reason == branch.OnHopf && end.Solution != nil && g.Pattern.Rest != nil {
				origins = append(origins, g.birth(b, *end.Solution)...)
			} else if end.Solution != nil {
				origins = append(origins, branch.Origin{Branch: b, Event: k, End: true})
			}
		}
	}
	g.pending = nil
	covered := func(i int, known []*branch.Branch) bool {
		return slices.ContainsFunc(known, func(b *branch.Branch) bool { return g.runsThrough(b, branch.EventAt(origins[i])) })
	}
	known := len(g.curves)
	for _, b := range g.distinct(ctx, len(origins), g.curves, covered, func(ctx context.Context, i int) *branch.Branch {
		return g.follow(ctx, curve.Through(branch.EventAt(origins[i]).Kind), origins[i])
	}) {
		if len(b.Points) < 2 {
			g.unstarted = append(g.unstarted, b)
		} else {
			g.addCurve(b)
		}
	}
	if models.StructureOf(g.Pattern.System).Forced {
		g.connectResonances(ctx, g.curves[known:])
	}
}

// follow returns the curve of a kind from o.
func (g *grid) follow(ctx context.Context, kind bifurcation.Kind, o branch.Origin) *branch.Branch {
	spec := g.plane().Resolving(g.square[0].flat, g.square[1].flat)
	spec.Pattern = o.Branch.Pattern
	return switching.Curve(ctx, spec, kind, o)
}

func (g *grid) addCurve(b *branch.Branch) {
	g.warnOfStops(b)
	b.Parent = branch.Origin{}
	if g.curves = append(g.curves, b); b.Pattern.System == g.Pattern.System {
		g.result.Curves = append(g.result.Curves, b)
	}
}

// connectResonances follows the curves of tori that begin at the 1:1 and 1:2 resonances of some curves, unless they are known.
// Between the close borders of a tongue, one may be too short to meet a line.
func (g *grid) connectResonances(ctx context.Context, curves []*branch.Branch) {
	var origins []branch.Origin
	for _, b := range curves {
		for k, e := range b.Events {
			if e.Kind == bifurcation.Resonance && imag(e.Critical) == 0 && e.Unstable == 0 {
				origins = append(origins, branch.Origin{Branch: b, Event: k})
			}
		}
	}
	covered := func(i int, known []*branch.Branch) bool {
		p := g.placeOf(branch.EventAt(origins[i]).Parameters)
		return slices.ContainsFunc(known, func(b *branch.Branch) bool {
			return b.Curve.Kind == bifurcation.NeimarkSacker && slices.ContainsFunc(b.Outline, func(v branch.Vertex) bool {
				q := g.place(v.At)
				return math.Hypot(p[0]-q[0], p[1]-q[1]) < onOutline
			})
		})
	}
	for _, b := range g.distinct(ctx, len(origins), g.curves, covered, func(ctx context.Context, i int) *branch.Branch {
		return g.follow(ctx, bifurcation.NeimarkSacker, origins[i])
	}) {
		if len(b.Points) >= 2 { // if one is missing that matters, the audit says so
			g.addCurve(b)
		}
	}
}

// birth returns the Hopf point e, at which the wave of the branch b ends, as one of synchrony.
func (g *grid) birth(b *branch.Branch, e branch.Event) []branch.Origin {
	spec := track.NewSpec(g.Pattern.Rest(), b.Vary)
	p := equilibrium.NewProblem(spec, e.Parameters, e.State)
	for e.Mode = range spec.Pattern.Modes {
		c := p.Characteristic(spec.Unknowns(e.Parameters, e.State...), spec.Pattern.Modes[e.Mode])
		for _, e.Critical = range []complex128{complex(0, e.Omega), complex(0, -e.Omega)} {
			if root, _, ok := c.Root(e.Critical); ok && cmplx.Abs(root-e.Critical) < sameRoot*e.Omega {
				return []branch.Origin{{Branch: &branch.Branch{Pattern: spec.Pattern, Vary: b.Vary, Events: []branch.Event{e}}}}
			}
		}
	}
	return nil
}

// runsThrough reports whether the curve b holds the bifurcation e.
func (g *grid) runsThrough(b *branch.Branch, e branch.Event) bool {
	if b.Curve != (bifurcation.Critical{Kind: curve.Through(e.Kind), Mode: e.Mode}) || len(b.Points) == 0 || (b.Points[0].Period == 0) != (e.Period == 0) {
		return false
	}
	p, mirrored := g.placeOf(e.Parameters), b.Pattern.Modes[e.Mode].Real()
	for i := 1; i < len(b.Outline); i++ {
		from, to := b.Outline[i-1], b.Outline[i]
		t, distance := planar.Nearest(p, g.place(from.At), g.place(to.At))
		if distance > onOutline {
			continue
		}
		frequency, period := from.Frequency+t*(to.Frequency-from.Frequency), from.Period+t*(to.Period-from.Period)
		value, slack := e.Critical, alongOutline+math.Abs(to.Frequency-from.Frequency)
		switch e.Kind {
		case bifurcation.Hopf:
			value, slack = complex(0, frequency), alongOutline*e.Omega+math.Abs(to.Frequency-from.Frequency)
		case bifurcation.NeimarkSacker:
			value = cmplx.Rect(1, frequency)
		}
		if (cmplx.Abs(value-e.Critical) <= slack || mirrored && cmplx.Abs(value-cmplx.Conj(e.Critical)) <= slack) &&
			(e.Period == 0 || e.Kind == bifurcation.Homoclinic || math.Abs(period-e.Period) <= alongOutline*period+math.Abs(to.Period-from.Period)) {
			return true
		}
	}
	return false
}
