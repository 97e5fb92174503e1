package npy

import (
	"fmt"
	"strings"
	"testing"
)

func file(version int, kind, order, shape, data string) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }  \n", kind, order, shape)
	length := []byte{byte(len(header)), 0, 0, 0}[:min(2*version, 4)]
	return fmt.Appendf(nil, "%s%c\x00%s%s%s", magic, version, length, header, data)
}

func TestText(t *testing.T) {
	for want, data := range map[string][]byte{
		"matrix\n1 0\n1 1\n":                  file(1, "|b1", "False", "2, 2", "\x01\x00\x01\x01"),
		"1 3 -1\n2 4 -128\n":                  file(1, "|i1", "True", "2L, 3L", "\x01\x02\x03\x04\xff\x80"),
		"65534\n":                             file(2, "<u2", "False", "1,", "\xfe\xff"),
		"-2\n":                                file(3, ">i4", "False", "", "\xff\xff\xff\xfe"),
		"1.5\n":                               file(1, ">f4", "False", "1,", "\x3f\xc0\x00\x00"),
		"0.1\n":                               file(1, "<f8", "False", "1,", "\x9a\x99\x99\x99\x99\x99\xb9\x3f"),
		"-2.5\n5.960464477539063e-08\n+Inf\n": file(1, "<f2", "False", "3,", "\x00\xc1\x01\x00\x00\x7c"),
	} {
		if got, err := Text(data, 100); got != want || err != nil || !Is(data) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}

func TestTextRefuses(t *testing.T) {
	for want, data := range map[string][]byte{
		"damaged":        file(1, "<f8", "False", "1,", "")[:20],
		"real numbers":   file(1, "<c16", "False", "1,", ""),
		"two dimensions": file(1, "|u1", "False", "1, 1, 1", "a"),
		"file whole":     file(1, "|u1", "False", "2, 2", "abc"),
		"limit":          file(1, "|u1", "False", "99,", strings.Repeat("a", 99)),
	} {
		if _, err := Text(data, 100); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
