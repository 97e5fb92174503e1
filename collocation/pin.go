package collocation

import (
	"cmp"
	"math"
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// pinned returns those of the switchings that get a mesh point: one of each group that coincides, but no corner beside another switching.
func pinned(all []switching) (kept []switching) {
	for _, jumps := range [2]bool{true, false} {
		for _, w := range all {
			coincides := func(o switching) bool { return w.distance(o) < onMeshPoint }
			beside := func(o switching) bool {
				gap := passingGap
				if !w.echo && !o.echo && w.function == o.function {
					gap = cornerGap
				}
				return !coincides(o) && w.distance(o) < gap
			}
			if w.jumps == jumps && !slices.ContainsFunc(kept, coincides) && (jumps || !slices.ContainsFunc(all, beside)) {
				kept = append(kept, w)
			}
		}
	}
	if len(kept) > maxSwitchings {
		return nil
	}
	slices.SortFunc(kept, func(a, b switching) int { return cmp.Compare(a.phase, b.phase) })
	return kept
}

// maxSwitchings bounds the work, since each borders the linear system.
const maxSwitchings = 200

// meshThrough returns a mesh that meets the need, and has a point at each of the switchings. It begins at the
// first of those, to which it moves their phases. It is nil if the given mesh has such points, and will do.
func meshThrough(switchings []switching, mesh, need []float64, s Settings) (next []float64, origin float64) {
	grade(mesh, need)
	total, n := floats.Sum(need), len(need)
	want := cmp.Or(s.Intervals, min(max(int(math.Ceil(meshMargin*total)), fewestIntervals), MaxIntervals))
	fits := slices.Max(need) <= 1 && surplusDen*n <= surplusNum*(want+fewestBetween*len(switchings))
	if s.Intervals != 0 {
		fits = slices.Max(need)*float64(n) < maxImbalance*total
	}
	if fits && !slices.ContainsFunc(switchings, func(w switching) bool { return !slices.Contains(mesh, w.phase) }) {
		return nil, 0
	}
	origin = switchings[0].phase
	cuts, _ := overlay(mesh, need, []float64{origin})
	for k := range switchings {
		switchings[k].phase -= origin
		cuts = append(cuts, switchings[k].phase)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	old := Profile{Mesh: mesh}
	for k, w := range switchings {
		first, last := slices.Index(cuts, w.phase), len(cuts)-1
		if k+1 < len(switchings) {
			last = slices.Index(cuts, switchings[k+1].phase)
		}
		part := make([]float64, last-first)
		for i := range part {
			a, b := cuts[first+i], cuts[first+i+1]
			j := old.interval(fraction((a+b)/2 + origin))
			part[i] = need[j] * (b - a) / old.width(j)
		}
		count := max(fewestBetween, int(math.Ceil(floats.Sum(part)/total*float64(want)-onMeshPoint)))
		next = append(append(next, w.phase), equidistribute(cuts[first:last+1], part, count)[1:count]...)
	}
	return append(next, 1), origin
}

// switchResidual returns that of the condition which keeps a knot of o on its switching.
func (p *Periodic) switchResidual(o Orbit, k knot) float64 {
	sys := p.family.Pattern.System
	if k.echo {
		return math.Remainder(o.Mesh[k.point]-o.Mesh[k.source]-models.Delays(sys, o.Parameters)[k.delay]/o.Period, 1)
	}
	return o.evaluateAt(models.Switches(sys), sys, o.Mesh[k.point])[k.function][0]
}

// switchRow returns the derivative of that residual by the unknowns.
func (p *Periodic) switchRow(o Orbit, knot knot) []float64 {
	row, k, i := make([]float64, len(p.weights)), knot.function, knot.point
	sys, lead, phase := p.family.Pattern.System, p.leading(), o.Mesh[i]
	tau, slope := models.Delays(sys, o.Parameters), o.derivative(make([]float64, len(o.Values)))
	dg, dtau := linalg.Rows[float64](nil, models.Switches(sys).Outputs(), 1), linalg.Rows[float64](nil, len(tau), 1)
	// delayed adds the derivative of c (s - tau/T) by the parameters and the period.
	delayed := func(c float64, delay int) {
		row[lead-1] += c * tau[delay] / (o.Period * o.Period)
		for j, free := range p.family.Free {
			sys.Delays().Sensitivity(dtau, nil, o.Parameters, free)
			row[j] -= c * dtau[delay][0] / o.Period
		}
	}
	if knot.echo {
		for j, motion := range p.fronts.motion {
			p.gaps(row)[j] = motion[i] - motion[knot.source]
		}
		delayed(1, knot.delay)
		return row
	}
	for j, free := range p.family.Free {
		models.Switches(sys).Sensitivity(dg, o.inputsAt(sys, phase), o.Parameters, free)
		row[j] = dg[k][0]
	}
	var l [MaxDegree + 1]float64
	for q, c := range o.gradient(sys, k, phase) {
		in := sys.Signature().Inputs[q]
		s := fraction(phase - o.lag(in, tau))
		at := o.find(l[:], s)
		floats.AddScaled(p.values(row).piece(at, in.Variable), c, l[:o.Degree+1])
		rate := c * dot(slope.piece(at, in.Variable), l[:])
		for j, motion := range p.fronts.motion {
			p.gaps(row)[j] += rate * (motion[i] - motion[at] - (motion[at+1]-motion[at])*(s-o.Mesh[at])/o.width(at))
		}
		if in.Delay != models.Now {
			delayed(rate, in.Delay)
		}
	}
	return row
}
