// Package study reads a TOML study, checks it, and computes what it asks for.
// Its branches form a [Diagram], which can be added to, stored as a result and restored from one.
//
// docs/study.md describes the file.
package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// Study is a valid study, ready to run.
type Study struct {
	path  string
	paths []string // of the files that were read
	input result.Study
	set   result.Named[float64] // from outside the study
	root  *source.Value

	title    string
	plan     *plan.Study
	sweep    tables.Sweep
	jobs     job.List
	warnings []string
}

// Files returns the paths of the files that were read: the study's, then any network's.
func (s *Study) Files() []string { return slices.Clone(s.paths) }

// Input returns what a result keeps of s: its text and files, and the parameters that were set from outside.
func (s *Study) Input() (result.Study, result.Named[float64]) { return s.input, s.set }

// Warnings returns what is valid in the study but may not be what was meant.
func (s *Study) Warnings() []string { return slices.Clone(s.warnings) }

// CheckMemory says which table of s will not fit in the memory that the contin command
// has found it can have. In any other program it returns nil.
func (s *Study) CheckMemory() error {
	for _, j := range s.jobs {
		if c, ok := j.(job.MemoryChecker); ok {
			if err := c.CheckMemory(); err != nil {
				return err
			}
		}
	}
	return nil
}

// Sweep returns each combination of the values in [sweep], with the last parameter changing
// fastest; or nil if nothing is swept. Run takes no notice of them: pass each to With.
func (s *Study) Sweep() (all []result.Named[float64]) { return s.sweep.Combinations() }

// With returns the study in which some parameters are set, as if [parameters] gave those values. They are no longer swept.
func (s *Study) With(set result.Named[float64]) (*Study, error) {
	if len(set.Names) == 0 {
		return s, nil
	}
	next, err := loadWith(storedFile(s.path, s.input), merged(s.set, set))
	if err == nil {
		next.paths = s.paths
	}
	return next, err
}

// merged returns the values of a and b, of which b wins.
func merged(a, b result.Named[float64]) result.Named[float64] {
	a.Names, a.Values = slices.Clone(a.Names), slices.Clone(a.Values)
	for k, name := range b.Names {
		if i := slices.Index(a.Names, name); i >= 0 {
			a.Values[i] = b.Values[k]
		} else {
			a.Names, a.Values = append(a.Names, name), append(a.Values, b.Values[k])
		}
	}
	return a
}

// String says what was understood of the study, for a person to check.
// Its wording may change.
func (s *Study) String() string {
	var d job.Description
	m := s.plan.Model
	d.Add("title", s.title)
	d.Add("model", m.Builtin)
	if m.System != nil {
		d.Add("variables", strings.Join(models.Variables(m.System), ", "))
	}
	var values []string
	for i, name := range m.Parameters.Names {
		if !slices.Contains(m.Open, i) {
			values = append(values, fmt.Sprintf("%s = %g", name, m.Parameters.Values[i]))
		}
	}
	d.Add("parameters", strings.Join(values, ", "))
	if m.System != nil {
		d.Add("delays", m.DescribeDelays())
	}
	for _, line := range m.DescribeStructure(s.plan.Starts) {
		d.Add("structure", line)
	}
	if m.Network != nil {
		text := fmt.Sprintf("size %d", m.Network.Size())
		if p, ok := m.BuiltPattern(network.Shape{}); ok {
			text += fmt.Sprintf("; modes of synchrony: %d", len(p.Modes))
		}
		d.Add("network", text)
		d.Add("nodes", m.DescribeNodes())
		d.Add("links", m.DescribeLinks())
		for _, line := range m.DescribePartitions(s.plan.Starts) {
			d.Add("partition", line)
		}
	}
	for k, name := range s.sweep.Names {
		values := s.sweep.Values[k]
		d.Add("sweep", fmt.Sprintf("%s: %d values, from %g to %g", name, len(values), values[0], values[len(values)-1]))
	}
	for _, j := range s.jobs {
		j.Describe(&d)
	}
	return d.String()
}
