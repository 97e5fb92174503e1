package study

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/contin-dde/contin/branches/result"
)

// A layout takes the square of the nodes, and more links are only ink.
const maxDrawnNodes, maxDrawnLinks = 1000, 50_000

// Network returns the study's, with the clusters of the branch that has the name or the label. If that is empty, the nodes are all of one cluster.
func (d *Diagram) Network(name string) (*result.Network, error) {
	net := d.study.plan.Model.Network
	switch {
	case net == nil:
		return nil, errors.New("the study has no [network] to draw")
	case net.Size() > maxDrawnNodes:
		return nil, fmt.Errorf("the network has %d nodes, and a picture of one can have %d", net.Size(), maxDrawnNodes)
	}
	out := &result.Network{Nodes: make([]result.Node, net.Size())}
	for i := range out.Nodes {
		if out.Nodes[i].Name = strconv.Itoa(i + 1); net.Names() != nil {
			out.Nodes[i].Name = net.Names()[i]
		}
		for j, w := range net.Row(i) {
			out.Links = append(out.Links, result.Link{Sender: j, Receiver: i, Weight: w})
		}
	}
	if len(out.Links) > maxDrawnLinks {
		return nil, fmt.Errorf("the network has %d links, and a picture of one can have %d", len(out.Links), maxDrawnLinks)
	}
	br, _ := d.state.Diagram.Labelled(name)
	if br == nil {
		br = d.state.Diagram.Named(name)
	}
	if br == nil || br.Pattern == nil {
		return out, nil
	}
	type state struct {
		cell         int
		phase, twist float64
	}
	clusters := map[state]int{}
	for i := range out.Nodes {
		var s state
		if s.cell, s.phase = br.Pattern.Place(i); br.Pattern.Twist != nil {
			s.twist = br.Pattern.Twist(i)
		}
		if _, ok := clusters[s]; !ok {
			clusters[s] = len(clusters)
		}
		out.Nodes[i].Cluster = clusters[s]
	}
	out.Heading = name
	return out, nil
}

// CriticalMode is Network for a bifurcation, with the eigenvector of its critical root or multiplier.
func (d *Diagram) CriticalMode(label string) (*result.Network, error) {
	out, err := d.Network(label)
	if err != nil {
		return nil, err
	}
	br, site := d.state.Diagram.Labelled(label)
	if br == nil {
		_, _, err := d.Result().Find(label) // which names the nearest labels
		return nil, err
	}
	mode, err := br.CriticalMode(d.study.plan.Model, site)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", label, err)
	}
	out.Variable, out.Copies = mode.Variable, mode.Copies
	for i, z := range mode.AtNodes {
		out.Nodes[i].Mode = result.Complex{real(z), imag(z)}
	}
	return out, nil
}
