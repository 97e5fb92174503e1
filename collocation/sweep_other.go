//go:build !amd64 || purego

package collocation

// runRetarded is run without algebraic variables and trails.
func (s *sweep[T]) runRetarded(from, to int, forcing []T) { s.runGo(from, to, forcing) }
