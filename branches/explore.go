package branches

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/contin-dde/contin/bifurcation"
)

// Explore computes the branches that are born at the origins, each of them once.
// It calls follow(ctx, i), which should Switch at origins[i], from up to workers
// goroutines. It returns the branches in order, with nil for each that is among
// those known or those before it, or is a symmetric copy of one.
//
// Whether a branch is new can depend on one that is still being computed. So
// follow may be called in vain, and have its context cancelled. The result does
// not depend on the number of workers.
func Explore(ctx context.Context, origins []Origin, known []*Branch, workers int, follow func(ctx context.Context, i int) *Branch) []*Branch {
	return firstComers(ctx, len(origins), known, workers, func(i int, known []*Branch) bool { return origins[i].Explored(known) != nil }, follow)
}

// firstComers returns follow(ctx, i) for i = 0, ..., n-1, or nil if i is covered by the
// known branches and those before it. What is covered must stay so as more is known.
func firstComers(ctx context.Context, n int, known []*Branch, workers int,
	covered func(i int, known []*Branch) bool, follow func(ctx context.Context, i int) *Branch,
) []*Branch {
	contexts, cancels := make([]context.Context, n), make([]context.CancelFunc, n)
	done, queue := make([]chan *Branch, n), make(chan int, n)
	dropped := make([]bool, n)
	for i := range n {
		contexts[i], cancels[i] = context.WithCancel(ctx)
		defer cancels[i]()
		if done[i], dropped[i] = make(chan *Branch, 1), covered(i, known); !dropped[i] {
			queue <- i
		}
	}
	close(queue)
	var group sync.WaitGroup
	defer group.Wait()
	for range max(1, workers) {
		group.Go(func() {
			for i := range queue {
				if contexts[i].Err() == nil || ctx.Err() != nil {
					done[i] <- follow(contexts[i], i)
				}
			}
		})
	}
	found, known := make([]*Branch, n), slices.Clone(known)
	for i := range n {
		if dropped[i] {
			continue
		}
		found[i] = <-done[i]
		known = append(known, found[i])
		for j := i + 1; j < n; j++ {
			if !dropped[j] && covered(j, known) {
				dropped[j] = true
				cancels[j]()
			}
		}
	}
	return found
}

// Explored returns the known branch that is born at o, or at a symmetric copy of
// it; or nil. Only branches in the same parameter count.
func (o Origin) Explored(known []*Branch) *Branch {
	known = slices.DeleteFunc(slices.Clone(known), func(b *Branch) bool {
		return b == nil || b.Curve.Kind != "" || b.Vary.Parameter != o.Branch.Vary.Parameter
	})
	copies := []Origin{o}
	for _, b := range known {
		for k := range b.Events {
			if other := (Origin{Branch: b, Event: k}); other != o && o.mirrors(other) {
				copies = append(copies, other)
			}
		}
	}
	for _, b := range known {
		if slices.ContainsFunc(copies, func(c Origin) bool { return b.Parent == c || b.springsFrom(c) }) {
			return b
		}
	}
	return nil
}

// likeness is how closely two computed points agree if they are the same, relative to their sizes.
const likeness = 2e-5

// mirrors reports whether two events are one, or images of each other under a symmetry.
// That is seen without knowing the symmetry: they have the same place and spectrum.
func (o Origin) mirrors(other Origin) bool {
	a, b := o.event(), other.event()
	if a.Kind != b.Kind || a.Unstable != b.Unstable || !o.placedAt(b.Point, b.Error, 1) || !slices.Equal(o.course(), other.course()) ||
		len(a.Spectra) == 0 || len(b.Spectra) == 0 || o.Branch.Pattern.Modes[a.Mode].Multiplicity != other.Branch.Pattern.Modes[b.Mode].Multiplicity {
		return false
	}
	x, y := a.Spectra[0].Values, b.Spectra[0].Values
	size := cmplx.Abs(a.Critical)
	for _, z := range x[:min(len(x), 4)] {
		size = max(size, cmplx.Abs(z))
	}
	for _, z := range x[:min(len(x), 4)] {
		if !slices.ContainsFunc(y, func(w complex128) bool {
			return min(cmplx.Abs(z-w), cmplx.Abs(z-cmplx.Conj(w))) <= 50*likeness*size+1e-12
		}) {
			return false
		}
	}
	return true
}

