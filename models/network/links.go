package network

import "iter"

// Row yields the sender j and the weight A[i][j] of each link into node i,
// in an order that depends only on the network. Nodes count from 0.
func (n *Network) Row(i int) iter.Seq2[int, float64] { return n.a.row(i) }
