package page

import (
	"bytes"
	"compress/zlib"
	"math"
)

// pool holds all the long lists of numbers, which as JSON would be large and slow to read.
type pool []float64

// span is a list in a pool: its start and its end.
type span [2]int

// exact adds xs as they are. NaN stands for a missing value.
func (p *pool) exact(xs []float64) span {
	*p = append(*p, xs...)
	return span{len(*p) - len(xs), len(*p)}
}

// rounded adds xs to eight digits, which leaves three bytes of each zero.
func (p *pool) rounded(xs []float64) span {
	const dropped = 24
	s := p.exact(xs)
	for i, x := range xs {
		(*p)[s[0]+i] = math.Float64frombits((math.Float64bits(x) + 1<<(dropped-1)) >> dropped << dropped)
	}
	return s
}

// pack compresses the lowest bytes of all the numbers, then the next, and so on.
// Neighbours on a curve share their high bytes, which thus form long runs.
func (p pool) pack() []byte {
	planes := make([]byte, 8*len(p))
	for i, x := range p {
		for k := range 8 {
			planes[k*len(p)+i] = byte(math.Float64bits(x) >> (8 * k))
		}
	}
	return deflate(planes)
}

func deflate(data []byte) []byte {
	var buf bytes.Buffer
	w, _ := zlib.NewWriterLevel(&buf, 4) // higher levels take far longer and gain little
	_, _ = w.Write(data)                 // a Buffer does not fail
	_ = w.Close()
	return buf.Bytes()
}

// each returns f of each of the items.
func each[S, T any](items []S, f func(S) T) []T {
	out := make([]T, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}
