package network

import (
	"fmt"

	"github.com/contin-dde/contin/internal/memory"
)

// The peaks that the large networks were measured to take, in bytes.
const (
	bytesPerLink      = 48  // in a list, and then in a matrix
	bytesPerValue     = 150 // of a link, while it is sorted into a class of its own
	bytesPerSplitLink = 300 // in the lists of a partition and of its pieces
	bytesPerTerm      = 110 // of a composite: its link, its entry, and its term in a mode

	// A file takes its text three times, a string for each cell, and a record for each line.
	bytesPerByte, bytesPerCell, bytesPerLine = 3, 16, 50

	bytesPerXMLByte = 8 // of GraphML, in the decoder's values

	// A dense eigenproblem takes the matrix and a copy; with eigenvectors, two real and two complex matrices more.
	bytesPerElement, bytesPerElementWithVectors = 16, 64
)

const sparser = "take fewer nodes or links"

// checkFile refuses the text of a network that could not be held while it is read.
func checkFile(s string) error {
	var lines, cells, nonzero int
	inCell, counted := false, false
	for _, c := range []byte(s) {
		switch {
		case c == '\n' || c == ',' || c == ';' || c <= ' ':
			if inCell, counted = false, false; c == '\n' {
				lines++
			}
			continue
		case !inCell:
			inCell, cells = true, cells+1
		}
		if c != '0' && c != '.' && !counted {
			counted, nonzero = true, nonzero+1
		}
	}
	const cellsOfEdge = 3
	if cells <= cellsOfEdge*(lines+1) {
		nonzero = lines
	}
	return memory.Check("reading the network", memory.Bytes(bytesPerByte*len(s)+bytesPerCell*cells+bytesPerLine*lines+bytesPerLink*min(nonzero, maxLinks)), sparser)
}

func checkEigenproblem(n int, bytes memory.Bytes) error {
	return memory.Check(fmt.Sprintf("finding the eigenvalues of %d nodes", n), bytes*memory.Bytes(n*n), "take fewer nodes")
}

func checkTerms(terms int) error {
	return memory.Check(fmt.Sprintf("the pattern, with %d entries in its Jacobians,", terms), memory.Bytes(bytesPerTerm*terms), "use a pattern such as synchrony, "+sparser)
}
