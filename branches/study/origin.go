package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/bifurcation"
	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/internal/spell"
)

// eventType describes a type of event to a study.
type eventType struct {
	kind   bifurcation.Kind
	prefix string // of its labels

	// The kinds of the branch that has the event and of the one that starts
	// there. Where they are not given, any kind has it and passes itself on.
	parent, child kind

	// barren says why no branch starts at the event, if none does.
	barren string
}

var eventTypes = []eventType{
	{kind: branches.Mark, prefix: "M"},
	{kind: bifurcation.Hopf, prefix: "H", parent: equilibrium, child: periodic},
	{kind: bifurcation.PeriodDoubling, prefix: "PD", parent: periodic, child: periodic},
	{kind: bifurcation.Fold, prefix: "F", barren: "the branch only turns back there"},
	{kind: bifurcation.Pitchfork, prefix: "P"},
	{kind: bifurcation.Transcritical, prefix: "T"},
	{kind: bifurcation.NeimarkSacker, prefix: "NS", parent: periodic, barren: "a torus is"},
}

func typeOf(k bifurcation.Kind) eventType {
	if i := slices.IndexFunc(eventTypes, func(t eventType) bool { return t.kind == k }); i >= 0 {
		return eventTypes[i]
	}
	return eventType{kind: k, prefix: string(k)}
}

// parseLabel returns the type and the number of a label, or 0 if it is not one.
func parseLabel(label string) (eventType, int) {
	for _, e := range eventTypes {
		digits, ok := strings.CutPrefix(label, e.prefix)
		if i, _ := strconv.ParseInt(digits, 10, 32); ok && i > 0 && strconv.Itoa(int(i)) == digits {
			return e, int(i)
		}
	}
	return eventType{}, 0
}

// checkSwitchable says why no branch can start at such an event, if none can.
func (e eventType) checkSwitchable() error {
	if e.barren == "" {
		return nil
	}
	return fmt.Errorf("no branch of equilibria or periodic orbits is born at a %s point (%s), and following its curve in two parameters is %s",
		e.kind, e.barren, unavailable)
}

// curveEvents are the types of the result format that only curves have.
var curveEvents = []string{"bogdanov-takens", "cusp", "generalized-hopf", "zero-hopf", "double-hopf", "fold-flip", "resonance"} //nolint:misspell // fixed by the format

// origin says where a branch starts: at a label, or on a branch and near a place.
type origin struct {
	node   *node // the from key, if the study has one
	event  eventType
	label  string
	branch string
	near   []coordinate
}

func atLabel(label string) *origin {
	e, _ := parseLabel(label)
	return &origin{event: e, label: label}
}

// coordinate is the value of a parameter, of a variable or of the period.
type coordinate struct {
	name  string
	value float64
}

const period = "period"

// readOrigin reads what can be checked without the other branches.
func readOrigin(r *reader, n *node, k kind) *origin {
	o := &origin{node: n}
	if n.shape == aString {
		o.label, o.event = n.text, typeOfLabel(r, n)
	} else if r.table(n, fromSection) {
		o.branch = r.string(r.need(n, "branch", `"rest"`))
		o.event = readEventType(r, r.need(n, "type", `"hopf"`))
	}
	if err := o.event.checkSwitchable(); err != nil {
		r.fail(n, err.Error())
	}
	if e := o.event; e.child != "" && e.child != k {
		r.fail(n, fmt.Sprintf("the branch born at a %s point has kind = %q, not %q", e.kind, e.child, k))
	}
	return o
}

func typeOfLabel(r *reader, n *node) eventType {
	e, number := parseLabel(n.text)
	if number == 0 {
		r.fail(n, fmt.Sprintf(`%q is not the label of an event, such as "H1" or "PD2"; to name a branch, write from = { branch = %q, type = "hopf" }`, n.text, n.text))
	}
	return e
}

func readEventType(r *reader, n *node) eventType {
	if word := r.string(n); slices.Contains(curveEvents, word) {
		r.fail(n, fmt.Sprintf("a %s point lies on a curve in two parameters, which is %s", word, unavailable))
	}
	names := make([]string, len(eventTypes))
	for i, e := range eventTypes {
		names[i] = string(e.kind)
	}
	if i := slices.Index(names, r.choice(n, names...)); i >= 0 {
		return eventTypes[i]
	}
	return eventType{}
}

