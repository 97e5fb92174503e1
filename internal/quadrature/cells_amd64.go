//go:build !purego

package quadrature

import "github.com/contin-dde/contin/internal/linalg"

// The assembly is written for these sizes.
var _ [16][8]float64 = [cells][cellOrder]float64{}

// inCells is At for as long as the delays lie in the given cells, which begin at lo. It returns how many did.
func inCells(k, s []float64, table *[cells][cellOrder]float64, lo, rate float64) (done int) {
	if linalg.HasAVX2 {
		done = inCellsAVX2(k[:len(s)], s, table, lo, rate, 0.5, rounder)
	}
	return done + inCellsGo(k[done:], s[done:], table, lo, rate)
}

// inCellsAVX2 takes four at a time.
//
//go:noescape
func inCellsAVX2(k, s []float64, table *[cells][cellOrder]float64, lo, rate, half, rounder float64) int
