package pulse

// agenda is a binary heap of the nodes, by a time before which each will not fire.
// Inhibition only puts a spike off, so it leaves the heap alone: the bound is
// brought up to date if ever it gets to the top.
type agenda struct {
	heap  []entry
	place []int32 // of each node in the heap
}

type entry struct {
	time float64
	node int32
}

// newAgenda returns one in which every bound is 0.
func newAgenda(size int) agenda {
	a := agenda{make([]entry, size), make([]int32, size)}
	for i := range int32(size) {
		a.put(i, entry{node: i})
	}
	return a
}

func (a *agenda) put(k int32, e entry) { a.heap[k], a.place[e.node] = e, k }

// decreaseKey lowers the bound of a node to time, unless it is lower already.
func (a *agenda) decreaseKey(node int32, time float64) {
	k := a.place[node]
	if a.heap[k].time <= time {
		return
	}
	for ; k > 0 && a.heap[(k-1)/2].time > time; k = (k - 1) / 2 {
		a.put(k, a.heap[(k-1)/2])
	}
	a.put(k, entry{time, node})
}

// increaseTop raises the bound at the top to time.
func (a *agenda) increaseTop(time float64) {
	node, k, size := a.heap[0].node, int32(0), int32(len(a.heap))
	for child := int32(1); child < size; child = 2*k + 1 {
		if child+1 < size && a.heap[child+1].time < a.heap[child].time {
			child++
		}
		if a.heap[child].time >= time {
			break
		}
		a.put(k, a.heap[child])
		k = child
	}
	a.put(k, entry{time, node})
}
