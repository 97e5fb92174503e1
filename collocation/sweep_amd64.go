//go:build !purego

package collocation

import (
	"unsafe"

	"github.com/contin-dde/contin/internal/linalg"
)

// The assembly takes its offsets from these, since a generic type has none.
type (
	realSweep sweep[float64]
	realPart  part[float64] //nolint:unused // see above
	realTap   tap[float64]  //nolint:unused // see above
)

// runRetarded is run without algebraic variables and trails.
func (s *sweep[T]) runRetarded(from, to int, forcing []T) {
	if !linalg.HasAVX2 || unsafe.Sizeof(s.twist) != unsafe.Sizeof(0.0) {
		s.runGo(from, to, forcing)
		return
	}
	if forcing != nil {
		_ = forcing[to*s.size()-1]
	}
	for i := from; i < to; i++ {
		if runAVX2((*realSweep)(unsafe.Pointer(s)), i, to, unsafe.Pointer(unsafe.SliceData(forcing)), s.rule.mask()); s.inverted {
			return
		}
		s.advance(i)
	}
}

//go:noescape
func runAVX2(s *realSweep, from, to int, forcing unsafe.Pointer, mask *int64)
