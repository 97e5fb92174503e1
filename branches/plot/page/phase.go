package page

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/branches/result"
)

// addPhase adds the views of a phase reduction.
func (d *document) addPhase(p *result.Phase) {
	named := func(name string) view {
		return view{Name: name, Notes: notes("[phase]", p.Failure, p.Warnings), Facts: known(
			fact{"nodes", strconv.Itoa(p.Nodes)}, fact{"node's period", nonzero(p.Period, 7)}, fact{"fixed", equations(p.Parameters, []string{p.Delay, p.Strength})})}
	}
	d.addSeries(named("Interaction function"), d.interaction(p)...)
	d.addSeries(named("Phase response"), d.periodic("response", "Z of ", p.Response, p.Period))
	d.addSeries(named("Node's cycle"), d.periodic("cycle", "", p.Cycle, p.Period))
	d.addSeries(named("Stable waves"), d.intervals(p)...)

	frequencies := func(name string, keep func(result.Frequency) bool) series {
		fs := slices.DeleteFunc(slices.Clone(p.Synchronous), func(f result.Frequency) bool { return !keep(f) })
		return series{name, dots, []column{
			d.column(symbol(p.Delay), each(fs, func(f result.Frequency) float64 { return f.Delay })),
			d.column("frequency Ω", each(fs, func(f result.Frequency) float64 { return f.Omega })),
			d.column("period", each(fs, func(f result.Frequency) float64 { return f.Period })),
		}}
	}
	d.addSeries(named("Synchronous frequencies"),
		frequencies("stable", func(f result.Frequency) bool { return f.Stable }),
		frequencies("unstable", func(f result.Frequency) bool { return !f.Stable && !f.Neutral }),
		frequencies("neutral", func(f result.Frequency) bool { return !f.Stable && f.Neutral }))
}

// interaction returns H and its odd part, whose zeros are the locked states of a pair.
func (d *document) interaction(p *result.Phase) []series {
	terms := min(len(p.A), len(p.B))
	if terms == 0 {
		return nil
	}
	n := max(512, 4*terms)
	var angles, whole, odd []float64
	for i := range n + 1 {
		angle, cosines, sines := 2*math.Pi*float64(i)/float64(n), 0.0, 0.0
		for k := range terms {
			sin, cos := math.Sincos(float64(k) * angle)
			cosines, sines = cosines+p.A[k]*cos, sines+p.B[k]*sin
		}
		angles, whole, odd = append(angles, angle), append(whole, cosines+sines), append(odd, sines)
	}
	x := d.column("phase difference φ", angles)
	return []series{{"H", line, []column{x, d.column("H", whole)}}, {"its odd part", dashed, []column{x, d.column("H", odd)}}}
}

// periodic returns a profile over one period, with a prefix to the names of its variables.
func (d *document) periodic(name, prefix string, p result.Profile, period float64) series {
	phases, values := sample(p)
	if len(phases) == 0 {
		return series{}
	}
	s := series{Name: name, Columns: []column{d.column("t", each(append(phases, 1), func(s float64) float64 { return s * period }))}}
	for i, xs := range values.Values {
		s.Columns = append(s.Columns, d.column(prefix+symbol(values.Names[i]), append(xs, xs[0])))
	}
	return s
}

// intervals returns the delays at which each wave is stable, as bars at the height
// of its number. The waves that have equally many clusters form one series.
func (d *document) intervals(p *result.Phase) (all []series) {
	add := func(name string, style stroke, waves []result.Wave, of func(result.Wave) [][2]float64) {
		var xs, ys []float64
		for _, w := range waves {
			for _, interval := range of(w) {
				xs = append(xs, interval[0], interval[1], math.NaN()) // a gap
				ys = append(ys, slices.Repeat([]float64{float64(w.Wave)}, 3)...)
			}
		}
		all = append(all, series{name, style, []column{d.column(symbol(p.Delay), xs), d.column("wave number", ys)}})
	}
	state := func(name string, waves ...result.Wave) {
		add(name, bars, waves, func(w result.Wave) [][2]float64 { return w.Stable })
		add(name+", neutral", dashed, waves, func(w result.Wave) [][2]float64 { return w.Neutral })
	}
	byClusters := map[int][]result.Wave{}
	for _, w := range p.Waves {
		byClusters[w.Clusters] = append(byClusters[w.Clusters], w)
	}
	for _, n := range slices.Sorted(maps.Keys(byClusters)) {
		name := fmt.Sprint(n, " clusters")
		if n == 1 {
			name = "synchrony"
		}
		state(name, byClusters[n]...)
	}
	if p.Paired != nil {
		state("pairs in antiphase, drawn at −1", result.Wave{Wave: -1, Stability: *p.Paired})
	}
	return all
}
