package branches

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"gonum.org/v1/gonum/floats"
)

// The error of the multipliers steers the tolerance of the mesh: it is tightened
// above the first of these levels, and a step is taken again above the second.
const (
	fairNoise = 3e-6
	poorNoise = 3e-4

	// maxExcess is the error, in units of the tolerance, at which a step has outrun its mesh.
	maxExcess = 100
)

var (
	errCoarse = errors.New("the mesh cannot resolve the orbit")
	errRemesh = errors.New("the spectrum needs a finer mesh")
)

// orbits is the family of a branch of periodic orbits.
type orbits struct {
	spec    Spec
	mu      sync.Mutex // for the modes of one point
	floquet *bifurcation.Floquet
	current *float64 // identifies the unknowns that floquet is at

	// The eigenfunctions at the watched point shape the next mesh.
	watched *float64
	excess  float64
	repeats int // of the present step, for the sake of the mesh
}

func newOrbits(spec Spec) *orbits {
	return &orbits{spec: spec, floquet: bifurcation.NewFloquet(spec.Pattern.Modes)}
}

// problem returns the boundary-value problem around y. See collocation.NewPeriodic.
func (f *orbits) problem(y collocation.Orbit, shape collocation.Profile, scale []float64) *collocation.Periodic {
	family := collocation.Family{Pattern: f.spec.Pattern, Span: f.spec.spans(), Mesh: f.spec.Mesh, Ties: f.spec.ties}
	for _, r := range f.spec.ranges() {
		family.Free = append(family.Free, r.Parameter)
	}
	return collocation.NewPeriodic(family, y, shape, scale)
}

func periodic(pt continuation.Point) *collocation.Periodic { return pt.Problem.(*collocation.Periodic) }

func orbitOf(pt continuation.Point) collocation.Orbit { return periodic(pt).Orbit(pt.U) }

func (f *orbits) Spectrum(pt continuation.Point, mode int, whole bool) (bifurcation.Spectrum, error) {
	if err := f.moveTo(pt); err != nil {
		return bifurcation.Spectrum{}, err
	}
	spectrum, excess, err := f.floquet.Multipliers(mode, whole, f.watched == f.current)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.excess = max(f.excess, excess)
	return spectrum, err
}

// moveTo brings floquet to pt, unless it is there.
func (f *orbits) moveTo(pt continuation.Point) (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.current != &pt.U[0] {
		f.current = nil
		if err = f.floquet.Reset(periodic(pt), pt.U); err == nil {
			f.current = &pt.U[0]
		}
	}
	return err
}

func (f *orbits) describe(pt continuation.Point) Point {
	o := orbitOf(pt)
	lo, hi := o.Extremes()
	return Point{Parameters: o.Parameters, Period: o.Period, Min: lo, Max: hi}
}

func (f *orbits) annotate(e *Event, pt continuation.Point) {
	e.Profile = new(orbitOf(pt).Profile)
	if e.Kind != Mark {
		e.Angle = angle(e.Kind, e.Critical)
	}
}

// angle returns the argument of a critical multiplier, in [0, π].
func angle(kind bifurcation.Kind, mu complex128) float64 {
	switch kind {
	case bifurcation.NeimarkSacker:
		return math.Abs(cmplx.Phase(mu))
	case bifurcation.PeriodDoubling:
		return math.Pi
	}
	return 0
}

func (f *orbits) extras(*continuation.Step) ([]bifurcation.Crossing, error) { return nil, nil }

func (f *orbits) scan(from, to continuation.Point, run scanner) (bifurcation.Report, error) {
	// A singular start keeps its mesh, and twice is enough to tell if a new one helps.
	p, mayRepeat := periodic(to), f.repeats < 2 && !from.Singular
	f.repeats++
	if mayRepeat && p.Excess(to.U) > maxExcess {
		return bifurcation.Report{}, errCoarse
	}
	f.watched, f.excess = &to.U[0], 0
	report, err := run()
	f.watched = nil
	again := errors.Is(err, bifurcation.ErrDoubtful) && p.Tighten(0.003) || f.steer(p, report.Next)
	if again && mayRepeat {
		return report, errRemesh
	}
	if err == nil {
		f.repeats = 0
	}
	return report, err
}

// steer sets the tolerance of the next mesh from the spectra at the watched point,
// and reports whether they call for that mesh at once.
func (f *orbits) steer(p *collocation.Periodic, d *bifurcation.Detector) (again bool) {
	switch noise := d.Defect(); {
	case noise > poorNoise:
		again = p.Tighten(0.03)
	case noise > fairNoise:
		p.Tighten(0.3)
	case noise < fairNoise/30:
		p.Tighten(2)
	}
	return again || f.excess > maxExcess
}

