package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches"
	"github.com/contin-dde/contin/internal/spell"
)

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
func readOrigin(r *reader, n *node, p *plan) *origin {
	o := readEvent(r, n)
	if err := o.event.checkStart(p); err != nil {
		r.fail(n, err.Error())
	}
	return o
}

// readEvent reads all of from but near.
func readEvent(r *reader, n *node) *origin {
	o := &origin{node: n}
	if n.shape == aString {
		o.label, o.event = n.text, typeOfLabel(r, n)
	} else if r.table(n, fromSection) {
		o.branch = r.string(r.need(n, "branch", `"rest"`))
		o.event = readEventType(r, r.need(n, "type", `"hopf"`))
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
func (s *Study) link(r *reader, root *node) {
	if len(s.plans)+len(s.charts)+len(s.simulations) == 0 && s.phase == nil && s.pulse == nil {
		r.fail(root, "the study has no [[branch]], [[chart]], [[simulation]], [phase] or [pulse], so there is nothing to compute")
		return
	}
	for _, p := range s.plans {
		o := p.from
		if o == nil || o.label != "" {
			continue
		}
		if parent := s.readBranchName(r, o.node.get("branch")); parent != nil {
			s.checkParent(r, p, parent)
		}
		o.near = s.readNear(r, o)
	}
	if r.err == nil && len(s.plans) > 0 && !slices.ContainsFunc(s.plans, func(p *plan) bool { return p.from == nil }) &&
		!slices.ContainsFunc(s.charts, func(c *chartPlan) bool { return c.start != nil }) {
		r.fail(s.plans[0].from.node, "every branch has from, so there is no event to start at; give one of them start")
	}
}

// readBranchName returns the plan of the branch that n names, or nil if follow or a chart may make it.
func (s *Study) readBranchName(r *reader, n *node) *plan {
	name := r.string(n)
	p := s.plan(name)
	switch follows := slices.ContainsFunc(s.plans, func(p *plan) bool { return p.follow > 0 }); {
	case p != nil, follows && isGenerated(name), s.chart(chartOf(name)) != nil:
	case s.chart(name) != nil:
		r.fail(n, fmt.Sprintf("%q is a chart, not a branch; its curves are called %q, %q and so on", name, curveName(name, 1), curveName(name, 2)))
	default:
		var names []string
		for _, p := range s.plans {
			names = append(names, p.name)
		}
		r.fail(n, fmt.Sprintf("unknown branch %q; %s", name, spell.Hint(name, names)))
	}
	return p
}

func (s *Study) checkParent(r *reader, p, parent *plan) {
	o, chain := p.from, []string{p.name}
	for q := parent; q != nil && q.from != nil && len(chain) <= len(s.plans); q = s.plan(q.from.branch) {
		if chain = append(chain, q.name); q == p {
			r.fail(o.node, fmt.Sprintf("branch %q starts from itself: %s; give one branch of the cycle start", p.name, strings.Join(chain, " -> ")))
			return
		}
	}
	if err := cmp.Or(o.event.checkOn(parent), p.fits(parent)); err != nil {
		r.fail(o.node, err.Error())
	}
	if o.event.kind == branches.Mark && !slices.ContainsFunc(parent.vary, func(r branches.Range) bool { return len(r.Marks) > 0 }) {
		r.fail(o.node, fmt.Sprintf("branch %q has no marks; give it mark = { %s = [...] }", parent.name, s.varied(parent.vary)[0]))
	}
}

// fits says why p cannot start on parent, if it cannot. A pattern or a kind that is not known yet fits.
func (p *plan) fits(parent *plan) error {
	if p.curve != "" {
		return p.fitsAsCurve(parent)
	}
	e := p.from.event.seenFrom(parent)
	switch err := e.checkStart(p); {
	case err != nil:
		return err
	case e.kind == branches.Mark && parent.kind != "" && p.kind != parent.kind:
		return fmt.Errorf("from a mark the same solution is followed, so kind must be %q, as on branch %q", parent.kind, parent.name)
	case e.child == "" && parent.kind != "" && p.kind != parent.kind:
		return fmt.Errorf("the branch born at a %s point has its parent's kind, so kind must be %q, as on branch %q", e.kind, parent.kind, parent.name)
	case p.pattern == nil || parent.pattern == nil:
		return nil
	}
	switch to, from := p.pattern.shape, parent.pattern.shape; {
	case !to.Contains(from):
		return fmt.Errorf("the pattern %s cannot hold the solutions of branch %q, whose pattern is %s; choose one that does, such as \"full\"",
			spellShape(to), parent.name, spellShape(from))
	case to.Wave != from.Wave && to.Wave != 0 && e.kind != hopf:
		return fmt.Errorf("a wave branches off a synchronous state only at a hopf point, not at a %s point", e.kind)
	}
	return nil
}

func (p *plan) fitsAsCurve(parent *plan) error {
	switch {
	case p.from.event.kind == branches.Mark && p.curve != parent.curve:
		return fmt.Errorf("a %s curve starts at a mark only on a %s curve, and branch %q has kind = %q", p.curve, p.curve, parent.name, parent.spelledKind())
	case p.pattern != nil && parent.pattern != nil && !p.pattern.is(parent.pattern.shape):
		return fmt.Errorf("a curve keeps the pattern of its parent, which on branch %q is %s; remove the key, or find the event on a branch of the pattern %s",
			parent.name, spellShape(parent.pattern.shape), spellShape(p.pattern.shape))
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
	if parent == nil || parent.kind != equilibrium || o.event.kind == hopf || parent.curve == hopf {
		known = append(known, period)
	}
	if parent != nil && parent.pattern != nil {
		known = append(known, parent.pattern.variables()...)
	} else {
		// The parent may turn out to have any pattern.
		ofNode := s.model.system.Signature().Variables
		known = append(known, ofNode...)
		for _, n := range table.items {
			if v, node := spell.CutNode(n.key); node > 0 && s.model.network != nil && slices.Contains(ofNode, v) {
				known = append(known, n.key)
			}
		}
	}
	var near []coordinate
	telling := parent == nil
	for _, n := range table.items {
		i, _ := r.index(n, "name", known)
		telling = telling || parent.vary.index(i) >= 0 || i >= len(s.parameters.names)
		near = append(near, coordinate{n.key, r.number(n)})
	}
	if !telling {
		r.fail(table, fmt.Sprintf("near names nothing that changes along branch %q; write near = { %s = ... }", parent.name, s.varied(parent.vary)[0]))
	}
	return near
}
