package figure

import "image/color" //nolint:misspell // Go's spelling

//nolint:misspell // Go's spelling
type (
	// Colour is opaque, or zero for none.
	Colour = color.RGBA

	// Palette lists the colours of an image.
	Palette = color.Palette
)

// RGB returns the opaque colour 0xRRGGBB.
func RGB(hex uint32) Colour {
	return Colour{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// Ramp returns the colours of values from low to high. They follow viridis, whose lightness
// rises throughout, so that they keep their order in grey and for colour-blind readers.
func Ramp() Palette {
	const between = 6
	stops := []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	var ramp Palette
	for i := range len(stops) - 1 {
		a, b := RGB(stops[i]), RGB(stops[i+1])
		for k := range between {
			mix := func(a, b uint8) uint8 { return uint8((int(a)*(between-k) + int(b)*k) / between) }
			ramp = append(ramp, Colour{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xff})
		}
	}
	return append(ramp, RGB(stops[len(stops)-1]))
}

var (
	black = Colour{A: 0xff}
	white = Colour{R: 0xff, G: 0xff, B: 0xff, A: 0xff}
	grey  = Colour{R: 0xa0, G: 0xa0, B: 0xa0, A: 0xff}
)
