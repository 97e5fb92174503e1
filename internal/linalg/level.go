package linalg

import (
	"math"
	"slices"
)

// Components numbers the strongly connected component of each row of the n×n matrix that has the elements, by Kosaraju's two searches.
// That of an element's row comes no later than that of its column.
func Components(n int, elements []Element) (component []int, count int) {
	cols, rows := make([][]int, n), make([][]int, n)
	for _, e := range elements {
		cols[e.Row], rows[e.Col] = append(cols[e.Row], e.Col), append(rows[e.Col], e.Row)
	}
	var (
		finished []int
		visit    func(i int, next [][]int)
	)
	visit = func(i int, next [][]int) {
		if component[i] < 0 {
			component[i] = count
			for _, j := range next[i] {
				visit(j, next)
			}
			finished = append(finished, i)
		}
	}
	component = slices.Repeat([]int{-1}, n)
	for i := range n {
		visit(i, cols)
	}
	component = slices.Repeat([]int{-1}, n)
	for _, i := range slices.Backward(finished[:n]) {
		if component[i] < 0 {
			visit(i, rows)
			count++
		}
	}
	return component, count
}

// Level returns the logarithms u of the units in which Σ |a_ij| exp(u_j - u_i) is about least, if no element joins two components.
// Units, which balances one row at a time, cannot see a drift along a chain, under which each row has the sum of its column.
// This is Newton's method, whose matrix is a Laplacian.
func Level(n int, elements []Element) []float64 {
	const (
		// minSpread is the range of a step in u that is worth taking: a factor of 10 in the condition of an eigenvalue.
		minSpread = 2.3
		// maxSteps, each of which changes an element by a factor of e at most, undo a ratio of 1e26 between neighbours.
		maxSteps = 30
		// grounding makes the Laplacian regular. It is far below the least eigenvalue 10/n² of a chain.
		grounding = 1e-12
	)

	var laplacian Matrix[float64]
	u, step := make([]float64, n), make([]float64, n)
	for k := 0; k < maxSteps && n > 1; k++ {
		laplacian.Reset(n)
		clear(step)
		for _, e := range elements {
			if i, j := e.Row, e.Col; i != j {
				size := e.Size * math.Exp(u[j]-u[i])
				laplacian.Add(i, i, size*(1+grounding))
				laplacian.Add(j, j, size*(1+grounding))
				laplacian.Add(i, j, -size)
				laplacian.Add(j, i, -size)
				step[i], step[j] = step[i]+size, step[j]-size
			}
		}
		laplacian.Factor()
		laplacian.Solve(step)
		if spread := slices.Max(step) - slices.Min(step); !Finite(spread) || spread < minSpread {
			break
		}
		steepest := 1.0
		for _, e := range elements {
			steepest = max(steepest, math.Abs(step[e.Col]-step[e.Row]))
		}
		Axpy(u, 1/steepest, step)
	}
	return u
}
