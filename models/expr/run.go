package expr

import (
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
)

const (
	// A batch is taken in chunks of at most maxChunk points, and of fewer if
	// the temporaries would hold more than cacheSize numbers. That spreads
	// the cost of dispatch, and keeps them within 128 kB of a processor's own cache.
	maxChunk  = 256
	cacheSize = 16 << 10

	// A batch shorter than minChunk is faster point by point: it does not fill a vector register.
	minChunk = 4
)

type workspace struct {
	slots     []float64
	registers [][]float64
}

// run stores the first outputs of the tape in y, and the rest in a.
func (t *tape) run(y, a, u [][]float64, p []float64) {
	if len(y) == 0 {
		return
	}
	w, ok := t.workspaces.Get().(*workspace)
	if !ok {
		w = &workspace{slots: slices.Clone(t.slots)}
	}
	s := w.slots
	for _, l := range t.parameters {
		s[l.slot] = p[l.from]
	}
	runScalar(t.scalar[:t.uniform], s)
	if n := len(y[0]); n >= minChunk {
		t.runBatch(w, y, a, u)
	} else {
		for k := range n {
			for _, l := range t.inputs {
				s[l.slot] = u[l.from][k]
			}
			runScalar(t.scalar[t.uniform:], s)
			for i, row := range y {
				row[k] = s[t.outputs[i]]
			}
			for i, row := range a {
				row[k] = s[t.outputs[len(y)+i]]
			}
		}
	}
	t.workspaces.Put(w)
}

func runScalar(code []instruction, s []float64) {
	for i := range code {
		in := &code[i]
		a, b := s[in.a], s[in.b]
		switch in.op {
		case opMul:
			a *= b
		case opAdd:
			a += b
		case opSub:
			a -= b
		case opDiv:
			a /= b
		default:
			a = in.op.apply(a, b)
		}
		s[in.dst] = a
	}
}

func (t *tape) runBatch(w *workspace, y, a, u [][]float64) {
	chunk := min(maxChunk, max(minChunk, cacheSize/(t.temporaries+1)))
	borrowed := len(t.inputs) + len(t.outputs)
	if w.registers == nil {
		w.registers = make([][]float64, borrowed, borrowed+t.temporaries)
		w.registers = slices.AppendSeq(w.registers, slices.Chunk(make([]float64, t.temporaries*chunk), chunk))
	}
	r := w.registers
	for lo, n := 0, len(y[0]); lo < n; lo += chunk {
		hi := min(lo+chunk, n)
		for i, l := range t.inputs {
			r[i] = u[l.from][lo:hi]
		}
		for i, row := range y {
			r[len(t.inputs)+i] = row[lo:hi]
		}
		for i, row := range a {
			r[len(t.inputs)+len(y)+i] = row[lo:hi]
		}
		for _, in := range t.vector {
			switch dst := r[in.dst][:hi-lo]; {
			case in.op == opCopy && in.shape == scalarA:
				fill(dst, w.slots[in.a])
			case in.shape == scalarA:
				binary(in.op, dst, w.slots[in.a:][:1], r[in.b])
			case in.shape == scalarB:
				binary(in.op, dst, r[in.a], w.slots[in.b:][:1])
			case in.op.binary():
				binary(in.op, dst, r[in.a], r[in.b])
			default:
				vector(in.op, dst, r[in.a])
			}
		}
	}
	clear(r[:borrowed]) // so that the pool does not keep the caller's memory alive
}

func fill(dst []float64, a float64) {
	for k := range dst {
		dst[k] = a
	}
}

func vector(op operator, dst, a []float64) {
	a = a[:len(dst)]
	switch op {
	case opCopy:
		copy(dst, a)
	case opNeg:
		for k := range dst {
			dst[k] = -a[k]
		}
	case opExp:
		linalg.Exponentials(linalg.Exp, dst, a)
	case opTanh:
		linalg.Exponentials(linalg.Tanh, dst, a)
	case opCosh:
		linalg.Exponentials(linalg.Cosh, dst, a)
	case opBernoulli:
		for k := range dst {
			dst[k] = bernoulli(a[k])
		}
	default:
		for k := range dst {
			dst[k] = op.apply(a[k], 0)
		}
	}
}

// binary stores op(a, b) in dst. An operand of length 1 stands for all points.
func binary(op operator, dst, a, b []float64) {
	i, j := min(len(a)-1, 1), min(len(b)-1, 1) // the strides
	switch {
	case op == opAdd:
		linalg.Elementwise(linalg.Add, dst, a, b)
	case op == opSub:
		linalg.Elementwise(linalg.Subtract, dst, a, b)
	case op == opMul:
		linalg.Elementwise(linalg.Multiply, dst, a, b)
	case op == opDiv:
		linalg.Elementwise(linalg.Divide, dst, a, b)
	case op == opPow && i > j:
		vectorPower(dst, a, b[0])
	case op == opBernoulliSlope:
		for k := range dst {
			dst[k] = bernoulliSlope(a[i*k], b[j*k])
		}
	default:
		for k := range dst {
			dst[k] = op.apply(a[i*k], b[j*k])
		}
	}
}

// vectorPower rounds exactly as power does.
func vectorPower(dst, a []float64, b float64) {
	n, integer := smallInteger(b)
	if !integer || n < 1 {
		for k := range dst {
			dst[k] = power(a[k], b)
		}
		return
	}
	var work [64]float64
	for y := range slices.Chunk(dst, len(work)) {
		x := work[:copy(work[:], a[:len(y)])]
		a = a[len(y):]
		for k := range y {
			y[k] = 1
		}
		for rest := n; rest > 0; rest >>= 1 {
			if rest&1 != 0 {
				linalg.Elementwise(linalg.Multiply, y, y, x)
			}
			if rest > 1 {
				linalg.Elementwise(linalg.Multiply, x, x, x)
			}
		}
	}
}
