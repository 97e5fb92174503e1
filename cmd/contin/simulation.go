package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
)

// summariseSimulations writes a table of what each one settles to.
func summariseSimulations(w io.Writer, all []result.Simulation) {
	t := table{{"simulation", "from", "samples", "method", "settles to", "frequency", "period", "wave", "clusters"}}
	for _, s := range all {
		state, wave, method := s.Settled.State, "", ""
		if state == "neither" {
			if state = "neither rest nor an orbit"; s.Settled.Lags != nil {
				state = "neither; it nearly repeats"
			}
		}
		if s.Failure.Reason != "" {
			state = "(stopped)"
		}
		if s.Settled.Wave != nil {
			wave = strconv.Itoa(*s.Settled.Wave)
		}
		if s.Method == "rosenbrock" {
			method = "stiff"
		}
		t = append(t, []string{s.Name, s.Parent.Label, strconv.Itoa(len(s.T)), method, state, frequencyText(s.Settled.Frequency), ifPositive(s.Settled.Period), wave, clustersText(s)})
	}
	t.write(w)
}

// clustersText lists the nodes of each cluster, or in a large network their numbers.
func clustersText(s result.Simulation) string {
	const most = 12
	clusters := s.Settled.Clusters
	var words []string
	for _, c := range clusters {
		if s.Nodes <= most {
			words = append(words, "("+strings.Trim(fmt.Sprint(c), "[]")+")")
		} else {
			words = append(words, strconv.Itoa(len(c)))
		}
	}
	switch {
	case s.Nodes <= most || len(clusters) == 0:
		return strings.Join(words, " ")
	case len(clusters) > most:
		return strconv.Itoa(len(clusters))
	}
	return fmt.Sprintf("%d, of %s nodes", len(clusters), strings.Join(words, ", "))
}
