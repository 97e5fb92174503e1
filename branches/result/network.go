package result

// Network is the graph of a study as one of its branches or events sees it. It is computed for a picture, and is not in the file.
type Network struct {
	Heading string // names the branch or the event, if any
	Nodes   []Node
	Links   []Link

	// Variable is that whose part of the critical mode the nodes hold, or "" if they hold none.
	// Copies is the dimension of the critical space, of which that is one vector.
	Variable string
	Copies   int
}

// Node is one of a Network.
type Node struct {
	Name string

	// Nodes of one Cluster are in the same state. Clusters count from 0.
	Cluster int

	// Mode has the modulus 1 at the node where it is largest, and is real there. A node with a greater argument is ahead.
	Mode Complex
}

// Link joins two places in Network.Nodes.
type Link struct {
	Sender, Receiver int
	Weight           float64
}
