package plot

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/contin-dde/contin/branches/result"
)

func graphOf(nodes int, pairs ...int) *result.Network {
	net := &result.Network{Nodes: make([]result.Node, nodes)}
	for k := 0; k < len(pairs); k += 2 {
		net.Links = append(net.Links, result.Link{Sender: pairs[k], Receiver: pairs[k+1], Weight: 1})
	}
	return net
}

func TestAPathIsLaidOutStraight(t *testing.T) {
	order := []int{0, 3, 1, 4, 2}
	places := embed(graphOf(5, 0, 3, 3, 1, 1, 4, 4, 2))
	for k, i := range order {
		if d := r2.Norm(r2.Sub(places[i], places[0])); math.Abs(d-float64(k)) > 0.02 {
			t.Errorf("node %d is %v from the first, want %d", i, d, k)
		}
	}
}

func TestNodesAreLaidOutApart(t *testing.T) {
	for _, net := range []*result.Network{graphOf(1), graphOf(2, 0, 1), graphOf(4, 0, 1), graphOf(7, 0, 1, 0, 2, 0, 3, 0, 4, 5, 6), graphOf(3, 1, 1)} {
		places := embed(net)
		for i := range places {
			for j := range i {
				if d := r2.Norm(r2.Sub(places[i], places[j])); !(d > 0.5) {
					t.Errorf("%v: nodes %d and %d are %v apart", net.Links, j, i, d)
				}
			}
		}
	}
}

func TestClustersHaveTheirOwnMarkers(t *testing.T) {
	net := graphOf(5, 0, 1, 1, 0, 1, 2)
	for i, cluster := range []int{0, 1, 0, 1, 2} {
		net.Nodes[i].Cluster = cluster
	}
	p := clusterPanel(net)
	if m := p.Markers; m[0].Glyph != m[2].Glyph || m[1].Glyph != m[3].Glyph || m[0].Glyph.Colour == m[1].Glyph.Colour || !m[4].Glyph.Open {
		t.Errorf("got the markers %v", m)
	}
	if len(p.Lines) != 3 {
		t.Errorf("got %d lines, want two links and one arrowhead", len(p.Lines))
	}
}