// link checks each branch against its parent, as far as that is known before a run.
func (s *Study) link(r *reader) {
	if r.err != nil {
		return
	}
	var names []string
	for _, p := range s.plans {
		names = append(names, p.name)
	}
	follows := slices.ContainsFunc(s.plans, func(p *plan) bool { return p.follow > 0 })
	for _, p := range s.plans {
		o := p.from
		if o == nil || o.label != "" {
			continue
		}
		switch parent := s.plan(o.branch); {
		case parent != nil:
			s.checkParent(r, p, parent)
		case !follows || !isGenerated(o.branch):
			r.fail(o.node.get("branch"), fmt.Sprintf("unknown branch %q; %s", o.branch, spell.Hint(o.branch, names)))
		}
		o.near = s.readNear(r, o)
	}
	if r.err == nil && !slices.ContainsFunc(s.plans, func(p *plan) bool { return p.from == nil }) {
		r.fail(s.plans[0].from.node, "every branch has from, so there is no event to start at; give one of them start")
	}
}

func (s *Study) checkParent(r *reader, p, parent *plan) {
	o, chain := p.from, []string{p.name}
	for q := parent; q != nil && q.from != nil && len(chain) <= len(s.plans); q = s.plan(q.from.branch) {
		if chain = append(chain, q.name); q == p {
			r.fail(o.node, fmt.Sprintf("branch %q starts from itself: %s; give one branch of the cycle start", p.name, strings.Join(chain, " -> ")))
			return
		}
	}
	if err := p.fits(parent); err != nil {
		r.fail(o.node, err.Error())
	}
	if o.event.kind == branches.Mark && len(parent.vary.Marks) == 0 {
		r.fail(o.node, fmt.Sprintf("branch %q has no marks; give it mark = { %s = [...] }", parent.name, s.parameters.names[parent.vary.Parameter]))
	}
}

// fits says why p cannot start on parent, if it cannot. A pattern that is not known yet fits.
func (p *plan) fits(parent *plan) error {
	switch e := p.from.event; {
	case e.parent != "" && e.parent != parent.kind:
		return fmt.Errorf("branch %q has kind = %q, so it has no %s points", parent.name, parent.kind, e.kind)
	case e.kind == branches.Mark && p.kind != parent.kind:
		return fmt.Errorf("from a mark the same solution is followed, so kind must be %q, as on branch %q", parent.kind, parent.name)
	case e.child == "" && p.kind != parent.kind:
		return fmt.Errorf("the branch born at a %s point has its parent's kind, so kind must be %q, as on branch %q", e.kind, parent.kind, parent.name)
	case p.pattern == nil || parent.pattern == nil:
		return nil
	}
	switch to, from := p.pattern.shape, parent.pattern.shape; {
	case !to.Contains(from):
		return fmt.Errorf("the pattern %s cannot hold the solutions of branch %q, whose pattern is %s; choose one that does, such as \"full\"",
			spellShape(to), parent.name, spellShape(from))
	case to.Wave != from.Wave && to.Wave != 0 && p.from.event.kind != bifurcation.Hopf:
		return fmt.Errorf("a wave branches off a synchronous state only at a hopf point, not at a %s point", p.from.event.kind)
	}
	return nil
}

func (s *Study) readNear(r *reader, o *origin) []coordinate {
	table := o.node.get("near")
	if !r.is(table, aTable, "near = { tau = 1 }") {
		return nil
	}
	parent := s.plan(o.branch) // nil if follow is to make it
	known := slices.Clone(s.parameters.names)
	if parent == nil || parent.kind == periodic || o.event.kind == bifurcation.Hopf {
		known = append(known, period)
	}
	if parent != nil && parent.pattern != nil {
		known = append(known, parent.pattern.variables()...)
	} else {
		// The parent may turn out to have any pattern.
		ofNode := s.model.system.Signature().Variables
		known = append(known, ofNode...)
		for _, n := range table.items {
			if v, ok := strings.CutSuffix(strings.TrimRight(n.key, "0123456789"), "_"); ok && s.model.network != nil && slices.Contains(ofNode, v) {
				known = append(known, n.key)
			}
		}
	}
	var near []coordinate
	telling := parent == nil
	for _, n := range table.items {
		i, _ := r.index(n, "name", known)
		telling = telling || i == parent.vary.Parameter || i >= len(s.parameters.names)
		near = append(near, coordinate{n.key, r.number(n)})
	}
	if !telling {
		r.fail(table, fmt.Sprintf("near names nothing that changes along branch %q; write near = { %s = ... }", parent.name, s.parameters.names[parent.vary.Parameter]))
	}
	return near
}
