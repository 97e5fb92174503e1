package network

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/contin-dde/contin/internal/memory"
)

// graphML is the part of a GraphML document that holds a plain graph.
type graphML struct {
	XMLName xml.Name
	Keys    []graphKey `xml:"key"`
	Graphs  []struct {
		EdgeDefault string      `xml:"edgedefault,attr"`
		Nodes       []graphItem `xml:"node"`
		Edges       []graphItem `xml:"edge"`
		Hyperedges  []struct{}  `xml:"hyperedge"`
	} `xml:"graph"`
}

type graphKey struct {
	ID      string `xml:"id,attr"`
	For     string `xml:"for,attr"`
	Name    string `xml:"attr.name,attr"`
	Default string `xml:"default"`
}

// graphItem is a node or an edge.
type graphItem struct {
	ID       string     `xml:"id,attr"`
	Source   string     `xml:"source,attr"`
	Target   string     `xml:"target,attr"`
	Directed string     `xml:"directed,attr"`
	Graphs   []struct{} `xml:"graph"`
	Data     []struct {
		Key  string `xml:"key,attr"`
		Text string `xml:",chardata"`
	} `xml:"data"`
}

func isGraphML(s string) bool { return strings.HasPrefix(strings.TrimSpace(s), "<") }

func readGraphML(s string) (*listing, error) {
	if err := memory.Check("reading the network", memory.Bytes(bytesPerXMLByte*len(s)), sparser); err != nil {
		return nil, err
	}
	var doc graphML
	decoder := xml.NewDecoder(strings.NewReader(s))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it has been decoded
	switch err := decoder.Decode(&doc); {
	case err != nil:
		return nil, fmt.Errorf("the file starts with <, but is not GraphML: %w", err)
	case doc.XMLName.Local != "graphml":
		return nil, fmt.Errorf("the file is XML of the type %q; export the network as GraphML, or as an edge list", doc.XMLName.Local)
	case len(doc.Graphs) != 1:
		return nil, fmt.Errorf("the file has %d graphs; write just one", len(doc.Graphs))
	}
	g := doc.Graphs[0]
	if g.Hyperedges != nil || slices.ContainsFunc(g.Nodes, func(n graphItem) bool { return n.Graphs != nil }) {
		return nil, errors.New("the graph has hyperedges or graphs within its nodes; write a plain one")
	}
	if err := checkSize("a graph", len(g.Nodes), 1, maxSize); err != nil {
		return nil, err
	}
	l := &listing{size: len(g.Nodes), listed: true, bothWays: g.EdgeDefault == "undirected"}
	index, err := l.takeNodes(doc.Keys, g.Nodes)
	if err != nil {
		return nil, err
	}
	return l, l.takeEdges(doc.Keys, g.Edges, index, !l.bothWays)
}

// takeNodes returns the place of each id. Nodes that are numbered are in the order of their numbers.
func (l *listing) takeNodes(keys []graphKey, nodes []graphItem) (map[string]int, error) {
	ids, index := make([]string, len(nodes)), map[string]int{}
	for k, node := range nodes {
		ids[k] = node.ID
	}
	order := permutation(ids)
	if order != nil {
		nodes, ids = reordered(nodes, order), reordered(ids, order)
		l.fromZero = ids[0] == "0"
	}
	for k, id := range ids {
		if _, ok := index[id]; ok {
			return nil, fmt.Errorf("two nodes have the id %q; give each its own", id)
		}
		if index[id] = k; order == nil {
			l.names = append(l.names, norm.NFKC.String(id))
		}
	}
	names, texts := graphData(keys, "node", nodes)
	for k, name := range names {
		// igraph and Gephi number the nodes, and keep their names as data.
		if distinct := slices.Compact(slices.Sorted(slices.Values(texts[k]))); (name == "name" || name == "label") && len(distinct) == l.size && distinct[0] != "" &&
			(order != nil && !isNumber(distinct[0]) || ids[0] == "n0") {
			l.names = texts[k]
		} else if a, ok := numericAttribute(name, texts[k]); ok {
			l.ofNodes = append(l.ofNodes, a)
		}
	}
	return index, nil
}

func (l *listing) takeEdges(keys []graphKey, edges []graphItem, index map[string]int, directed bool) error {
	weights := slices.Repeat([]string{""}, len(edges))
	names, texts := graphData(keys, "edge", edges)
	for k, name := range names {
		if strings.EqualFold(name, "weight") {
			weights, l.weighted = texts[k], true
		} else if a, ok := numericAttribute(name, texts[k]); ok {
			l.ofLinks = append(l.ofLinks, a)
		}
	}
	for k, e := range edges {
		sender, knownSender := index[e.Source]
		receiver, knownReceiver := index[e.Target]
		w, ok := parseNumber(cmp.Or(weights[k], "1"))
		switch {
		case !knownSender || !knownReceiver:
			return fmt.Errorf("the edge from %q to %q ends at no <node>; add that, or correct its id", e.Source, e.Target)
		case !ok || badWeight(w):
			return fmt.Errorf("the edge from %q to %q has the weight %q; %s", e.Source, e.Target, weights[k], weightRange)
		}
		l.links = append(l.links, link{receiver: receiver, sender: sender, weight: w, class: k})
		if sender != receiver && (e.Directed == "false" || !directed && e.Directed != "true") {
			l.links = append(l.links, link{receiver: sender, sender: receiver, weight: w, class: k})
		}
	}
	l.sort()
	for k := 1; k < len(l.links); k++ {
		if e := edges[l.links[k].class]; compareLinks(l.links[k-1], l.links[k]) == 0 {
			return fmt.Errorf("the edge from %q to %q is there twice; give each link once, with its whole weight", e.Source, e.Target)
		}
	}
	return nil
}

// graphData returns the text that each item has for each attribute of its kind. networkx gives an attribute a key for each type that it has.
func graphData(keys []graphKey, kind string, items []graphItem) (names []string, texts [][]string) {
	const most = 100 // attributes, each of which takes a string for each item
	place := map[string]int{}
	for _, key := range keys {
		name := cmp.Or(key.Name, key.ID)
		if key.For != kind && key.For != "all" && key.For != "" || len(names) == most {
			continue
		}
		if !slices.Contains(names, name) {
			names, texts = append(names, name), append(texts, slices.Repeat([]string{strings.TrimSpace(key.Default)}, len(items)))
		}
		place[key.ID] = slices.Index(names, name)
	}
	for i, item := range items {
		for _, d := range item.Data {
			if k, ok := place[d.Key]; ok {
				texts[k][i] = strings.TrimSpace(d.Text)
			}
		}
	}
	return names, texts
}

// numericAttribute reports false unless some of the texts are numbers, or true or false.
func numericAttribute(name string, texts []string) (a attribute, found bool) {
	a = attribute{name, make([]float64, len(texts))}
	for k, text := range texts {
		x, ok := parseNumber(text)
		if truth := slices.Index([]string{"false", "true"}, strings.ToLower(text)); truth >= 0 {
			x, ok = float64(truth), true
		}
		if a.values[k], found = x, found || ok; !ok {
			a.values[k] = math.NaN()
		}
	}
	return a, found
}
