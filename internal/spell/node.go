package spell

import (
	"strconv"
	"strings"
)

// CutNode splits v_2 into v and 2. A name without the number of a node comes back whole, with 0.
func CutNode(name string) (stem string, node int) {
	cut := strings.LastIndexByte(name, '_')
	if node, err := strconv.Atoi(name[cut+1:]); cut > 0 && err == nil {
		return name[:cut], node
	}
	return name, 0
}
