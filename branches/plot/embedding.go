package plot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/result"
)

// embed places the nodes of a network. Those that all have the same neighbours round a ring, or that have most
// of the others, go on a circle. Otherwise their distances follow the number of links between them.
func embed(net *result.Network) []r2.Vec {
	n := len(net.Nodes)
	places, neighbours := make([]r2.Vec, n), make([][]int, n)
	offsets := make([]int, n)
	for _, l := range net.Links {
		neighbours[l.Sender], neighbours[l.Receiver] = append(neighbours[l.Sender], l.Receiver), append(neighbours[l.Receiver], l.Sender)
		offsets[(l.Sender-l.Receiver+n)%n]++
	}
	for i := range places {
		places[i].X, places[i].Y = math.Sincos(2 * math.Pi * float64(i) / float64(n))
	}
	if 2*len(net.Links) > n*n || !slices.ContainsFunc(offsets, func(count int) bool { return count%n != 0 }) {
		return places
	}
	distances := hops(neighbours)
	x, y := principal(distances)
	for i, onCircle := range places {
		const apart = 0.1 // in links: it parts nodes that have the same neighbours
		places[i] = r2.Add(r2.Vec{X: x[i], Y: y[i]}, r2.Scale(apart, onCircle))
	}
	relax(places, distances)
	return places
}

// hops returns the least number of links between any two nodes. Parts that are not joined are one more apart than any others.
func hops(neighbours [][]int) [][]float64 {
	distances, longest := make([][]float64, len(neighbours)), 1.0
	for i := range distances {
		row := slices.Repeat([]float64{math.Inf(1)}, len(neighbours))
		row[i], distances[i] = 0, row
		for queue := []int{i}; len(queue) > 0; queue = queue[1:] {
			for _, j := range neighbours[queue[0]] {
				if math.IsInf(row[j], 1) {
					row[j], queue = row[queue[0]]+1, append(queue, j)
					longest = max(longest, row[j])
				}
			}
		}
	}
	for _, row := range distances {
		for j := range row {
			row[j] = min(row[j], longest+1)
		}
	}
	return distances
}

// sweeps is the number of iterations of each stage of a layout. More change it too little to be seen.
const sweeps = 100

// principal returns the coordinates of classical scaling: the two leading eigenvectors of the centred matrix -d²/2, by power iteration.
func principal(distances [][]float64) (x, y []float64) {
	n := len(distances)
	var axes [2][]float64
	for k := range axes {
		v, next, size := make([]float64, n), make([]float64, n), 0.0
		for i := range v {
			v[i] = -math.Cos(float64(k+1) * math.Phi * float64(i) / math.Sqrt(float64(n)))
		}
		for range sweeps {
			floats.AddConst(-floats.Sum(v)/float64(n), v)
			for i, row := range distances {
				next[i] = 0
				for j, d := range row {
					next[i] -= d * d / 2 * v[j]
				}
			}
			if floats.AddConst(-floats.Sum(next)/float64(n), next); k > 0 {
				floats.AddScaled(next, -floats.Dot(next, axes[0])/floats.Dot(axes[0], axes[0]), axes[0])
			}
			if size = floats.Norm(next, 2); !(size > 0) {
				size = 0
				break
			}
			floats.ScaleTo(v, 1/size, next)
		}
		floats.Scale(-math.Copysign(math.Sqrt(size), v[0]), v) // the first node is on the left
		axes[k] = v
	}
	return axes[0], axes[1]
}

// relax lowers the stress Σ (|p_i - p_j| - d_ij)²/d_ij², by moving each node in turn to the minimum of a majorant.
func relax(places []r2.Vec, distances [][]float64) {
	for range sweeps {
		for i, row := range distances {
			var sum r2.Vec
			total := 0.0
			for j, d := range row {
				if away := r2.Sub(places[i], places[j]); away != (r2.Vec{}) {
					wanted := r2.Add(places[j], r2.Scale(d/math.Sqrt(r2.Norm2(away)), away))
					sum, total = r2.Add(sum, r2.Scale(1/(d*d), wanted)), total+1/(d*d)
				}
			}
			if total > 0 {
				places[i] = r2.Scale(1/total, sum)
			}
		}
	}
}
