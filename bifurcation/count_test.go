package bifurcation

import (
	"math"
	"testing"

	"github.com/contin-dde/contin/models"
)

// z' = -z + 2z(t - tau) has one unstable real root, and gains a pair at ω = √3 whenever ω tau + π/3 passes a whole turn.
func TestCountAtALongDelay(t *testing.T) {
	const tau = 1000
	mode := models.Mode{Dim: 1, Terms: []models.Term{{Input: models.Input{Delay: models.Now}, Weight: -1}, {Weight: 2}}}
	want := 1 + 2*int((math.Sqrt(3)*tau+math.Pi/3)/(2*math.Pi))
	if got, _ := NewCharacteristic(mode, []float64{1}, []float64{tau}).missing(0, nil); got != want {
		t.Errorf("%d roots are unstable, want %d", got, want)
	}
}
