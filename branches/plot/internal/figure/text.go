package figure

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot/vg"
)

// Text is a line of type. No character in it has a special meaning.
type Text []run

// run is a stretch of text in one style.
type run struct {
	text   string
	italic bool
	level  int // -1 for a subscript, and 1 for a superscript
}

// Plain returns s in upright type. White space becomes a space, and any other character
// that does not print becomes U+FFFD.
func Plain(s string) Text {
	if s == "" {
		return nil
	}
	return Text{{text: strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return unicode.ReplacementChar
		}
		return r
	}, s)}}
}

// Italic is like Plain, in italic type.
func Italic(s string) Text {
	t := Plain(s)
	for i := range t {
		t[i].italic = true
	}
	return t
}

// Sub returns t as a subscript.
func (t Text) Sub() Text { return t.shifted(-1) }

// Sup returns t as a superscript.
func (t Text) Sup() Text { return t.shifted(1) }

func (t Text) shifted(level int) Text {
	t = slices.Clone(t)
	for i := range t {
		t[i].level = level
	}
	return t
}

// Concat returns the parts one after another.
func Concat(parts ...Text) Text {
	var t Text
	for _, r := range slices.Concat(parts...) {
		if n := len(t) - 1; n >= 0 && t[n].italic == r.italic && t[n].level == r.level {
			t[n].text += r.text
		} else {
			t = append(t, r)
		}
	}
	return t
}

// String returns the characters of t, with _ before a subscript and ^ before a superscript.
func (t Text) String() string {
	var s strings.Builder
	for _, r := range t {
		s.WriteString([...]string{"_", "", "^"}[r.level+1] + r.text)
	}
	return s.String()
}

// Number returns x to so many significant digits, with a power of ten if it is large or small.
func Number(x float64, digits int) Text {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // rounds
	mantissa, power, scientific := strings.Cut(strconv.FormatFloat(x, 'g', -1, 64), "e")
	if !scientific {
		return signed(mantissa)
	}
	n, _ := strconv.Atoi(power) // as FormatFloat wrote it
	if mantissa += "×"; strings.TrimPrefix(mantissa, "-") == "1×" {
		mantissa = strings.TrimSuffix(mantissa, "1×")
	}
	return Concat(signed(mantissa+"10"), signed(strconv.Itoa(n)).Sup())
}

func signed(number string) Text { return Plain(strings.Replace(number, "-", "−", 1)) }

// size returns the size of r's type in a line of the given size.
func (r run) size(line vg.Length) vg.Length {
	if r.level != 0 {
		return 0.72 * line
	}
	return line
}

func (r run) rise(line vg.Length) vg.Length { return [...]vg.Length{-0.2, 0, 0.38}[r.level+1] * line }

func (t Text) width(size vg.Length) (w vg.Length) {
	for _, r := range t {
		face := r.face(size)
		w += face.Width(r.drawable())
		// A viewer of SVG finds the letters that the font lacks elsewhere, and they may be square.
		for _, c := range r.text {
			if !r.has(c) {
				w += 0.4 * face.Font.Size
			}
		}
	}
	return w
}

// cut returns t, shortened with an ellipsis if it is wider than the limit.
func (t Text) cut(size, limit vg.Length) Text {
	if t.width(size) <= limit {
		return t
	}
	var head Text
	room := limit - size
	for _, r := range t {
		for _, c := range r.text {
			r.text = string(c)
			if room -= (Text{r}).width(size); room < 0 {
				return Concat(head, Plain("…"))
			}
			head = Concat(head, Text{r})
		}
	}
	return head
}

// wrap breaks s at spaces into at most three lines of the given width.
func wrap(s string, size, limit vg.Length) []Text {
	const most = 3
	var lines []Text
	words := strings.Fields(s)
	for len(words) > 0 {
		n := 1
		for n < len(words) && (len(lines) == most-1 || Plain(strings.Join(words[:n+1], " ")).width(size) <= limit) {
			n++
		}
		lines, words = append(lines, Plain(strings.Join(words[:n], " ")).cut(size, limit)), words[n:]
	}
	return lines
}
