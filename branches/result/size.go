package result

import "github.com/contin-dde/contin/internal/memory"

// checkWriting refuses to write r if its text would not fit in memory.
// Only the long lists count, and not those of simulations, which are written as they are spelt.
func (r *Result) checkWriting() error {
	const (
		// A number has up to 17 digits, and most of a point's have names.
		bytesPerNumber, bytesPerNamed, bytesPerPoint = 20, 30, 100

		// copies of the text are in the encoder's buffer, which doubles as it grows, in ours, and laid out.
		copies = 4
	)

	size := 0
	for _, b := range r.AllBranches() {
		for _, p := range b.Points {
			size += bytesPerPoint + bytesPerNamed*(len(p.State.Values)+len(p.Min.Values)+len(p.Max.Values))
		}
		for _, e := range b.Events {
			size += bytesPerNumber * count(e.Profile.Values.Values)
		}
	}
	if p := r.Pulse; p != nil {
		size += bytesPerNumber * (count(p.Spikes) + count(p.Trace.Potentials) + len(p.Rates) + len(p.CVs))
		if p.Synchronous != nil && p.Synchronous.Operator != nil {
			size += bytesPerNumber * count(p.Synchronous.Operator.Values)
		}
	}
	for _, f := range r.Study.Files {
		size += len(f.Text)
	}
	return memory.Check("writing the result", copies*memory.Bytes(size), "keep fewer points or spikes")
}

func count(lists [][]float64) (n int) {
	for _, list := range lists {
		n += len(list)
	}
	return n
}
