// Package text decodes files as editors and spreadsheets save them.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const mark = "\ufeff" // the byte-order mark

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns data as UTF-8 with no byte-order mark and with "\n" line ends.
// It reads UTF-8 and UTF-16, with or without a mark, and takes other text to be
// Windows-1252. Binary data is an error.
func Decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return "", errors.New("this is a zip archive or a workbook, not text; save it as plain text or CSV")
	}
	data, err := detect(data).NewDecoder().Bytes(data)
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

func detect(data []byte) encoding.Encoding {
	// Digits, spaces and line ends have a zero high byte in UTF-16, and no other text has zeros.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case zeros[1]-zeros[0] > len(data)/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0]-zeros[1] > len(data)/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte(mark)), utf8.Valid(data), zeros[0]+zeros[1] > 0:
		return encoding.Nop
	}
	return charmap.Windows1252
}
