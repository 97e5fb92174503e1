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

	// Homoclinic stands for an orbit of a fixed, long period.
	Homoclinic Kind = "homoclinic"
)

// The bifurcations of codimension two.
const (
	BogdanovTakens  Kind = "bogdanov-takens"
	Cusp            Kind = "cusp"
	GeneralizedHopf Kind = "generalized-hopf" //nolint:misspell // fixed by the result format
	ZeroHopf        Kind = "zero-hopf"
	DoubleHopf      Kind = "double-hopf"
	FoldFlip        Kind = "fold-flip"
	Resonance       Kind = "resonance"

	// Interaction is any other meeting of two bifurcations, as of two pitchforks.
	Interaction Kind = "interaction"
)
