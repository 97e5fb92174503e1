package continuation

import (
	"sync"

	"github.com/contin-dde/contin/internal/linalg"
)

// scratch holds the vectors that a correction or a step needs only while it lasts.
type scratch [3][]float64

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// borrow returns vectors of length n with unspecified contents.
func borrow(n int) *scratch {
	s := scratches.Get().(*scratch)
	for k := range s {
		s[k] = linalg.Resize(s[k], n)
	}
	return s
}

func (s *scratch) release() { scratches.Put(s) }
