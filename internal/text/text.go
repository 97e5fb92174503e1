// Package text decodes files as editors and spreadsheets save them.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const mark = "\ufeff" // the byte-order mark

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns data as UTF-8 with no byte-order mark and with "\n" line ends.
// It reads UTF-8 and UTF-16, with or without a mark. Without one, each byte that
// is not UTF-8 is taken to be Windows-1252. Binary data is an error.
func Decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return "", errors.New("this is a zip archive or a workbook, not text; save it as plain text or CSV")
	}
	data, err := toUTF8(data)
	if err != nil {
		return "", fmt.Errorf("cannot decode the text: %w; save it as UTF-8", err)
	}
	s := lineEnds.Replace(strings.TrimLeft(string(data), mark))
	s = strings.TrimSuffix(s, "\x1a") // the end-of-file mark of DOS

	line := 1
	for _, r := range s {
		switch {
		case r == '\n':
			line++
		case r == utf8.RuneError:
			return "", fmt.Errorf("line %d has a damaged character; save the file as UTF-8 text", line)
		case r < ' ' && r != '\t' && r != '\f' && r != '\v':
			return "", fmt.Errorf("this is binary data, not text (line %d has the control character %U); save it as UTF-8 text", line, r)
		}
	}
	return s, nil
}

func toUTF8(data []byte) ([]byte, error) {
	// Digits, spaces and line ends have a zero high byte in UTF-16, and no other text has zeros.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	order := unicode.LittleEndian
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), zeros[0]-zeros[1] > len(data)/8:
		order = unicode.BigEndian
	case zeros[1]-zeros[0] > len(data)/8:
	case bytes.HasPrefix(data, []byte(mark)), utf8.Valid(data), zeros[0]+zeros[1] > 0:
		return data, nil
	default:
		return mend(data), nil
	}
	return unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(data)
}

// mend keeps what is UTF-8 already. A file that two programs have written may
// have a name in both encodings, and it must come out the same.
func mend(data []byte) []byte {
	out := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}
