package page

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/collocation"
)

// detail is what the page shows of a point only when it is chosen.
type detail struct {
	Period   float64    `json:"period,omitzero"` // of an event, which at an end need not be the point's
	Profile  *waveform  `json:"profile,omitempty"`
	Response *waveform  `json:"response,omitempty"`
	Spectrum []spectrum `json:"spectrum,omitempty"`
}

type spectrum struct {
	Mode        string           `json:"mode,omitzero"`
	Transversal bool             `json:"transversal,omitzero"`
	Values      []result.Complex `json:"values,omitempty"`
}

// waveform holds functions of the phase, no more finely than a small picture shows them.
type waveform struct {
	Phases    stairs   `json:"phases"`
	Names     []string `json:"names"`
	Variables []stairs `json:"variables"`
}

// stairs is a list whose i-th value is Low + Unit·(Steps[0] + ... + Steps[i]).
// The small whole numbers compress several times as well as the values.
type stairs struct {
	Low   float32 `json:"low"`
	Unit  float32 `json:"unit"`
	Steps []int   `json:"steps"`
}

func newStairs(xs []float64, levels float64) stairs {
	low, level := slices.Min(xs), 0
	unit := (slices.Max(xs) - low) / levels
	return stairs{float32(low), float32(unit), each(xs, func(x float64) int {
		step := -level
		if unit > 0 {
			level = int(math.Round((x - low) / unit))
		}
		return step + level
	})}
}

func newWaveform(phases []float64, values result.Named[[]float64], levels float64) *waveform {
	if len(phases) == 0 || slices.ContainsFunc(values.Values, func(xs []float64) bool { return len(xs) != len(phases) }) {
		return nil
	}
	return &waveform{newStairs(phases, 8*levels), each(values.Names, symbol), each(values.Values, func(xs []float64) stairs { return newStairs(xs, levels) })}
}

// sample evaluates p on its own mesh, so finely where it is steep. The last phase is short of 1.
func sample(p result.Profile) (phases []float64, values result.Named[[]float64]) {
	parts := max(p.Degree, 200/max(1, len(p.Mesh)))
	for i := 1; i < len(p.Mesh); i++ {
		for j := range parts {
			phases = append(phases, p.Mesh[i-1]+(p.Mesh[i]-p.Mesh[i-1])*float64(j)/float64(parts))
		}
	}
	values.Names = p.Values.Names
	for _, nodes := range p.Values.Values {
		f, xs := collocation.Profile{Mesh: p.Mesh, Degree: p.Degree, Dim: 1, Values: nodes}, make([]float64, len(phases))
		for i, s := range phases {
			f.At(xs[i:i+1], s)
		}
		values.Values = append(values.Values, xs)
	}
	return phases, values
}

func newSpectrum(s result.Spectrum) spectrum {
	return spectrum{modeText(s.Mode), s.Mode.Name == "transversal", s.Values}
}

func pointDetail(p result.Point) *detail {
	if p.Sketch == nil {
		return nil
	}
	return &detail{Profile: newWaveform(p.Sketch.Phases, p.Sketch.Values, 250), Spectrum: each(p.Sketch.Spectrum, newSpectrum)}
}

func eventDetail(e result.Event) *detail {
	fine := func(p result.Profile) *waveform {
		phases, values := sample(p)
		return newWaveform(phases, values, 1000)
	}
	return &detail{e.Period, fine(e.Profile), fine(e.Response), each(e.Spectrum, newSpectrum)}
}

// detailsPerPacket is repeated in data.js.
const detailsPerPacket = 256

// packDetails returns packets of compressed JSON. A click unpacks only one, so
// that neither the page's start nor its memory depends on the details.
func packDetails(b result.Branch) (packets [][]byte, err error) {
	for details := range slices.Chunk(append(each(b.Points, pointDetail), each(b.Labelled(), eventDetail)...), detailsPerPacket) {
		data, err := json.Marshal(details)
		if err != nil {
			return nil, err
		}
		packets = append(packets, deflate(data))
	}
	return packets, nil
}
