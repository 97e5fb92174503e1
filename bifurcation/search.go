package bifurcation

import (
	"errors"
	"math"

	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
)

const (
	// curvatureSafety multiplies the estimated curvature of a growth before it is
	// asked whether it could cross the boundary and return. Three samples give only its mean.
	curvatureSafety = 4

	// minWidth is the length of step that is not divided any further:
	// a hundred times the error of the points.
	minWidth = 1e-9

	// maxSamples bounds the work on one mode in one step. It is enough to
	// close in on several places by bisection, at up to 30 samples each.
	maxSamples = 150

	// targetSag is how far a growth should depart from a straight line in a step.
	// It is a compromise between more steps, and more samples within each.
	targetSag = 0.15

	// minStepRatio is the most that the spectra shorten the next step by: they are
	// sampled within it in any case.
	minStepRatio = 0.5

	// roughError is the relative error allowed for in a value far from the boundary, which is not refined.
	roughError = 1e-4

	// noiseSafety multiplies the noise where a value must be taken for critical without
	// a change of sign. The noise is only an estimate of an order of magnitude.
	noiseSafety = 10
)

// ErrDoubtful reports a spectrum within a step that cannot be trusted, though those at its ends can.
var ErrDoubtful = errors.New("the spectrum cannot be resolved")

var (
	errInseparable = errors.New("crossings of the stability boundary cannot be told apart")
	errBridged     = errors.New("the step has been bridged")
)

// search finds the crossings of one mode on one step. It first divides the step
// until no growth can change sign unseen, or more than once, between two
// samples. Then it locates each change of sign.
type search struct {
	models.Mode
	source  Source
	step    *continuation.Step
	mode    int
	wider   bool // than the linearisation of the branch's own equations
	curve   bool // in two parameters, where a turn means nothing
	from    track
	end     sample
	neutral []complex128 // the values that all its samples leave out

	noise      float64
	unresolved bool // the spectrum cannot be followed within the step
	touching   *sample
	window     *window
	samples    []sample  // in order, from the start of the step
	bend       []float64 // over the last piece
	limit      float64
	ahead      float64 // the heading for the track
}

func (s *search) run() ([]Crossing, error) {
	s.noise = max(s.noise, s.from.last.noise, s.end.noise)
	if found, err := s.collision(); found != nil || err != nil {
		return found, err
	}
	var touches []Crossing
	if s.mode == 0 && !s.curve {
		var err error
		if touches, err = s.touch(); err != nil {
			return nil, err
		}
	}
	for {
		a := s.from.last
		s.samples, s.limit = append(s.samples[:0], a), math.Inf(1)
		if ref := s.from.before; ref != nil {
			for _, c := range curvatures(*ref, a, s.end) {
				s.limit = min(s.limit, max(math.Sqrt(targetSag/c), minStepRatio*s.step.Length))
			}
		}
		var crossings []Crossing
		err := s.divideAll()
		if err == nil {
			crossings, err = s.locateAll()
		}
		if err == nil && len(crossings)+len(touches) == 0 {
			crossings, err = s.exchange()
		}
		for k := 0; k < len(crossings) && err == nil; k++ {
			s.branching(&crossings[k])
		}
		if err == nil && touches != nil {
			return s.mergeAtTurn(touches[0], crossings), nil
		}
		if !errors.Is(err, errBridged) {
			return crossings, err
		}
	}
}

// divideAll divides the whole step, and first of all where a value touches the boundary.
func (s *search) divideAll() error {
	a := s.from.last
	if s.unresolved {
		s.samples = append(s.samples, s.end)
		return nil
	}
	if s.touching == nil || s.touching.s == 0 {
		return s.divide(s.from.before, a, s.end, s.from.bend)
	}
	if err := s.divide(&s.end, a, *s.touching, nil); err != nil {
		return err
	}
	return s.divide(&a, *s.touching, s.end, nil)
}

// track returns the history at the end of the step.
func (s *search) track() track {
	// sliver is the ratio of a step to the last below which their curvature
	// would magnify the noise twentyfold.
	const sliver = 0.05

	t := track{last: s.samples[len(s.samples)-1], bend: s.bend, heading: s.ahead}
	t.last.s = 0
	before := s.samples[len(s.samples)-2]
	// After a sliver of a step, the point before it says more.
	if ref := s.from.before; ref != nil && len(s.samples) == 2 && s.step.Length < -sliver*ref.s {
		before = *ref
	}
	if before.s -= s.step.Length; before.s < 0 {
		t.before = &before
	}
	return t
}