// course tells apart the branches through one point, by the counts of unstable values
// beside it: each is signed by the side of the parameter on which it lies.
func (o Origin) course() []int {
	b, e, k := o.Branch, o.event(), o.Branch.Vary.Parameter
	var course []int
	for _, step := range [2]int{-1, 1} {
		for i := e.Index + step; i >= 0 && i < len(b.Points); i += step {
			if gap := b.Points[i].Parameters[k] - e.Parameters[k]; math.Abs(gap) > 4*e.Error {
				course = append(course, int(math.Copysign(float64(b.Points[i].Unstable+1), gap)))
				break
			}
		}
	}
	slices.Sort(course)
	return course
}

// placedAt reports whether p has the parameters of the event, to within the given
// error, and the given multiple of its period; at a Hopf point, of 2π/ω.
func (o Origin) placedAt(p Point, err, turns float64) bool {
	e, vary := o.event(), o.Branch.Vary
	for k, x := range e.Parameters {
		if k != vary.Parameter && x != p.Parameters[k] ||
			math.Abs(x-p.Parameters[k]) > 10*(e.Error+err)+0.01*likeness*(vary.High-vary.Low) {
			return false
		}
	}
	period := turns * e.Period
	if e.Kind == bifurcation.Hopf && p.Period != 0 {
		period = 2 * math.Pi / e.Omega
	}
	return math.Abs(p.Period-period) <= 10*likeness*period
}

// springsFrom reports whether b runs into the event o as the branch that is born there would.
func (b *Branch) springsFrom(o Origin) bool {
	if len(b.Points) == 0 {
		return false
	}
	switch kind := o.event().Kind; kind {
	case bifurcation.Hopf, bifurcation.PeriodDoubling:
		for side, p := range [2]Point{b.Points[0], b.Points[len(b.Points)-1]} {
			if string(b.Ends[side].Reason) == string(kind) && o.placedAt(p, 0.1*likeness*(b.Vary.High-b.Vary.Low), 2) && o.holds(p) {
				return true
			}
		}
	case bifurcation.Pitchfork, bifurcation.Transcritical:
		for k, e := range b.Events {
			other := Origin{Branch: b, Event: k}
			if (e.Kind == bifurcation.Pitchfork || e.Kind == bifurcation.Transcritical) && o.placedAt(e.Point, e.Error, 1) && o.holds(e.Point) &&
				!slices.Equal(o.course(), other.course()) {
				return true
			}
		}
	}
	return false
}

// holds reports whether p is the solution at the event, whatever the order and the number of its cells.
func (o Origin) holds(p Point) bool {
	dim := nodeDim(o.Branch.Pattern)
	extent := func(p Point) (lo, hi []float64) {
		if p.State != nil {
			return p.State, p.State
		}
		return p.Min, p.Max
	}
	size := make([]float64, dim)
	for _, q := range o.Branch.Points {
		lo, hi := extent(q)
		for v := range lo {
			size[v%dim] = max(size[v%dim], math.Abs(lo[v]), math.Abs(hi[v]))
		}
	}
	floor := 1e-8 * slices.Max(size)
	if floor < 1e-20 { // the trivial solution gives no scale
		floor = 1e-8
	}
	covers := func(p, q Point) bool {
		plo, phi := extent(p)
		qlo, qhi := extent(q)
		for i := 0; i < len(plo); i += dim {
			found := false
			for j := 0; j < len(qlo) && !found; j += dim {
				found = true
				for v, size := range size {
					found = found && max(math.Abs(plo[i+v]-qlo[j+v]), math.Abs(phi[i+v]-qhi[j+v])) <= 10*likeness*size+floor
				}
			}
			if !found {
				return false
			}
		}
		return true
	}
	return covers(p, o.event().Point) && covers(o.event().Point, p)
}
