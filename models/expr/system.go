package expr

import (
	"cmp"
	"slices"
	"sync"

	"github.com/contin-dde/contin/internal/relay"
	"github.com/contin-dde/contin/models"
)

type system struct {
	signature     models.Signature
	field, delays *function
	switches      *function // nil if the field is smooth
	used          []bool    // by parameter
	terms         []string  // by delay: a variable that has it
	equations     *equations
	structure     models.Structure
	memory        models.Memory
	driven        func() driven // nil unless it is forced
}

// equations is the expanded text of a system, in which its structure is found.
type equations struct {
	*graph
	field  []ref                  // the rate of each variable, or the residual of an algebraic one
	term   func(delay ref) string // a variable that has the delay, as it is written
	names  *resolver              // of the text
	totals []conserved

	integrals              []distributed // are added to the field
	moments                []moment      // of their kernels, as far as the totals may hold them
	differential, declared int           // the numbers of the variables that come before the algebraic ones, and before the auxiliary ones

	models.Signature          // without inputs
	forced           bool     // the last variable is the time
	complexPairs     [][2]int // the variables that are the real and imaginary parts of a complex one

	counted bool             // the time counts the periods of the forcing
	frame   *models.Symmetry // unless nil, the frequency of a frame that moves along it follows the user's variables

	lock *sync.Mutex // guards the graph, once it is compiled
}

// Structure implements the method that models.StructureOf asks for.
func (s *system) Structure() models.Structure { return s.structure }

func (s *system) DelayName(d int) string { return s.terms[d] }

func (s *system) Signature() models.Signature { return s.signature }
func (s *system) Field() models.Function      { return s.field }
func (s *system) Delays() models.Function     { return s.delays }

type networkNode struct {
	system
	link    *function
	sender  []models.Input
	factors func() *models.Factors
	values  relay.Values
	lags    []*function // each delay by itself, if there are values

	linkSwitches *function // nil if the link is smooth
	kinds        []relay.Kind
}

func (n *networkNode) Link() (models.Function, []models.Input) { return n.link, n.sender }

func (n *networkNode) Factors() *models.Factors { return n.factors() }

// compile returns the node of a network of the given size, or with size 0 a lone system.
func compile(m Model) (*networkNode, *Error) {
	q, err := m.expand(false)
	if err != nil {
		return nil, err
	}
	return m.build(q)
}

// build returns the node of q, which is the expansion of m.
func (m Model) build(q *equations) (*networkNode, *Error) {
	n, err := assemble(q)
	if err == nil && q.forced {
		declared := len(m.Parameters)
		m.Parameters, m.Complex = slices.Clone(q.Parameters), slices.Clone(m.Complex)
		for k := declared; k < len(m.Parameters); k++ {
			m.Parameters[k] += " " // a total keeps its place, and leaves its name to the text
		}
		n.driven = sync.OnceValue(m.compileDriven)
	}
	return n, err
}

// assemble finds the inputs, delays and sums that field needs, and compiles the functions.
func assemble(q *equations) (*networkNode, *Error) {
	g, field, sig := q.graph, q.field, q.Signature
	n := &networkNode{system: system{signature: sig, used: make([]bool, len(sig.Parameters)), equations: q}}
	n.structure.Forced, n.structure.Frame, n.structure.Angles = q.forced, q.frame, q.angles()
	var own, sender, sums, links, delays, values []ref
	for _, r := range g.needed(slices.Concat(q.roots(), q.excesses(), q.gaugeInputs(), q.pastInputs()), true) {
		v := g.vertices[r]
		if g.past(v) {
			continue
		}
		switch v.op {
		case opParameter:
			n.used[v.index] = true
		case opState:
			if delays = append(delays, v.a); values != nil && g.onLink(v.a) {
				sender = append(sender, r)
			} else {
				own = append(own, r)
			}
		case opNodeValue, opSenderValue, opLinkValue:
			values = append(values, r)
		case opSender:
			sender, delays = append(sender, r), append(delays, v.a)
		case opSum:
			sums, links = append(sums, r), append(links, v.a)
		default:
		}
	}
	if max(len(field), len(own)+len(sender)+len(sums)) > maxInputs {
		return nil, tooManyInputs()
	}

	// In the order of the graph, a delay comes after those that it depends on.
	delays = append(delays, q.bounds()...)
	slices.Sort(delays)
	delays = slices.DeleteFunc(slices.Compact(delays), func(r ref) bool { return r == zero })
	for _, delay := range delays {
		n.terms = append(n.terms, q.term(delay))
	}
	n.signature.Inputs = sortInputs(g, own, delays)
	n.sender = sortInputs(g, sender, delays)
	n.values = q.describeValues(values, delays, sender)
	ofField, ofLink, ofDelays := slices.Concat(own, sums, values), slices.Concat(own, sender, values), own
	if values != nil {
		ofDelays = ofField
	}

	lock := new(sync.Mutex)
	q.lock = lock
	n.field = newFunction(g, lock, field, ofField, len(sig.Parameters))
	n.link = newFunction(g, lock, links, ofLink, len(sig.Parameters))
	n.delays = newFunction(g, lock, delays, ofDelays, len(sig.Parameters))
	if n.delays != nil {
		n.delays.listAll(g, delays, ofDelays)
	}
	if n.field == nil || n.link == nil || n.delays == nil || !n.listTotals(q, ofField) || !n.listMemory(q, own, delays, values) {
		return nil, tooManyOperations()
	}
	if values != nil && !n.listLags(g, lock, delays, slices.Concat(own, values)) {
		return nil, tooManyOperations()
	}
	inField, inLinks := g.switchingFunctions(field), g.switchingFunctions(links)
	if inField != nil {
		n.switches = newFunction(g, lock, inField, ofField, len(sig.Parameters))
		n.field.listAll(g, field, ofField)
	}
	if inLinks != nil {
		n.linkSwitches = newFunction(g, lock, inLinks, ofLink, len(sig.Parameters))
		n.link.listAll(g, links, ofLink)
	}
	if inField != nil && n.switches == nil || inLinks != nil && n.linkSwitches == nil {
		return nil, tooManyOperations()
	}
	n.kinds = g.switchKinds(field, inField, inLinks)
	q.orderJumps(n.kinds, slices.Concat(inField, inLinks), sender)
	n.factors = sync.OnceValue(func() *models.Factors {
		lock.Lock()
		defer lock.Unlock()
		return separateLinks(g, lock, links, ofField, slices.Concat(sender, values), len(sig.Parameters))
	})
	return n, nil
}

// sortInputs sorts leaves by delay and then by variable, and returns them as inputs.
func sortInputs(g *graph, leaves, delays []ref) []models.Input {
	slices.SortFunc(leaves, func(r, s ref) int {
		v, w := g.vertices[r], g.vertices[s]
		return cmp.Or(cmp.Compare(v.a, w.a), cmp.Compare(v.index, w.index), cmp.Compare(v.op, w.op))
	})
	inputs := make([]models.Input, len(leaves))
	for i, r := range leaves {
		v := g.vertices[r]
		inputs[i] = models.Input{Variable: int(v.index), Delay: models.Now}
		if v.a != zero {
			inputs[i].Delay, _ = slices.BinarySearch(delays, v.a)
		}
	}
	return inputs
}

func tooManyInputs() *Error {
	return origin.errorf("the equations have more than the limit of %d variables, delayed values and sums; write identical units as a [network]", maxInputs)
}

func tooManyOperations() *Error {
	return origin.errorf("the equations and their Jacobian take more than the limit of %d operations; write identical units as a [network]", maxGraphSize)
}
