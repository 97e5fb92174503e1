package expr

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// formatter writes expressions as they would be typed.
type formatter struct {
	*graph
	variables, parameters, values []string
	ago                           string // is taken off every time, as " - s"
	room                          int    // for vertices: a graph may stand for an exponentially longer text
}

// How tightly an expression binds.
const (
	asSum = iota
	asProduct
	asPower
	asName
)

// formatDigits is enough to recognise a number by.
const formatDigits = 8

// format returns r, in brackets if it binds less tightly than is needed.
func (f *formatter) format(r ref, needed int) string {
	text, binds := f.bare(r)
	if binds < needed {
		return "(" + text + ")"
	}
	return text
}

func (f *formatter) bare(r ref) (text string, binds int) {
	if f.room--; f.room < 0 {
		return "...", asName
	}
	switch v := f.vertices[r]; v.op {
	case opConstant:
		x, _ := f.number(r)
		if binds = asName; x < 0 {
			binds = asProduct
		}
		return strconv.FormatFloat(x, 'g', formatDigits, 64), binds
	case opParameter:
		return f.parameters[v.index], asName
	case opNodeValue, opLinkValue:
		return f.values[v.index], asName
	case opSenderValue:
		return f.values[v.index] + "_j", asName
	case opMoment:
		return "(the mass of a kernel)", asName
	case opState, opSender:
		return f.variable(v), asName
	case opNeg:
		return "-" + f.format(v.a, asProduct), asProduct
	case opAdd:
		return plus(f.format(v.a, asSum), f.format(v.b, asSum)), asSum
	case opSub:
		return f.format(v.a, asSum) + " - " + f.format(v.b, asProduct), asSum
	case opMul:
		if v.a == v.b {
			return f.format(v.a, asName) + "^2", asPower
		}
		return f.format(v.a, asProduct) + "*" + f.format(v.b, asProduct), asProduct
	case opDiv:
		return f.format(v.a, asProduct) + "/" + f.format(v.b, asPower), asProduct
	case opPow:
		return f.format(v.a, asName) + "^" + f.format(v.b, asName), asPower
	case opGamma:
		return "gamma(" + f.format(v.a, asSum) + ")", asName
	case opLogGamma:
		return "lgamma(" + f.format(v.a, asSum) + ")", asName
	case opBernoulli:
		return "(1/exprel(" + f.format(v.a, asSum) + "))", asName
	default:
		names := slices.Sorted(maps.Keys(builtins))
		names = slices.DeleteFunc(names, func(name string) bool { return builtins[name] != v.op })
		if text = f.format(v.a, asSum); v.op.binary() {
			text += ", " + f.format(v.b, asSum)
		}
		return strings.Join(names[max(0, len(names)-1):], "") + "(" + text + ")", asName // log, not ln
	}
}

func (f *formatter) variable(v vertex) string {
	name, ago := f.variables[v.index], f.ago
	if v.op == opSender {
		name += "_j"
	}
	if v.a != zero {
		ago += " - " + f.format(v.a, asProduct)
	}
	if ago == "" || name == "t" {
		return name
	}
	return name + "(t" + ago + ")"
}

// plus adds a term to a sum, which may be empty.
func plus(sum, term string) string {
	switch rest, negative := strings.CutPrefix(term, "-"); {
	case sum == "":
		return term
	case negative:
		return sum + " - " + rest
	}
	return sum + " + " + term
}

// multiple returns the text of c times a name.
func (f *formatter) multiple(c ref, name string) string {
	switch text := f.format(c, asProduct); text {
	case "1", "-1":
		return strings.TrimSuffix(text, "1") + name
	default:
		return text + "*" + name
	}
}
