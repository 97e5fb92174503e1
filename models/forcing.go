package models

import (
	"errors"
	"fmt"
	"math"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/internal/relay"
)

// ForcingPeriod returns that of a forced system whose time is an angle.
func ForcingPeriod(sys System, parameters []float64) float64 {
	f := sys.Field()
	y := linalg.Rows[float64](nil, f.Outputs(), 1)
	f.Eval(y, linalg.Rows[float64](nil, inputCount(sys), 1), parameters)
	return 1 / y[len(y)-1][0]
}

// inputCount returns the number that the Field of sys takes.
func inputCount(sys System) int {
	n := len(sys.Signature().Inputs)
	if node, ok := sys.(Node); ok {
		g, _ := node.Link()
		n += g.Outputs()
	}
	if node, ok := sys.(relay.Valued); ok {
		n += len(node.Values().Inputs)
	}
	return n
}

const (
	// forcingTrials is the number of irregular states and times at which a forcing is tried. One of them meets a pulse that lasts
	// a few hundredths of the period.
	forcingTrials = 128
	// forcingRounding is how far an equation may then change in a period, beside its greatest value: as for frequencies that are written with nine digits.
	forcingRounding = 1e-6
)

// CheckForcing says so if sys is forced, but does not repeat with its period at the given parameters.
func CheckForcing(sys System, parameters []float64) error {
	s, sig := StructureOf(sys), sys.Signature()
	t := len(sig.Variables) - 1
	if !s.Forced {
		return nil
	}
	if s.Angles == nil || s.Angles[t] == 0 {
		return errors.New("the time of a forced system must count the periods of the forcing; expr.Periodic makes it so")
	}
	period := ForcingPeriod(sys, parameters)
	if !(period > 0) || math.IsInf(period, 0) {
		return fmt.Errorf("the period of the forcing is %g; keep its frequency away from 0", period)
	}
	if node, ok := sys.(relay.Valued); ok && node.Values().Inputs != nil {
		return nil // only its network has the values at which it must repeat
	}
	functions, count := []Function{sys.Field(), sys.Delays()}, inputCount(sys)
	if node, ok := sys.(Node); ok {
		g, sender := node.Link()
		functions, count = append(functions, g), count+len(sender)
	}
	if _, ok := sys.(Node); !ok {
		functions[0] = RestField(sys)
	}
	var u [2][][]float64
	for later := range u {
		u[later] = linalg.Rows[float64](nil, count, forcingTrials)
		for q, row := range u[later] {
			linalg.Scatter(row, q)
			for k := range row {
				if row[k] = math.Abs(row[k]); q < len(sig.Inputs) && sig.Inputs[q].Variable == t {
					row[k] = (float64(k)+row[k])/forcingTrials + float64(later)
				}
			}
		}
	}
	for _, f := range functions {
		before, after := linalg.Rows[float64](nil, f.Outputs(), forcingTrials), linalg.Rows[float64](nil, f.Outputs(), forcingTrials)
		f.Eval(before, u[0], parameters)
		f.Eval(after, u[1], parameters)
		for i, y := range before {
			var size, change float64
			for k := range y {
				if gap := math.Abs(y[k] - after[i][k]); linalg.Finite(gap) {
					size, change = max(size, math.Abs(y[k])), max(change, gap)
				}
			}
			if change > forcingRounding*size {
				return fmt.Errorf("the forcing does not repeat with the period %.8g, and a branch needs one that does; "+
					`write its frequencies as multiples of one parameter, give its period as [model] period = "...", or use a [[simulation]]`, period)
			}
		}
	}
	return nil
}