// sample computes the spectrum at the place x.
func (s *search) sample(x float64) (sample, error) {
	pt, err := s.step.At(x)
	if err != nil {
		return sample{}, err
	}
	spectrum, err := s.source.Spectrum(pt, s.mode, false)
	if err == nil && spectrum.doubtful {
		err = ErrDoubtful
	}
	spectrum.noise = max(spectrum.noise, s.noise)
	return sample{Spectrum: spectrum.without(s.neutral), s: x}, err
}

// divide appends the samples in (a, b]. The third sample ref, if there is one,
// gives the curvature between them, and outer is that of a neighbouring piece.
func (s *search) divide(ref *sample, a, b sample, outer []float64) error {
	// narrowing and approach say when bisection is closing in on a real value: five halvings have
	// brought it five times nearer. A wrong guess costs only a bridge.
	const narrowing, approach = 30, 5

	var bend []float64
	if ref != nil {
		bend = curvatures(*ref, a, b)
	}
	if b.s-a.s < minWidth || ref != nil && !s.mayMissCrossings(*ref, a, b, bend, outer) {
		s.samples, s.bend = append(s.samples, b), bend
		return nil
	}
	if len(s.samples) > maxSamples {
		return errInseparable
	}
	// Closing in on a real value may be closing in on a point where branches cross.
	if s.mode == 0 && b.s-a.s < s.step.Length/narrowing && max(a.clearance(0), b.clearance(0)) < min(s.from.last.clearance(0), s.end.clearance(0))/approach {
		if err := s.bridgeIfStraight(s.from.last, s.end, (a.s+b.s)/2); err != nil {
			return err
		}
	}
	mid, err := s.sample((a.s + b.s) / 2)
	if err == nil {
		err = s.divide(&b, a, mid, nil)
	}
	if err == nil {
		err = s.divide(&a, mid, b, nil)
	}
	return err
}

// curvatures returns for each growth the size of its second divided difference,
// less what noise could explain.
func curvatures(ref, a, b sample) []float64 {
	floor, noise := max(ref.floor, a.floor, b.floor), max(ref.noise, a.noise, b.noise)
	wr, wa, wb := 1/((ref.s-a.s)*(ref.s-b.s)), 1/((a.s-ref.s)*(a.s-b.s)), 1/((b.s-ref.s)*(b.s-a.s))
	bend := make([]float64, max(len(a.values), len(b.values)))
	for i := range bend {
		gr, ga, gb := ref.at(i, floor), a.at(i, floor), b.at(i, floor)
		slack := noise + roughError*math.Abs(ga)
		c := math.Abs(wr*gr+wa*ga+wb*gb) - slack*(math.Abs(wr)+math.Abs(wa)+math.Abs(wb))
		if c > 0 {
			bend[i] = c
		}
	}
	return bend
}

// mayMissCrossings reports whether there may be more crossings between a and b than their counts show.
func (s *search) mayMissCrossings(ref, a, b sample, bend, outer []float64) bool {
	// neighbourWeight is the part of a neighbour's curvature that is assumed here. Below 1, it lets a
	// sharp bend fade with distance.
	const neighbourWeight = 0.5

	floor, width := max(a.floor, b.floor), b.s-a.s
	for i, c := range bend {
		if i < len(outer) { // c alone could vanish by chance, at an inflection
			c = max(c, neighbourWeight*outer[i])
		}
		ga, gb := a.at(i, floor), b.at(i, floor)
		if math.Abs(ga) <= a.noise || math.Abs(gb) <= b.noise {
			continue
		}
		// The line from ga to gb, bent by sag x(1-x), keeps its sign or stays monotonic.
		sag, room := curvatureSafety*c*width*width, math.Abs(ga)+math.Abs(gb)
		if ga*gb > 0 {
			room += 2 * math.Sqrt(ga*gb)
		}
		// Where two values pass each other, their growths have a corner. If that
		// is at the boundary, the line from ref misses the far end by twice its size.
		far, miss := gb, bend[i]*width*(b.s-ref.s)
		if ref.s > b.s {
			far, miss = ga, bend[i]*width*(ref.s-a.s)
		}
		if sag > room || ga*gb > 0 && miss > math.Abs(far) {
			return true
		}
	}
	if a.forced && s.Real() && mayMissTongue(ref, a, b) {
		return true
	}
	// A real value can only leave its side of the boundary by crossing it, or
	// with a second one. This sees multipliers that swing from far out to far out.
	loA, hiA, loB, hiB := a.above(a.noise), a.above(-a.noise), b.above(b.noise), b.above(-b.noise)
	flips := 0
	for _, side := range [2]side{plus, minus} {
		na, nb := a.countBySide(loA)[side], b.countBySide(loB)[side]
		if s.Real() && na == a.countBySide(hiA)[side] && nb == b.countBySide(hiB)[side] {
			flips += (na + nb) % 2
		}
	}
	return flips > max(0, loA-hiB, loB-hiA)
}
