package result

import (
	"bufio"
	"errors"
	"slices"
	"strconv"

	"github.com/contin-dde/contin/internal/linalg"
)

// The series of simulations can be most of a large file. They are written straight out,
// since package json would hold several copies of them.

// head returns the JSON of s without its series and its closing brace.
func (s *Simulation) head() ([]byte, error) {
	for _, series := range slices.Concat([][]float64{s.T}, s.State.Values, s.Drive.Values) {
		if slices.ContainsFunc(series, func(x float64) bool { return !linalg.Finite(x) }) {
			return nil, errors.New("a simulation holds a number that is not finite")
		}
	}
	if len(s.State.Names) != len(s.State.Values) || len(s.Drive.Names) != len(s.Drive.Values) {
		return nil, errors.New("a simulation needs a name for each series")
	}
	type hidden *struct{}
	data, err := encode(struct {
		*Simulation
		T     hidden `json:"t,omitempty"`
		State hidden `json:"state,omitempty"`
		Drive hidden `json:"drive,omitempty"`
	}{Simulation: s})
	return data[:max(0, len(data)-len("}\n"))], err
}

// writeSeries completes the head of s.
func (s *Simulation) writeSeries(w *bufio.Writer) {
	// A bufio.Writer keeps its first error for Flush.
	text := func(s string) { _, _ = w.WriteString(s) }
	numbers := func(xs []float64) {
		text("[")
		for k, x := range xs {
			buf := w.AvailableBuffer()
			if k > 0 {
				buf = append(buf, ',')
			}
			_, _ = w.Write(strconv.AppendFloat(buf, x, 'g', -1, 64))
		}
		text("]")
	}
	table := func(key string, n Named[[]float64]) {
		text(",\n      \"" + key + "\": {")
		for k, name := range n.Names {
			if k > 0 {
				text(",")
			}
			quoted, _ := encode(name) // any string can be
			text("\n        " + string(quoted[:len(quoted)-1]) + ": ")
			numbers(n.Values[k])
		}
		text("}")
	}
	text(",\n      \"t\": ")
	numbers(s.T)
	if table("state", s.State); s.Drive.Names != nil {
		table("drive", s.Drive)
	}
	text("}")
}
