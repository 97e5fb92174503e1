package source

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// Type is the type of a TOML value, as a message names it.
type Type string

// The types of TOML. Integers and floats are both numbers.
const (
	Table   Type = "a table"
	List    Type = "a list"
	String  Type = "a string"
	Number  Type = "a number"
	Boolean Type = "true or false"
	Date    Type = "a date"
)

// Value is a TOML value and its place in the file.
type Value struct {
	Type   Type
	Parent *Value
	Key    string // in the parent, if that is a table

	offset int // of the key, or of the value if it has none
	start  int // of the value

	Text    string
	number  float64
	integer int64 // exact where number is not
	whole   bool
	Bool    bool
	Items   []*Value // of a list or a table, in the order of the file
	byKey   map[string]*Value
}

// Get returns the value of a key, or nil if there is none or n is nil.
func (n *Value) Get(key string) *Value {
	if n == nil {
		return nil
	}
	return n.byKey[key]
}

// Name returns what a message calls n, such as vary.tau or network.size.
func (n *Value) Name() string {
	switch p := n.Parent; {
	case p == nil:
		return "the study"
	case p.Type == List:
		return "an item of " + strings.TrimPrefix(p.Name(), "an item of ")
	case p.Parent == nil || p.Parent.Type == List:
		return n.Key
	default:
		return p.Name() + "." + n.Key
	}
}

func newValue(raw any, parent *Value, key string) *Value {
	n := &Value{Parent: parent, Key: key}
	switch v := raw.(type) {
	case map[string]any:
		n.Type, n.byKey = Table, make(map[string]*Value, len(v))
		for _, k := range slices.Sorted(maps.Keys(v)) {
			n.byKey[k] = newValue(v[k], n, k)
			n.Items = append(n.Items, n.byKey[k])
		}
	case []map[string]any:
		n.Type = List
		for _, item := range v {
			n.Items = append(n.Items, newValue(item, n, ""))
		}
	case []any:
		n.Type = List
		for _, item := range v {
			n.Items = append(n.Items, newValue(item, n, ""))
		}
	case string:
		n.Type, n.Text = String, v
	case int64:
		n.Type, n.number, n.integer, n.whole = Number, float64(v), v, true
	case float64:
		// 1e6 is a natural way to write a size.
		const exact = 1 << 53
		n.Type, n.number = Number, v
		if -exact <= v && v <= exact && v == float64(int64(v)) {
			n.integer, n.whole = int64(v), true
		}
	case bool:
		n.Type, n.Bool = Boolean, v
	default:
		n.Type = Date
	}
	return n
}

func (n *Value) sort() {
	if n.Type == Table {
		slices.SortStableFunc(n.Items, func(a, b *Value) int { return cmp.Compare(a.offset, b.offset) })
	}
	for _, item := range n.Items {
		item.sort()
	}
}
