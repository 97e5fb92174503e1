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
}

func (s symbol) String() string {
	if s.measure != "" {
		return s.measure + "(" + s.name + ")"
	}
	return s.name
}

var measures = []string{"min", "max", "amplitude"}

const (
	namePattern   = `[\pL_][\pL\pM\pN_]*`
	numberPattern = `[0-9.]+(?:[eE][-+]?[0-9]+)?`
)

// terms matches a measure, a delayed variable, a name with the bracket of a call if it is one, or a number.
var terms = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(fmt.Sprintf(`(%[2]s)\s*\(\s*(%[1]s)\s*\)|(%[1]s)\s*\(\s*t\s*(-[^()]+)\)|(%[1]s)(\s*\()?|%[3]s`,
		namePattern, strings.Join(measures, "|"), numberPattern))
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
	columns := make([][]float64, len(q.symbols))
	for i, s := range q.symbols {
		if columns[i] = column(s); columns[i] == nil && s == (symbol{name: "pi"}) {
			columns[i] = slices.Repeat([]float64{math.Pi}, n)
		}
		if len(columns[i]) != n {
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
	if !slices.ContainsFunc(values, func(x float64) bool { return math.Abs(x) < math.Inf(1) }) {
		return nil
	}
	return values
}
