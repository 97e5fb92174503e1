// Package expr compiles equations written as text,
//
//	x' = beta*x(t - tau)/(1 + x(t - tau)^n) - gamma*x
//
// into systems with exact derivatives. The language is described in docs/equations.md.
//
// The text is parsed to syntax trees, which are expanded into one graph with
// common subexpressions shared. The graph is differentiated symbolically, and
// each set of outputs becomes a flat tape that runs over a batch of points.
package expr

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/contin-dde/contin/models"
)

// These limits bound the time, memory and stack that any source can take.
// Each is far beyond a model that is written by hand.
const (
	maxSource    = 1 << 20   // bytes
	maxNesting   = 200       // brackets, signs and powers within a statement
	maxDepth     = 10_000    // the same, through all the definitions that it uses
	maxWork      = 1_000_000 // terms visited while definitions are expanded
	maxGraphSize = 1_000_000 // operations, with those of the Jacobian
	maxInputs    = 5000      // distinct present values, delayed values and sums
	maxArguments = 100       // of a helper
	maxOrder     = 100       // of a derivative
	maxBlock     = 30        // highest derivatives that must be solved for together
)

// Error is a mistake in a source.
type Error struct {
	Line, Column int // counted from 1; columns in characters
	Message      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// Compile returns the system of the equations in source. Its variables are in
// the order of their equations, each followed by its lower derivatives; then come the auxiliary ones of its
// models.Memory, and the time t if the equations use it.
// parameters names the elements of p.
// An error is an *Error.
func Compile(source string, parameters []string) (models.System, error) {
	n, err := compile(Model{Equations: source, Parameters: parameters})
	if err != nil {
		return nil, err
	}
	return &n.system, nil
}

// CompileNode is like Compile for one node of a network of the given size,
// whose equations may use sum(), the sender's variables and N.
func CompileNode(source string, parameters []string, size int) (models.Node, error) {
	if size < 1 {
		return nil, origin.errorf("a network needs at least 1 node, not %d", size)
	}
	n, err := compile(Model{Equations: source, Parameters: parameters, Size: size})
	if err != nil {
		return nil, err
	}
	return n, nil
}

// Model is equations with all that may be declared about them.
type Model struct {
	Equations  string
	Parameters []string

	// Complex names the variables that are complex. Each becomes two, re(z) and im(z).
	Complex []string

	// Algebraic names the variables that have no derivative. Each takes an equation without one, such as 0 = y*(1 + x^2) - x.
	// They follow the differential variables, and are followed by the auxiliary ones of models.Memory.
	Algebraic []string

	// Size is that of the network of which the equations are one node, or 0 for a single system.
	Size int

	// Nodes and Links name the constants that have a value for each node and for each link, which the network gives.
	// A parameter of the same name hides one, as does a name that the equations define.
	Nodes, Links []string

	// Matrix, unless nil, is that of the network. With it, totals are also found that the nodes exchange.
	Matrix Matrix

	// Totals names some of the linear first integrals.
	Totals []Total
}

// Compile returns the system of m, which is a models.Node if m has a Size. An error is or wraps an *Error.
//
// It finds the models.Structure of the equations. Each linear first integral has a parameter that holds its value: the one that
// Totals names, or else total_1, total_2 and so on. Those that are not in Parameters follow them in the Signature.
func (m Model) Compile() (models.System, error) {
	q, err := m.expand(false)
	if err != nil {
		return nil, err
	}
	if err := q.conserve(m); err != nil {
		return nil, err
	}
	n, err := m.build(q)
	switch {
	case err != nil:
		return nil, err
	case m.Size == 0:
		return &n.system, nil
	}
	return n, nil
}

// Constant returns the value of an expression such as "2*pi" or "1/3", which
// may use the named values. It is an error if the value is not finite.
func Constant(source string, values map[string]float64) (float64, error) {
	return Formula{Text: source, Values: values}.Constant()
}

// Uses reports whether the field, the link or the delays of sys depend on
// parameter k. It is true for a system that was not compiled by this package.
func Uses(sys models.System, k int) bool {
	var used []bool
	switch s := sys.(type) {
	case *system:
		used = s.used
	case *networkNode:
		used = s.used
	default:
		return true
	}
	return 0 <= k && k < len(used) && used[k]
}

// callText returns the text of the call that starts at a position, or its start if it is long.
func callText(source string, at position) string {
	const most = 60 // characters, which leave room in a line for the message
	for range at.line - 1 {
		_, source, _ = strings.Cut(source, "\n")
	}
	line, _, _ := strings.Cut(source[:min(len(source), utf8.UTFMax*(at.column+most))], "\n")
	text, depth := []rune(line), 0
	text = text[min(at.column-1, len(text)):]
	for k, r := range text[:min(len(text), most)] {
		switch r {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return string(text[:k+1])
			}
		}
	}
	return string(text[:min(len(text), most)]) + "..."
}
