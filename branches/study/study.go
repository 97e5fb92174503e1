// Package study reads a TOML study, checks it, and computes what it asks for.
// They form a [Diagram], which can be added to, stored as a result and restored from one.
//
// docs/study.md describes the file.
package study

import (
	"slices"

	"github.com/contin-dde/contin/branches/result"
)

// Study is a valid study, ready to run.
type Study struct {
	path        string
	sweep       result.Named[[]float64]
	title       string
	input       result.Study
	root        *node
	paths       []string
	parameters  parameters
	model       *model
	plans       []*plan // in the order of the file
	charts      []*chartPlan
	simulations []*simulationPlan
	phase       *phasePlan // nil if there is no such table
	pulse       *pulsePlan
	warnings    []string
}

// Load reads and checks the study at path, and any network file that it names.
// An error is a fault of that input. It names the file and the line, and may
// take several lines to show the place.
func Load(path string) (*Study, error) {
	f, err := readSource(path, maxStudySize)
	if err != nil {
		return nil, err
	}
	return load(f)
}

func load(f *source) (*Study, error) { return loadWith(f, result.Named[float64]{}) }

func loadWith(f *source, set result.Named[float64]) (*Study, error) {
	root, err := f.parse()
	if err != nil {
		return nil, err
	}
	r := &reader{source: f, set: set, constants: map[string]float64{}}
	if f.guessed {
		r.warnings = append(r.warnings, f.path+" is not UTF-8, and was read as Western European text; if its letters look wrong, save it as UTF-8")
	}
	if !r.table(root, topSection) {
		return nil, r.err
	}
	s := &Study{root: root, title: r.string(root.get("title")), input: result.Study{Text: f.text}, path: f.path, paths: []string{f.path}}
	for _, read := range []func(*reader, *node){s.readModel, s.readSweep, s.readBranches, s.readCharts, s.readSimulations, s.readPhase, s.readPulse, s.link} {
		if read(r, root); r.err != nil {
			return nil, r.err
		}
	}
	s.warnings = r.warnings
	return s, nil
}

// Files returns the paths of the files that were read: the study's, then any network's.
func (s *Study) Files() []string { return slices.Clone(s.paths) }

// Input returns what a result keeps of s: its text and files, and the parameters that were set from outside.
func (s *Study) Input() (result.Study, result.Named[float64]) { return s.input, s.parameters.set }

// Warnings returns what is valid in the study but may not be what was meant.
func (s *Study) Warnings() []string { return slices.Clone(s.warnings) }
