package bifurcation

// Kind is the type of a bifurcation.
type Kind string

// The bifurcations of codimension one.
const (
	Hopf           Kind = "hopf"
	Fold           Kind = "fold"
	Pitchfork      Kind = "pitchfork"
	Transcritical  Kind = "transcritical"
	PeriodDoubling Kind = "period-doubling"
	NeimarkSacker  Kind = "neimark-sacker"
)
