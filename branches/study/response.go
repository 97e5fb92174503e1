package study

import "fmt"

// readResponse reads the key response of p, whose kind and marks are known.
func (s *Study) readResponse(r *reader, n *node, p *plan) {
	if p.response = r.is(n, aBoolean, "") && n.boolean; !p.response {
		return
	}
	switch {
	case p.curve != "":
		r.fail(n, `response does not go with a curve; start a branch of kind = "periodic" at one of its marks`)
	case p.kind == equilibrium && p.follow == 0:
		r.fail(n, `an equilibrium has no phase; remove response, or use kind = "periodic"`)
	case len(p.vary[0].Marks) == 0:
		r.fail(n, fmt.Sprintf("the response is given at the marks, and the branch has none; add mark = { %s = [...] }", s.varied(p.vary)[0]))
	case len(s.model.system.Delays().Entries()) > 0:
		r.fail(n, "a delay depends on the state, and a phase response needs constant delays")
	}
}

// responds reports whether the branch of p itself has phase response curves.
func (p *plan) responds() bool {
	return p.response && p.spelledKind() == string(periodic) && len(p.vary[0].Marks) > 0
}
