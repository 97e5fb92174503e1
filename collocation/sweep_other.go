//go:build !amd64 || purego

package collocation

// run solves for the intervals from, ..., to-1.
func (s *sweep[T]) run(from, to int, forcing []T) { s.runGo(from, to, forcing) }
