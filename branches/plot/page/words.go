package page

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/internal/spell"
	"github.com/contin-dde/contin/models/expr"
)

// symbol spells a name as a paper would: tau_1 and tau1 as τ₁.
func symbol(name string) string {
	if rest, ok := strings.CutPrefix(name, "abs("); ok {
		return "|" + symbol(strings.Replace(rest, ")", "", 1)) + "|"
	}
	if end := strings.LastIndexAny(name, "')") + 1; end > 0 { // x'_2 and re(z)_2
		if c := expr.ParseComponent(name[:end]); c.Name != name[:end] {
			c.Name = symbol(c.Name + name[end:])
			return strings.ReplaceAll(c.String(), "'", "′")
		}
	}
	stem := strings.TrimRight(name, "0123456789")
	index := strings.Map(func(digit rune) rune { return digit - '0' + '₀' }, name[len(stem):])
	if index != "" {
		stem = strings.TrimSuffix(stem, "_")
	}
	word, rest, cut := strings.Cut(stem, "_")
	if cut {
		rest = "_" + rest
	}
	return spell.Greek(word) + rest + index
}

func number(x float64, digits int) string {
	return strings.ReplaceAll(strings.Replace(strconv.FormatFloat(x, 'g', digits, 64), "e-0", "e-", 1), "-", "−")
}

// nonzero is for the fields of a result in which 0 means that there is no value.
func nonzero(x float64, digits int) string {
	if x == 0 {
		return ""
	}
	return number(x, digits)
}

// complexText leaves out a part that is only the rounding error of the other.
func complexText(z result.Complex, digits int) string {
	for k := range z {
		if math.Abs(z[k]) < 1e-10*math.Abs(z[1-k]) {
			z[k] = 0
		}
	}
	switch {
	case z[1] > 0:
		return number(z[0], digits) + " + " + number(z[1], digits) + "i"
	case z[1] < 0:
		return number(z[0], digits) + " − " + number(-z[1], digits) + "i"
	}
	return number(z[0], digits)
}

// equations spells the values, but for those with the given names. A line does not break inside one.
func equations(n result.Named[float64], except []string) string {
	var words []string
	for i, name := range n.Names {
		if !slices.Contains(except, name) {
			words = append(words, symbol(name)+"\u00a0=\u00a0"+number(n.Values[i], 8))
		}
	}
	return strings.Join(words, ", ")
}

func modeText(m result.Mode) string {
	text := m.Name
	if m.Eigenvalue != nil && m.Name != "tangential" {
		text += ", Λ\u00a0=\u00a0" + complexText(*m.Eigenvalue, 3)
	}
	if m.Cluster > 0 {
		text += fmt.Sprintf(" in cluster %d", m.Cluster)
	}
	if m.Block != nil && *m.Block > 0 {
		text += fmt.Sprintf(", block %d", *m.Block)
	}
	if m.Multiplicity > 1 {
		text += fmt.Sprintf(" (×%d)", m.Multiplicity)
	}
	return text
}

func patternText(p result.Pattern) string {
	switch {
	case p.Modulation != 0:
		return fmt.Sprintf("wave %d, modulation %d", p.Wave, p.Modulation)
	case p.Wave != 0:
		return fmt.Sprintf("wave %d", p.Wave)
	case len(p.Clusters) > 0:
		return "clusters of " + strings.Join(each(p.Clusters, strconv.Itoa), ", ")
	case len(p.Partition) > 0:
		return p.Name + ": " + firstFew(each(p.Partition, func(nodes []int) string { return "{" + firstFew(each(nodes, strconv.Itoa)) + "}" }))
	}
	return p.Name
}

// breaksText names the clusters that an event breaks, to follow its mode.
func breaksText(clusters []int) string {
	switch text := firstFew(each(clusters, strconv.Itoa)); len(clusters) {
	case 0:
		return ""
	case 1:
		return ", breaks cluster " + text
	default:
		return ", breaks clusters " + text
	}
}

// firstFew joins words, and leaves out the end of a long list.
func firstFew(words []string) string {
	const most = 6
	if len(words) > most {
		words = append(words[:most:most], "…")
	}
	return strings.Join(words, ", ")
}

// known returns the facts that have a text.
func known(facts ...fact) []fact {
	return slices.DeleteFunc(facts, func(f fact) bool { return f[1] == "" })
}
