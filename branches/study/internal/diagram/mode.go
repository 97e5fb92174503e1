package diagram

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/internal/orbit"
	"github.com/contin-dde/contin/branches/internal/track"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// Mode is the part of a critical eigenvector that belongs to one variable of each node.
type Mode struct {
	Variable string
	AtNodes  []complex128 // the first of the largest is 1
	Copies   int          // of the critical root in the network
}

// maxModeSize bounds the variables of a network whose eigenvector is found. A dense network takes some seconds there.
const maxModeSize = 2000

// CriticalMode returns that of the i-th site of br, in the first variable that takes part in it.
// It is found in the full network, and so in the same way for every pattern.
func (br *Branch) CriticalMode(m *plan.Model, i int) (Mode, error) {
	e, names := EventAt(Sites(br.Computed)[i]), models.Variables(m.System)
	switch size := m.Nodes() * len(names); {
	case e.Kind == branch.Mark && br.Curve == "":
		return Mode{}, errors.New("it is a mark, which has no critical mode; choose a bifurcation")
	case size > maxModeSize:
		return Mode{}, fmt.Errorf("the network has %d variables, and a critical mode is drawn for up to %d", size, maxModeSize)
	}
	full, err := m.Pattern(network.Shape{Full: true}, br.Rotating)
	if err != nil {
		return Mode{}, err
	}
	find := eigenvector
	if e.Profile != nil {
		find = func(full models.Pattern, e branch.Event) ([]complex128, error) {
			return eigenfunction(track.NewSpec(full, br.Vary[0]), e)
		}
	}
	vector, err := find(full.Pattern, branch.Lift(*e, br.Pattern.Pattern, full.Pattern))
	if err != nil {
		return Mode{}, err
	}
	// A variable takes part unless it is no more than the error of the vector.
	const absent = 1e-6
	mode, largest := Mode{AtNodes: make([]complex128, m.Nodes())}, cmplx.Abs(cmplxs.MaxAbs(vector))
	for v := 0; v < len(names) && cmplx.Abs(cmplxs.MaxAbs(mode.AtNodes)) <= absent*largest; v++ {
		for i := range mode.AtNodes {
			mode.Variable, mode.AtNodes[i] = names[v], vector[i*len(names)+v]
		}
	}
	own := br.Pattern.Modes[e.Mode]
	if mode.Copies = own.Multiplicity * max(1, e.Repeated); !own.Real() && imag(e.Critical) != 0 {
		mode.Copies /= 2 // the conjugate mode has the conjugate root
	}
	if e.Hopf != nil && e.Hopf.Wave > 0 && mode.Copies > 1 { // of the many, the one whose orbits a branch would follow
		for i := range mode.AtNodes {
			mode.AtNodes[i] = cmplx.Rect(1, 2*math.Pi*float64(i*e.Hopf.Wave%m.Nodes())/float64(m.Nodes()))
		}
	}
	largest = cmplx.Abs(cmplxs.MaxAbs(mode.AtNodes))
	first := slices.IndexFunc(mode.AtNodes, func(z complex128) bool { return cmplx.Abs(z) >= (1-absent)*largest })
	cmplxs.Scale(1/mode.AtNodes[first], mode.AtNodes)
	return mode, nil
}

// eigenfunction returns that of the critical multiplier of e, an orbit of the full network, at one phase.
func eigenfunction(spec track.Spec, e branch.Event) ([]complex128, error) {
	mu := cmplx.Rect(1, math.Abs(cmplx.Phase(e.Critical)))
	if imag(e.Critical) == 0 {
		mu = complex(math.Copysign(1, real(e.Critical)), 0)
	}
	vector, err := orbit.Eigenfunction(spec, e.Orbit(), mu)
	if err != nil {
		return nil, fmt.Errorf("its eigenfunction was not found: %w", err)
	}
	return vector, nil
}

// eigenvector returns that of the critical root of e, an equilibrium of the full network.
func eigenvector(full models.Pattern, e branch.Event) ([]complex128, error) {
	sys, inputs, state := full.System, full.System.Signature().Inputs, e.State
	var u [][]float64
	for _, in := range inputs {
		u = append(u, state[in.Variable:][:1])
	}
	jacobian := func(f models.Function) []float64 {
		a := linalg.Rows[float64](nil, len(f.Entries()), 1)
		f.Jacobian(linalg.Rows[float64](nil, f.Outputs(), 1), a, u, e.Parameters)
		return slices.Concat(a...)
	}
	mode, entries, delays := full.Modes[0], jacobian(models.RestField(sys)), models.Delays(sys, e.Parameters, state...)
	root, c := complex(0, math.Abs(imag(e.Critical))), bifurcation.NewLinearizer(sys).At(e.Parameters, state).Characteristic(mode)
	if conditions, redundant := models.Conditions(sys); conditions != nil && root == 0 {
		// Totals and a frame have roots at 0 too. With their conditions in place of the redundant equations, only the critical one is left.
		mode = models.Variational(sys)
		mode.Terms = slices.DeleteFunc(mode.Terms, func(t models.Term) bool { return t.Entry >= len(entries) || slices.Contains(redundant, t.Equation) })
		for k, at := range conditions.Entries() {
			mode.Terms = append(mode.Terms, models.Term{Equation: redundant[at.Output], Input: inputs[at.Input], Entry: len(entries) + k, Weight: 1})
		}
		entries, delays = append(entries, jacobian(conditions)...), make([]float64, len(delays))
		c = bifurcation.NewCharacteristic(mode, entries, delays)
	}
	// Just beside the root the matrix is not exactly singular, and the iteration still converges at once.
	const beside = 1e-9
	if _, vector, _ := c.Root(root + complex(beside*c.Rate(), 0)); linalg.Finite(linalg.Norm(vector)) && linalg.Norm(vector) > 0 {
		return vector[:full.Modes[0].Dim], nil
	}
	return nil, errors.New("its eigenvector was not found")
}
