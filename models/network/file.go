package network

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/contin-dde/contin/internal/spell"
)

// Direction says whether a link of a file goes one way or both.
type Direction int

// The directions.
const (
	AsWritten  Direction = iota // one way, unless the file says otherwise
	Directed                    // the same, without a warning where the file looks undirected
	Undirected                  // both ways. A matrix must be symmetric, or one triangle
)

// Format is what a file of a network does not say itself.
type Format struct {
	Direction Direction

	// Columns are those of an edge list that may be wanted as values: by their headers, or else by their numbers, from 1.
	// An empty one stands for any. In a list without weights, any other column of numbers is taken for a mistake.
	Columns []string
}

// File is a network with what else its file holds. One that has only a Network will do to read values for that.
type File struct {
	Network  *Network
	Warnings []string // of what is valid, but may not be what was meant

	own        *listing
	undirected bool
}

// Read is the function Read, with the names of the nodes and any values that the file has.
func (f Format) Read(data []byte) (*File, error) {
	l, err := reading{columns: f.Columns}.read(data)
	if err != nil {
		return nil, err
	}
	file := &File{own: l, undirected: f.Direction == Undirected}
	file.Warnings = l.slips(file.undirected)
	if l.sort(); file.undirected {
		err = l.mirror()
	} else if f.Direction == AsWritten && l.networkx && l.acyclic() {
		file.Warnings = append(file.Warnings, "the links form no loop, as when networkx writes an undirected graph; "+
			"set directed = false in [network] if it is one, and directed = true if not")
	}
	if err != nil {
		return nil, err
	}
	links := l.links
	if l.ofLinks == nil {
		l.links = nil
	}
	if file.Network, err = fromLinks(l.size, slices.Clone(links)); err != nil {
		return nil, err
	}
	file.Network.names = l.names
	return file, nil
}

// Columns returns the names of the values that the file has for its nodes and for its links.
func (f *File) Columns() (nodes, links []string) {
	if f.own == nil {
		return nil, nil
	}
	return attributeNames(f.own.ofNodes), attributeNames(f.own.ofLinks)
}

// Source is where some values are to be found.
type Source struct {
	Data []byte // of a file; nil for that of the network

	// Column is the header of a column, or its number from 1. If it is empty, the file must have one called Name, or just one of values.
	Column, Name string
}

// choose returns the values of the column that s means.
func (s Source) choose(all []attribute) ([]float64, error) {
	want := s.Column
	if want == "" {
		want = s.Name
	}
	names := attributeNames(all)
	k := slices.Index(names, want)
	if k < 0 {
		k = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, want) })
	}
	switch {
	case k >= 0:
		return all[k].values, nil
	case len(all) == 0:
		return nil, fmt.Errorf("there is no column of values for %s", s.Name)
	case s.Column != "":
		return nil, fmt.Errorf("no column of values is called %q; %s", want, spell.Hint(want, names))
	case len(all) > 1:
		return nil, fmt.Errorf("there are %d columns of values (%s), and none is called %s; say which, as in column = %q", len(all), strings.Join(names, ", "), want, names[0])
	}
	return all[0].values, nil
}

// Nodes returns the value of each node. A file may give them in order, in a column or a row, or beside the names or numbers of the nodes.
func (f *File) Nodes(s Source) (values []float64, err error) {
	l := f.own
	if s.Data != nil {
		l, err = readNodes(s.Data, f.Network.size)
	}
	switch {
	case err != nil:
		return nil, err
	case l == nil:
		return nil, errNoFile
	}
	column, err := s.choose(l.ofNodes)
	if err != nil {
		return nil, err
	}
	places, err := f.match(l, s.Name)
	if err != nil {
		return nil, err
	}
	for _, k := range places {
		values = append(values, column[k])
	}
	return values, nil
}

var errNoFile = errors.New("the network has no file to take a column from; name one, as in file = \"values.csv\"")

