package network

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// listing is what a file holds, in any form.
type listing struct {
	size  int
	names []string // nil if the nodes have none
	links []link   // the class of each is its row in the attributes

	listed   bool // the links are listed, so that one that is absent has no value. Otherwise it has 0
	weighted bool // of a list: it has weights
	fromZero bool // of a list of numbered nodes
	inferred bool // the nodes are only those that the links mention
	bothWays bool // it says that it is not directed
	networkx bool // it does not say whether it is directed

	ofNodes, ofLinks []attribute
}

// attribute is a further column of a list. A value that is missing or is no number is NaN.
type attribute struct {
	name   string
	values []float64
}

func attributeNames(all []attribute) (names []string) {
	for _, a := range all {
		names = append(names, a.name)
	}
	return names
}

// label returns what the file calls a node.
func (l *listing) label(i int) string {
	switch {
	case l.names != nil:
		return l.names[i]
	case l.fromZero:
		return strconv.Itoa(i)
	}
	return strconv.Itoa(i + 1)
}

// find returns a link of a listing that has been sorted.
func (l *listing) find(receiver, sender int) (link, bool) {
	k, ok := slices.BinarySearchFunc(l.links, link{receiver: receiver, sender: sender}, compareLinks)
	if !ok {
		return link{}, false
	}
	return l.links[k], true
}

func (l *listing) sort() { slices.SortFunc(l.links, compareLinks) }

// triangular reports whether all links go one way in the order of the nodes.
func (l *listing) triangular() bool {
	return !slices.ContainsFunc(l.links, func(k link) bool { return k.sender < k.receiver }) ||
		!slices.ContainsFunc(l.links, func(k link) bool { return k.sender > k.receiver })
}

// mirror adds the reverse of each link that has none. One that is there must agree with it.
func (l *listing) mirror() error {
	var reverses []link
	half := l.listed || l.triangular()
	for _, k := range l.links {
		reverse, ok := l.find(k.sender, k.receiver)
		if !ok && half {
			reverses = append(reverses, link{receiver: k.sender, sender: k.receiver, weight: k.weight, class: k.class})
			continue
		}
		if math.Abs(k.weight-reverse.weight) > valueRounding*math.Abs(k.weight) {
			return fmt.Errorf("the network is not directed, but the weight is %.12g from %s to %s and %.12g the other way; make them equal, or remove directed = false",
				k.weight, l.label(k.sender), l.label(k.receiver), reverse.weight)
		}
	}
	l.links = append(l.links, reverses...)
	l.sort()
	return nil
}

// acyclic reports whether the listing has links between nodes, and no path along them comes back.
func (l *listing) acyclic() bool {
	waiting, receivers := make([]int, l.size), make([][]int, l.size)
	for _, k := range l.links {
		if k.sender != k.receiver {
			waiting[k.receiver]++
			receivers[k.sender] = append(receivers[k.sender], k.receiver)
		}
	}
	var free []int
	for i, count := range waiting {
		if count == 0 {
			free = append(free, i)
		}
	}
	linked := len(free) < l.size
	for k := 0; k < len(free); k++ {
		for _, i := range receivers[free[k]] {
			if waiting[i]--; waiting[i] == 0 {
				free = append(free, i)
			}
		}
	}
	return linked && len(free) == l.size
}
