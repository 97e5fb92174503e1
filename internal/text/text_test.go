package text

import (
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for _, c := range []struct{ name, data, want string }{
		{"empty", "", ""},
		{"UTF-8", "τ = 1\n", "τ = 1\n"},
		{"UTF-8 with a mark", "\xef\xbb\xbfτ = 1\n", "τ = 1\n"},
		{"UTF-16LE with a mark", "\xff\xfe\xc4\x03=\x001\x00\r\x00\n\x00", "τ=1\n"},
		{"UTF-16BE with a mark", "\xfe\xff\x03\xc4\x00=\x001", "τ=1"},
		{"UTF-16LE", "\xc4\x03=\x001\x00", "τ=1"},
		{"UTF-16BE", "\x03\xc4\x00=\x001", "τ=1"},
		{"Windows-1252", "\xb5 \x96 caf\xe9", "µ – café"},
		{"both", "café caf\xe9 τ", "café café τ"},
		{"line ends", "a\r\nb\rc\nd\r\r\ne\r\n\r\n\x1a", "a\nb\nc\nd\ne\n\n"},
	} {
		if got, err := Decode([]byte(c.data)); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.name, got, err, c.want)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04\x14\x00":          "workbook",
		"\x7fELF\x02\x01\x01\x00\x00": "binary",
		"\x00\x00\x00\x00":            "binary",
		"\xef\xbb\xbfa\ncaf\xe9":      "line 2",
		"\xff\xfea\x00b":              "damaged",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", data, err, want)
		}
	}
}