// Links returns the value of each link, or NaN where there is none. A file may be a matrix, shaped as A, or a list of the links.
func (f *File) Links(s Source) (value func(receiver, sender int) float64, err error) {
	l := f.own
	if s.Data != nil {
		l, err = reading{columns: []string{s.Column, s.Name}, size: f.Network.size}.read(s.Data)
	}
	switch {
	case err != nil:
		return nil, err
	case l == nil:
		return nil, errNoFile
	}
	var column []float64 // nil for the weights
	if weights := s.Data != nil && (l.weighted && strings.EqualFold(s.Column, "weight") || s.Column == "" && l.ofLinks == nil && (l.weighted || !l.listed)); !weights {
		if column, err = s.choose(l.ofLinks); err != nil {
			return nil, err
		}
	}
	places, err := f.match(l, s.Name)
	if err != nil {
		return nil, err
	}
	l.sort()
	mirrored := (f.undirected || f.own != nil && f.own.bothWays) && (l.listed || l.triangular())
	return func(i, j int) float64 {
		k, ok := l.find(places[i], places[j])
		if !ok && mirrored {
			k, ok = l.find(places[j], places[i])
		}
		switch {
		case !ok && l.listed, ok && column == nil && k.weight == missing:
			return math.NaN()
		case column != nil:
			return column[k.class]
		}
		return k.weight
	}, nil
}

// match returns the place of each node of the network in l: by name if both have names, and otherwise by number.
func (f *File) match(l *listing, name string) ([]int, error) {
	n, own := f.Network, f.own
	if own == nil {
		own = &listing{}
	}
	places := make([]int, n.size)
	for i := range places {
		places[i] = i
	}
	switch byName := n.names != nil && (l.names != nil || l.listed && isNumber(n.names[0])); {
	case l == f.own:
		return places, nil
	case byName:
		return places, matchNames(places, n.names, l)
	case l.listed && l.names != nil && isNumber(l.names[0]):
		return nil, errNumbering
	case l.inferred && l.names != nil:
		return nil, errors.New("its nodes have names, but those of the network have none; number them, or write a matrix")
	case l.inferred && own.inferred && own.fromZero && !l.fromZero && l.size+1 == n.size:
		return nil, fmt.Errorf("its nodes count from 1 to %d, but those of the network from 0; give node 0 its values too", l.size)
	case l.size != n.size:
		return nil, fmt.Errorf("it has values for %d nodes, but the network has %d", l.size, n.size)
	case own.inferred && n.names != nil:
		f.Warnings = append(f.Warnings, fmt.Sprintf("the file of %s has no names, so it is taken in the order in which the edge list first mentions the nodes: %s, ...; put the names beside the values",
			name, strings.Join(n.names[:min(3, n.size)], ", ")))
	}
	return places, nil
}

func matchNames(places []int, names []string, l *listing) error {
	labels, index := make([]string, l.size), map[string]int{}
	for k := range labels {
		labels[k] = norm.NFKC.String(l.label(k))
		index[labels[k]] = k
	}
	sizes := ""
	if l.size != len(names) {
		sizes = fmt.Sprintf("it has values for %d nodes, but the network has %d: ", l.size, len(names))
	}
	var lacking []string
	for i, name := range names {
		k, ok := index[name]
		if places[i] = k; !ok {
			lacking = append(lacking, name)
		}
		delete(index, name)
	}
	spare := slices.DeleteFunc(labels, func(label string) bool { _, ok := index[label]; return !ok })
	switch {
	case lacking != nil && len(spare) > 0:
		return fmt.Errorf("%sthe network has no node %q; %s", sizes, spare[0], spell.Hint(spare[0], lacking))
	case lacking != nil:
		return fmt.Errorf("%sthe node %q has none", sizes, lacking[0])
	case len(spare) > 0 && !l.inferred:
		return fmt.Errorf("%sthe network has no node %q; remove it, or if it has no links, list one of weight 0 from it to itself", sizes, spare[0])
	}
	return nil
}

// Names returns those of the nodes, or nil if they have none. Callers must not modify them.
func (n *Network) Names() []string { return n.names }

// nodeName names a node in a message.
func (n *Network) nodeName(i int) string {
	if n.names != nil {
		return "node " + strconv.Quote(n.names[i])
	}
	return fmt.Sprintf("node %d", i+1)
}
