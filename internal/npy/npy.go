// Package npy turns the arrays that numpy.save writes into text.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const magic = "\x93NUMPY"

// Is reports whether data begins as a .npy file does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

// The header is a Python dictionary with these three keys.
var (
	typeKey  = regexp.MustCompile(`'descr':\s*'([<>|=]?)([biuf])([1248])'`)
	orderKey = regexp.MustCompile(`'fortran_order':\s*(True|False)`)
	shapeKey = regexp.MustCompile(`'shape':\s*\(([\d\sL,]*)\)`)
)

var errDamaged = errors.New("the header of the NumPy array is damaged; save it again")

// Text returns an array of at most two dimensions with a row on each line, in at most limit bytes. A square one is
// headed "matrix". Each number reads back as the same float64.
func Text(data []byte, limit int) (string, error) {
	header, data, err := cutHeader(data)
	if err != nil {
		return "", err
	}
	kind, order, shape := typeKey.FindStringSubmatch(header), orderKey.FindStringSubmatch(header), shapeKey.FindStringSubmatch(header)
	switch {
	case order == nil || shape == nil:
		return "", errDamaged
	case kind == nil || kind[2]+kind[3] == "f1":
		return "", errors.New("the NumPy array does not hold booleans, integers or real numbers of up to 64 bits; save a.astype(float), or of a sparse matrix a.toarray()")
	}
	sizes, words := [2]int{1, 1}, strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' })
	if len(words) > len(sizes) {
		return "", fmt.Errorf("the NumPy array has the shape (%s); save one with at most two dimensions", shape[1])
	}
	for k, word := range words {
		if sizes[k], err = strconv.Atoi(word); err != nil || sizes[k] > math.MaxInt32 {
			return "", errDamaged
		}
	}
	rows, columns, width := sizes[0], sizes[1], int(kind[3][0]-'0')
	if len(data)%width != 0 || len(data)/width != rows*columns || len(data) == 0 {
		return "", fmt.Errorf("the NumPy array has the shape (%s), but %d bytes for numbers of %d each; is the file whole, and one array?", shape[1], len(data), width)
	}
	var text []byte
	if len(words) == 2 && rows == columns {
		text = []byte("matrix\n")
	}
	for i := range rows {
		for j := range columns {
			k := i*columns + j
			if order[1] == "True" {
				k = j*rows + i
			}
			text = append(strconv.AppendFloat(text, number(data[k*width:][:width], kind[2], kind[1] == ">"), 'g', -1, 64), ' ')
			if len(text) > limit {
				return "", fmt.Errorf("as text the array is larger than the limit of %d MB; round it, or write it as an edge list", limit>>20)
			}
		}
		text[len(text)-1] = '\n'
	}
	return string(text), nil
}

// cutHeader skips the magic string, the version, and the length of the header, which has two bytes in version 1 and four later.
func cutHeader(data []byte) (header string, rest []byte, err error) {
	const start = len(magic) + 2
	if len(data) < start+4 {
		return "", nil, errDamaged
	}
	length, rest := int(binary.LittleEndian.Uint32(data[start:])), data[start+4:]
	if data[len(magic)] == 1 {
		length, rest = int(binary.LittleEndian.Uint16(data[start:])), data[start+2:]
	}
	if length > len(rest) {
		return "", nil, errDamaged
	}
	return string(rest[:length]), rest[length:], nil
}

func number(b []byte, kind string, bigEndian bool) float64 {
	var bits uint64
	for k := range b {
		if !bigEndian {
			k = len(b) - 1 - k
		}
		bits = bits<<8 | uint64(b[k])
	}
	switch unused := 64 - 8*len(b); {
	case kind == "i":
		return float64(int64(bits<<unused) >> unused)
	case kind != "f":
		return float64(bits)
	case len(b) == 8:
		return math.Float64frombits(bits)
	case len(b) == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return half(int(bits))
}

// half returns the binary16 number of IEEE 754 that has a sign, 5 bits of exponent and 10 of fraction.
func half(bits int) float64 {
	sign, exponent, fraction := float64(1-2*(bits>>15)), bits>>10&31, float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
