package result

// Pulse is a run of a network of pulse-coupled oscillators.
type Pulse struct {
	Failure  Failure  `json:"failure,omitzero"`
	Warnings []string `json:"warnings,omitempty"`
}