// pace keeps each delay from slipping by more than a tenth of the period, and a
// shrinking orbit from being stepped through zero, beyond which it would come back.
func (f *orbits) pace(from, to continuation.Point, length float64) float64 {
	a, b := orbitOf(from), orbitOf(to)
	before, after := models.Delays(f.spec.Pattern.System, a.Parameters, a.Mean()...), models.Delays(f.spec.Pattern.System, b.Parameters, b.Mean()...)
	floats.Scale(b.Period/a.Period, before)
	_, distance := collapse(to)
	return min(0.1*b.Period*length/floats.Distance(before, after, math.Inf(1)), 0.6*distance)
}

// landmarks are the parameters and the period.
func (f *orbits) landmarks() int { return len(f.spec.ranges()) + 1 }

// same compares what does not depend on the phase.
func (f *orbits) same(a, b continuation.Point) bool {
	const tol = 1e-5
	p, q := f.describe(a), f.describe(b)
	for k, unit := range append(f.spec.spans(), p.Period) {
		if math.Abs(a.U[k]-b.U[k]) > tol*unit {
			return false
		}
	}
	return alike(p, slices.Concat(p.Min, p.Max, orbitOf(a).Mean()), slices.Concat(q.Min, q.Max, orbitOf(b).Mean()), 100*tol)
}

// alike reports whether two lists of states agree to within tol of each variable's amplitude on p.
func alike(p Point, x, y []float64, tol float64) bool {
	floor := 1e-9 * floats.Distance(p.Min, p.Max, math.Inf(1))
	for k := range x {
		v := k % len(p.Min)
		if math.Abs(x[k]-y[k]) > tol*(p.Max[v]-p.Min[v])+1e-9*math.Abs(p.Max[v])+floor {
			return false
		}
	}
	return true
}

// looseTurns is the tolerance of turns at a located turning point, which is poorly placed along its branch.
const looseTurns = 5e-3

// turns returns how many times the orbit of pt goes round a shorter one, to within tol of its amplitude.
func (f *orbits) turns(pt continuation.Point, tol float64) int {
	const probes = 16
	o, p := orbitOf(pt), f.describe(pt)
	x, y := make([]float64, probes*o.Dim), make([]float64, probes*o.Dim)
	for k := 8; k > 1; k-- {
		for j := range probes {
			s := float64(j) * math.Phi
			o.At(x[j*o.Dim:][:o.Dim], s)
			o.At(y[j*o.Dim:][:o.Dim], s+1/float64(k))
		}
		if alike(p, x, y, tol) {
			return k
		}
	}
	return 1
}

// endsAt stops a branch of doubled orbits where it meets their parent. To the
// equations that is a pitchfork, whose other arm is the same orbits half a period on.
func (f *orbits) endsAt(c bifurcation.Crossing) ending {
	if c.Kind != bifurcation.Pitchfork || c.Change != 0 || f.turns(c.Point, looseTurns)%2 != 0 {
		return ending{}
	}
	y := once(orbitOf(c.Point), 2)
	e := &Event{Point: f.describe(c.Point), Kind: bifurcation.PeriodDoubling, Critical: -1, Repeated: 1, Profile: &y.Profile}
	e.Period, e.Angle = y.Period, math.Pi
	return ending{reason: onDoubling, solution: e}
}

// once returns one of the k turns that o makes round a shorter orbit.
func once(o collocation.Orbit, k int) collocation.Orbit {
	n, _ := slices.BinarySearch(o.Mesh, 0.999/float64(k))
	mesh := append(floats.ScaleTo(make([]float64, n), float64(k), o.Mesh[:n]), 1)
	x := collocation.Sample(collocation.Regrid(mesh, max(n, 12)), o.Degree, o.Dim, func(x []float64, s float64) { o.At(x, s/float64(k)) })
	return collocation.Orbit{Profile: x, Period: o.Period / float64(k), Parameters: o.Parameters}
}

func (f *orbits) endsAfter(step *continuation.Step, points []Point) ending {
	if f.stalls(points) {
		e := &Event{Point: points[len(points)-1], Kind: bifurcation.Homoclinic, Repeated: 1}
		f.annotate(e, step.To)
		return ending{reason: Homoclinic, solution: e}
	}
	return f.shrinks(step.To)
}

// stalls reports whether the period has lately grown by a quarter while neither the
// parameter nor the extent of the orbit changed: it only lingers longer at an equilibrium.
// Once the spectrum is being lost there is little more to learn, and less is asked.
func (f *orbits) stalls(points []Point) bool {
	last, vary := points[len(points)-1], f.spec.Vary
	extent := slices.Concat(last.Min, last.Max)
	drift, allowed := 0.0, 1e-6
	for _, p := range slices.Backward(points) {
		if !alike(last, slices.Concat(p.Min, p.Max), extent, 1e-2) {
			break
		}
		drift = max(drift, math.Abs(p.Parameters[vary.Parameter]-last.Parameters[vary.Parameter])/(vary.High-vary.Low))
		if 1.25*p.Period < last.Period {
			return drift <= allowed
		}
		if p.Doubtful {
			allowed = 2e-3
		}
	}
	return false
}
