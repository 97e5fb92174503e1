package models

// Switches returns the functions of the inputs of sys at whose zeros its field has a jump or a corner, or nil.
// A system gives them by a method of the same name. The Entries of its field must then also list
// each input on which an output depends through a jump alone.
func Switches(sys System) Function {
	if s, ok := sys.(interface{ Switches() Function }); ok {
		return s.Switches()
	}
	return nil
}
