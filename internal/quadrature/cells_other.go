//go:build !amd64 || purego

package quadrature

func inCells(k, s []float64, table *[cells][cellOrder]float64, lo, rate float64) int {
	return inCellsGo(k, s, table, lo, rate)
}
