package expr

import "sync"

// shape tells which operands of an instruction on a batch are scalars.
type shape uint8

const (
	vectors shape = iota
	scalarA
	scalarB
)

// instruction is dst = op(a, b).
type instruction struct {
	op        operator
	shape     shape
	dst, a, b int32
}

// load copies element from of the parameters or of the inputs to a slot.
type load struct{ slot, from int32 }

// tape computes some vertices of a graph, in two forms. For one point, every
// vertex has a scalar slot. For a batch, the vertices that are the same at all
// points keep their slots, and the others are held in vector registers: first
// the inputs, then the outputs, then temporaries.
type tape struct {
	slots      []float64 // with the constants in place
	parameters []load
	inputs     []load
	outputs    []int32       // slots
	scalar     []instruction // on slots
	uniform    int           // how many of scalar need no input; they come first

	vector      []instruction // on registers and slots
	temporaries int

	workspaces sync.Pool
}

// newTape compiles roots, which must depend on no leaves but constants, parameters and inputs.
func newTape(g *graph, roots, inputs []ref) *tape {
	column := make(map[ref]int32, len(inputs))
	for i, r := range inputs {
		column[r] = int32(i)
	}
	order := g.needed(roots, false)
	t := &tape{slots: make([]float64, len(order))}
	slot := make([]int32, len(g.vertices))
	varies := make([]bool, len(order))
	var pointwise []instruction
	for i, r := range order {
		s, v := int32(i), g.vertices[r]
		slot[r] = s
		in := instruction{op: v.op, dst: s, a: slot[v.a], b: slot[v.b]}
		switch {
		case v.op == opConstant:
			t.slots[s], _ = g.number(r)
		case v.op == opParameter:
			t.parameters = append(t.parameters, load{s, v.index})
		case v.op.leaf():
			t.inputs, varies[s] = append(t.inputs, load{s, column[r]}), true
		case varies[in.a] || v.op.binary() && varies[in.b]:
			pointwise, varies[s] = append(pointwise, in), true
		default:
			t.scalar = append(t.scalar, in)
		}
	}
	t.uniform = len(t.scalar)
	t.scalar = append(t.scalar, pointwise...)
	for _, r := range roots {
		t.outputs = append(t.outputs, slot[r])
	}
	t.vectorise(varies)
	return t
}

// vectorise assigns registers to the slots that vary, and writes the instructions
// for a batch. A temporary is reused once its last reader has run.
func (t *tape) vectorise(varies []bool) {
	const none = -1
	register := make([]int32, len(t.slots))
	for s := range register {
		register[s] = none
	}
	for i, in := range t.inputs {
		register[in.slot] = int32(i)
	}
	// An output is computed in place, unless it is uniform, an input or another output.
	var copies []instruction
	for i, s := range t.outputs {
		switch dst := int32(len(t.inputs) + i); {
		case !varies[s]:
			copies = append(copies, instruction{op: opCopy, shape: scalarA, dst: dst, a: s})
		case register[s] != none:
			copies = append(copies, instruction{op: opCopy, dst: dst, a: register[s]})
		default:
			register[s] = dst
		}
	}

	code := t.scalar[t.uniform:]
	lastRead := make([]int, len(t.slots))
	for i, in := range code {
		lastRead[in.a], lastRead[in.b] = i, i
	}
	first := int32(len(t.inputs) + len(t.outputs))
	var free []int32
	read := func(s int32, i int) int32 {
		if register[s] >= first && lastRead[s] == i {
			free, lastRead[s] = append(free, register[s]), none
		}
		return register[s]
	}
	for i, in := range code {
		switch {
		case !in.op.binary():
			in.a = read(in.a, i)
			in.b = in.a
		case !varies[in.a]:
			in.shape, in.b = scalarA, read(in.b, i)
		case !varies[in.b]:
			in.shape, in.a = scalarB, read(in.a, i)
		default:
			in.a, in.b = read(in.a, i), read(in.b, i)
		}
		if register[in.dst] == none {
			if len(free) == 0 {
				free = append(free, first+int32(t.temporaries))
				t.temporaries++
			}
			register[in.dst], free = free[len(free)-1], free[:len(free)-1]
		}
		in.dst = register[in.dst]
		t.vector = append(t.vector, in)
	}
	t.vector = append(t.vector, copies...)
}
