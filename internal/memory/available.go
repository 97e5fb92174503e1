package memory

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// Variable names the environment variable that stands in place of every limit of the system.
const Variable = "CONTIN_MEMORY"

// Available returns the tightest of the system's limits on this process. It returns the zero Limit if none is known.
func Available() (Limit, error) {
	if text := os.Getenv(Variable); text != "" {
		size, ok := parse(text)
		if !ok {
			return Limit{}, fmt.Errorf("%s is %q; give a size such as 500MB or 8GB", Variable, text)
		}
		return Limit{size, Variable}, nil
	}
	limits := systemLimits()
	if len(limits) == 0 {
		return Limit{}, nil
	}
	return slices.MinFunc(limits, func(a, b Limit) int { return cmp.Compare(a.Size, b.Size) }), nil
}

func parse(text string) (size Bytes, ok bool) {
	for suffix, unit := range map[string]Bytes{"MB": MB, "GB": GB} {
		if number, found := strings.CutSuffix(strings.ToUpper(text), suffix); found {
			x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
			return Bytes(x) * unit, err == nil && x > 0
		}
	}
	return 0, false
}

// machine is the Source of the limit that the hardware sets.
const machine = "this machine"
