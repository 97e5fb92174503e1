package equilibrium

import (
	"slices"

	"github.com/contin-dde/contin/internal/linalg"
	"github.com/contin-dde/contin/models"
)

// To see what each variable does would take as many evaluations of the field. In a large system, those that share no equation are moved together.

// groups holds sets of variables that may be moved together, and for each variable the equations that then show its effect alone.
type groups struct {
	members   [][]int
	equations [][]int
}

func newGroups(sys models.System) (g groups) {
	sig := sys.Signature()
	n := len(sig.Variables)
	if n <= linalg.MaxDense {
		all := make([]int, n)
		for v := range all {
			all[v] = v
			g.members, g.equations = append(g.members, all[v:v+1]), append(g.equations, all)
		}
		return g
	}
	variables, users := make([][]int, n), make([][]int, n) // of each equation, and the equations that use each variable
	for _, at := range sys.Field().Entries() {
		variables[at.Output] = append(variables[at.Output], sig.Inputs[at.Input].Variable)
	}
	g.equations = make([][]int, n)
	for i := range variables {
		variables[i] = append(variables[i], i)
		slices.Sort(variables[i])
		variables[i] = slices.Compact(variables[i])
		for _, v := range variables[i] {
			// The equation of a hub would keep all its senders apart, so it shows only the hub.
			if users[v] = append(users[v], i); v == i || len(variables[i]) <= linalg.MaxDense {
				g.equations[v] = append(g.equations[v], i)
			}
		}
	}
	group, barred := make([]int, n), make([]int, n) // barred[k] is 1 + the last variable that could not join the group k
	for v := range n {
		bar := func(others []int) {
			for _, w := range others {
				if w < v {
					barred[group[w]] = v + 1
				}
			}
		}
		bar(users[v])
		for _, i := range g.equations[v] {
			bar(variables[i])
		}
		for barred[group[v]] == v+1 {
			group[v]++
		}
		if group[v] == len(g.members) {
			g.members = append(g.members, nil)
		}
		g.members[group[v]] = append(g.members[group[v]], v)
	}
	return g
}
