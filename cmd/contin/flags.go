package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/models/expr"
	"github.com/contin-dde/contin/models/network"
)

// switchFlags declares the flags that fill in s.
func switchFlags(cmd *cobra.Command, s *study.Switch) {
	varyFlag(cmd, &s.Vary, "vary the parameter `NAME=LOW:HIGH` (default: as on the parent)")
	cmd.Flags().Func("pattern", "in a network, the `PATTERN`: wave=1, clusters=16,17, full or synchronous (default: what the critical mode gives)",
		func(text string) error {
			shape, err := parsePattern(text)
			s.Pattern = &shape
			return err
		})
	cmd.Flags().StringVar(&s.Name, "name", "", "call the branch `NAME` (default: after the label, as rest/H1)")
}

// curveFlags declares the flags that fill in c.
func curveFlags(cmd *cobra.Command, c *study.Curve) {
	varyFlag(cmd, &c.Vary, "vary the parameter `NAME=LOW:HIGH`; give two, or one beside the parent's")
	cmd.Flags().StringVar((*string)(&c.Kind), "kind", "", "the `KIND` of curve: "+strings.Join(curveKinds, ", ")+" (default: the event's)")
	cmd.Flags().StringVar(&c.Name, "name", "", "call the curve `NAME` (default: after the label, as rest/H1-curve)")
}

var curveKinds = []string{"hopf", "fold", "pitchfork", "period-doubling", "neimark-sacker", "homoclinic"}

func varyFlag(cmd *cobra.Command, vary *[]study.Range, usage string) {
	cmd.Flags().Func("vary", usage, func(text string) error {
		r, err := parseRange(text)
		*vary = append(*vary, r)
		return err
	})
}

// setFlag declares --set, whose last value for a parameter wins.
func setFlag(cmd *cobra.Command, set *result.Named[float64]) {
	cmd.Flags().Func("set", "give a parameter a value, as `NAME=VALUE`; may be repeated", func(text string) error {
		name, value, _ := strings.Cut(text, "=")
		x, err := expr.Constant(value, nil)
		if name = strings.TrimSpace(name); err != nil || name == "" {
			return errors.New("write a parameter and a number, as in kappa=0.1")
		}
		set.Names, set.Values = append(set.Names, name), append(set.Values, x)
		return nil
	})
}

// parseRange reads tau=0:5. A bound may be a constant expression.
func parseRange(text string) (r study.Range, err error) {
	name, bounds, _ := strings.Cut(text, "=")
	low, high, ok := strings.Cut(bounds, ":")
	if r.Parameter = strings.TrimSpace(name); !ok || r.Parameter == "" || low == "" || high == "" || strings.Contains(high, ":") {
		return r, errors.New("write a parameter and its two bounds, as in tau=0:5")
	}
	if r.Low, err = expr.Constant(low, nil); err != nil {
		return r, fmt.Errorf("the bound %q is not a number", low)
	}
	if r.High, err = expr.Constant(high, nil); err != nil {
		return r, fmt.Errorf("the bound %q is not a number", high)
	}
	return r, nil
}

var patternForms = []string{"synchronous", "balanced", "full", "wave=", "clusters=", "partition="}

// wholeNumbers returns those of a list with commas, plus an offset; or nil if it has anything else.
func wholeNumbers(list string, offset int) (numbers []int) {
	for word := range strings.SplitSeq(list, ",") {
		n, err := strconv.ParseUint(strings.TrimSpace(word), 10, 31)
		if err != nil {
			return nil
		}
		numbers = append(numbers, int(n)+offset)
	}
	return numbers
}

func parsePattern(text string) (network.Shape, error) {
	name, list, _ := strings.Cut(text, "=")
	numbers := wholeNumbers(list, 0)
	var clusters [][]int
	for nodes := range strings.SplitSeq(list, "/") {
		clusters = append(clusters, wholeNumbers(nodes, -1))
	}
	switch {
	case text == "synchronous" || text == "balanced" || text == "full":
		return network.Shape{Full: text == "full", Balanced: text == "balanced"}, nil
	case name == "partition" && !slices.ContainsFunc(clusters, func(nodes []int) bool { return nodes == nil }):
		return network.Shape{Partition: clusters}, nil
	case name == "wave" && len(numbers) == 1:
		return network.Shape{Wave: numbers[0]}, nil
	case name == "wave" && len(numbers) == 2: // the twist and the modulation
		return network.Shape{Wave: numbers[0], Modulation: numbers[1]}, nil
	case name == "clusters" && len(numbers) > 0:
		return network.Shape{Clusters: numbers}, nil
	}
	return network.Shape{}, errors.New("write synchronous, balanced, full, wave=1, clusters=16,17 or partition=1,3/2,4, with whole numbers that are not negative")
}

// patternText spells a pattern as parsePattern reads it, but for a long partition.
func patternText(p result.Pattern) string {
	switch {
	case p.Modulation != 0:
		return fmt.Sprintf("wave=%d,%d", p.Wave, p.Modulation)
	case p.Wave != 0:
		return fmt.Sprintf("wave=%d", p.Wave)
	case len(p.Clusters) > 0:
		return "clusters=" + strings.ReplaceAll(strings.Trim(fmt.Sprint(p.Clusters), "[]"), " ", ",")
	case p.Name == "partition":
		const most = 30 // characters in a column of the summary
		if text := strings.NewReplacer("] [", "/", " ", ",").Replace(strings.Trim(fmt.Sprint(p.Partition), "[]")); len(text) <= most {
			return "partition=" + text
		}
		return fmt.Sprintf("partition of %d", len(p.Partition))
	}
	return p.Name
}
