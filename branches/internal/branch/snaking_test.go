package branch

import (
	"math"
	"testing"
)

func TestOnlyTheLastTurnsOfASnakeAccumulate(t *testing.T) {
	towards := func(frequency float64) *Branch {
		b := &Branch{Vary: Range{Low: -1, High: 2}}
		for k := range 100 {
			b.Points = append(b.Points, Point{Parameters: []float64{0.5 + math.Exp(-0.2*float64(k))*math.Cos(frequency*float64(k))}})
		}
		b.Ends[1] = End{Reason: Homoclinic, Parameters: b.Points[99].Parameters}
		return b
	}
	if snake := towards(0.5); snake.Accumulates(10) || !snake.Accumulates(40) || towards(0).Accumulates(40) {
		t.Error("want the points of the snake that are within 0.03 of its end")
	}
}
