package result

// Phase is the reduction of a weakly coupled network to the phases of its nodes.
type Phase struct {
	Failure  Failure  `json:"failure,omitzero"`
	Warnings []string `json:"warnings,omitempty"`
}
