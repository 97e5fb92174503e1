package phase

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

var (
	errNotFinite = errors.New("the derivative of the equations by the strength is not finite on the cycle")
	errRough     = errors.New("the coupling is too rough to be averaged over the cycle")
)

// average is the mean over the cycle x of Z·∂f/∂ε, where each input of f reads x at a phase of its own.
type average struct {
	x, z       collocation.Profile
	sys        models.System
	less       models.System // unless nil, one with the first inputs of sys, whose part is left out
	parameters []float64
	strength   int
}

// order is that of the polynomial on one panel. Its nodes include the ends,
// so that a jump cannot hide beside them. Half of it still exceeds the default degree of an orbit.
const order = 16

// clenshawCurtis returns the weights of the nodes (1 - cos(jπ/n))/2 on [0, 1], for an even n.
func clenshawCurtis(n int) []float64 {
	w := make([]float64, n+1)
	for j := range w {
		w[j] = 1
		for k := 2; k <= n; k += 2 {
			w[j] -= float64(min(2, n-k+1)) / float64(k*k-1) * math.Cos(math.Pi*float64(j*k)/float64(n))
		}
		w[j] *= float64(min(2, j+1, n-j+1)) / float64(2*n)
	}
	return w
}

// rule holds the nodes, their weights, and the weights of every second one alone.
type rule struct{ node, fine, coarse []float64 }

var quadrature = sync.OnceValue(func() rule {
	r := rule{fine: clenshawCurtis(order), coarse: clenshawCurtis(order / 2)}
	for j := range r.fine {
		r.node = append(r.node, (1-math.Cos(math.Pi*float64(j)/order))/2)
	}
	return r
})

// at returns the average when each input is ahead by the given fraction of the period, and the
// mean size of its terms. A panel is halved until the two rules agree on it to within tol.
func (a average) at(ahead []float64, tol float64) (mean, size float64, err error) {
	const (
		// maxPanels bounds the work. It is enough for the finest mesh, and for some hundreds of jumps.
		maxPanels = 1 << 16

		// minWidth is that of a panel whose nodes are about one rounding apart.
		minWidth = 1e-14
	)

	r := quadrature()
	for panels, spent := a.panels(ahead), 0; len(panels) > 0; {
		if spent += len(panels); spent > maxPanels {
			return 0, 0, errRough
		}
		phases := make([]float64, 0, len(panels)*len(r.node))
		for _, p := range panels {
			for _, c := range r.node {
				phases = append(phases, p[0]+c*(p[1]-p[0]))
			}
		}
		values, sizes := a.integrand(phases, ahead)
		var halves intervals
		for i, p := range panels {
			y, width := values[i*len(r.node):][:len(r.node)], p[1]-p[0]
			fine, coarse := linalg.Dot(r.fine, y), 0.0
			for j, w := range r.coarse {
				coarse += w * y[2*j]
			}
			switch mid := p[0] + width/2; {
			case !linalg.Finite(fine):
				return 0, 0, errNotFinite
			case width*math.Abs(fine-coarse) > tol && width > minWidth:
				halves = append(halves, [2]float64{p[0], mid}, [2]float64{mid, p[1]})
			default:
				mean, size = mean+width*fine, size+width*linalg.Dot(r.fine, sizes[i*len(r.node):][:len(r.node)])
			}
		}
		panels = halves
	}
	return mean, size, nil
}

// panels returns the first ones, which are short wherever Z or an input changes fast.
func (a average) panels(ahead []float64) (panels intervals) {
	cuts, shifts := slices.Clone(a.z.Mesh), slices.Compact(slices.Sorted(slices.Values(ahead)))
	for _, shift := range shifts {
		for _, s := range a.x.Mesh[1:] {
			cuts = append(cuts, s-shift-math.Floor(s-shift))
		}
	}
	slices.Sort(cuts)
	for i, stride := 0, 1+len(shifts); i < len(cuts)-1; i += stride {
		panels = append(panels, [2]float64{cuts[i], cuts[min(i+stride, len(cuts)-1)]})
	}
	return panels
}

// integrand returns Z·∂f/∂ε at the phases, and the sum of the sizes of its terms.
func (a average) integrand(phases, ahead []float64) (values, sizes []float64) {
	inputs, n := a.sys.Signature().Inputs, len(phases)
	u, state := linalg.Rows[float64](nil, len(inputs), n), make([]float64, a.x.Dim)
	for k, s := range phases {
		for q, in := range inputs {
			if q == 0 || ahead[q] != ahead[q-1] {
				a.x.At(state, s+ahead[q])
			}
			u[q][k] = state[in.Variable]
		}
	}
	push, less := linalg.Rows[float64](nil, a.x.Dim, n), linalg.Rows[float64](nil, a.x.Dim, n)
	a.sys.Field().Sensitivity(push, u, a.parameters, a.strength)
	if a.less != nil {
		a.less.Field().Sensitivity(less, u[:len(a.less.Signature().Inputs)], a.parameters, a.strength)
	}
	values, sizes = make([]float64, n), make([]float64, n)
	for k, s := range phases {
		a.z.At(state, s)
		for v, z := range state {
			term := z * (push[v][k] - less[v][k])
			values[k], sizes[k] = values[k]+term, sizes[k]+math.Abs(term)
		}
	}
	return values, sizes
}
