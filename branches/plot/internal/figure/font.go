package figure

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationserifitalic"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// typeface is a style of Liberation Serif, which has the widths of Times, and Greek letters.
type typeface struct {
	name string
	data []byte
	font *sfnt.Font
}

// typefaces returns the upright and the italic style. Only a run that draws pays for parsing them.
var typefaces = sync.OnceValue(func() [2]typeface {
	faces := [2]typeface{
		{name: "LiberationSerif", data: liberationserifregular.TTF},
		{name: "LiberationSerif-Italic", data: liberationserifitalic.TTF},
	}
	for i := range faces {
		var err error
		if faces[i].font, err = sfnt.Parse(faces[i].data); err != nil {
			panic(err) // the font is part of the program
		}
	}
	return faces
})

func (r run) typeface() typeface {
	if r.italic {
		return typefaces()[1]
	}
	return typefaces()[0]
}

// face returns the font of r in a line of the given size.
func (r run) face(line vg.Length) font.Face {
	return font.Face{Font: font.Font{Size: r.size(line)}, Face: r.typeface().font}
}

func (r run) has(c rune) bool {
	i, err := r.typeface().font.GlyphIndex(nil, c)
	return err == nil && i != 0 && c <= 0xffff
}

// drawable returns the text of r, with a box for each letter that the font lacks.
func (r run) drawable() string {
	return strings.Map(func(c rune) rune {
		if !r.has(c) {
			return '□'
		}
		return c
	}, r.text)
}
