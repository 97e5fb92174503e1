package plot

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/expr"
)

// quantity is an expression that an axis shows.
type quantity struct {
	source  string
	symbols []symbol
	system  models.System // whose first equation is the expression, in one variable for each symbol; nil if that is all
}

// symbol is something of which a result has values.
type symbol struct {
	name    string
	measure string // of a variable over an orbit: min, max or amplitude
	delay   string // of a variable in time: a constant expression
	polar   string // abs or arg, of a variable that may be complex
}

func (s symbol) String() string {
	if s.measure != "" {
		return s.measure + "(" + s.name + ")"
	}
	return s.name
}

func anyFinite(values []float64) bool {
	return slices.ContainsFunc(values, func(x float64) bool { return math.Abs(x) < math.Inf(1) })
}

var measures = []string{"min", "max", "amplitude"}

const (
	namePattern = `[\pL_][\pL\pM\pN_]*`
	// A variable may be a derivative, and a part of a complex one. The number of its node follows.
	primedPattern   = namePattern + `(?:'+(?:_\d+)?)?`
	variablePattern = `(?:re|im|abs)\(` + primedPattern + `\)(?:_\d+)?|` + primedPattern

	numberPattern = `[0-9.]+(?:[eE][-+]?[0-9]+)?`
)

// terms matches a measure, modulus or argument of a variable, a delayed variable, a name with the
// bracket of a call if it is one, or a number.
var terms = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(fmt.Sprintf(`(%[2]s|abs|arg)\s*\(\s*(%[1]s)\s*\)|(%[1]s)\s*\(\s*t\s*(-[^()]+)\)|(%[1]s)(\s*\()?|%[3]s`,
		variablePattern, strings.Join(measures, "|"), numberPattern))
})

// named returns the quantity that is just a name.
func named(name string) *quantity { return &quantity{source: name, symbols: []symbol{{name: name}}} }

func parseQuantity(source string) (*quantity, error) {
	q := &quantity{source: strings.TrimSpace(source)}
	if strings.ContainsAny(source, "\n\r#") {
		return nil, fmt.Errorf("%q is not one expression", source)
	}
	equations := "q' = " + terms().ReplaceAllStringFunc(q.source, func(term string) string {
		var s symbol
		switch m := terms().FindStringSubmatch(term); {
		case m[1] == "abs" || m[1] == "arg":
			s = symbol{name: m[2], polar: m[1]}
		case m[1] != "":
			s = symbol{name: m[2], measure: m[1]}
		case m[3] != "":
			s = symbol{name: m[3], delay: m[4]}
		case m[5] != "" && m[6] == "":
			s = symbol{name: m[5]}
		default:
			return term
		}
		q.symbols = append(q.symbols, s)
		return fmt.Sprintf(" q%d ", len(q.symbols))
	})
	for i := range q.symbols {
		equations += fmt.Sprintf("\nq%d' = 0", i+1)
	}
	var err error
	if q.system, err = expr.Compile(equations, nil); err != nil {
		// The compiler knows the symbols by their numbers, and its places are not the user's.
		message := err.Error()
		if e, ok := errors.AsType[*expr.Error](err); ok {
			message = e.Message
		}
		for i, s := range slices.Backward(q.symbols) {
			message = strings.ReplaceAll(message, fmt.Sprintf("q%d", i+1), s.String())
		}
		return nil, fmt.Errorf("%q is not an expression: %s", source, message)
	}
	return q, nil
}

// values returns those of q at n points, given those of each symbol, which are nil if it is unknown.
// It returns nil if q is nowhere a number.
func (q *quantity) values(n int, column func(symbol) []float64) []float64 {
	orPi := func(s symbol) []float64 {
		values := column(s)
		if values == nil && s == (symbol{name: "pi"}) {
			return slices.Repeat([]float64{math.Pi}, n)
		}
		return values
	}
	columns := make([][]float64, len(q.symbols))
	for i, s := range q.symbols {
		if columns[i] = s.column(orPi); len(columns[i]) != n {
			return nil
		}
	}
	var values []float64
	if q.system == nil {
		values = columns[0]
	} else {
		var u [][]float64
		for _, in := range q.system.Signature().Inputs {
			u = append(u, columns[max(in.Variable-1, 0)]) // variable 0 is the expression, which nothing uses
		}
		y := slices.Collect(slices.Chunk(make([]float64, n*(len(columns)+1)), n))
		q.system.Field().Eval(y, u, nil)
		values = y[0]
	}
	if !anyFinite(values) {
		return nil
	}
	return values
}
