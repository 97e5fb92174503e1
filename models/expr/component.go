package expr

import "strings"

// Part is the real number that is taken of a value.
type Part uint8

// A real value is taken Whole, and a complex one by its two parts.
const (
	Whole Part = iota
	Re
	Im
)

// Component is a variable of a compiled system, in terms of one that the equations name.
type Component struct {
	Name  string
	Order int // of the derivative
	Part  Part
}

// String returns the name of c in a Signature, such as x, x' or re(E).
func (c Component) String() string {
	name := c.Name + strings.Repeat("'", c.Order)
	switch c.Part {
	case Re:
		return "re(" + name + ")"
	case Im:
		return "im(" + name + ")"
	default:
		return name
	}
}

// ParseComponent is the inverse of Component.String.
func ParseComponent(name string) (c Component) {
	if inner, ok := strings.CutSuffix(name, ")"); ok {
		if rest, ok := strings.CutPrefix(inner, "re("); ok {
			name, c.Part = rest, Re
		} else if rest, ok := strings.CutPrefix(inner, "im("); ok {
			name, c.Part = rest, Im
		}
	}
	c.Name = strings.TrimRight(name, "'")
	c.Order = len(name) - len(c.Name)
	return c
}
