package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
)

// Load reads and checks the study at path, and any files of a network that it names.
// An error is a fault of that input. It names the file and the line, and may
// take several lines to show the place.
func Load(path string) (*Study, error) {
	f, err := source.Read(path, source.MaxStudySize)
	if err != nil {
		return nil, err
	}
	return load(f)
}

// storedFile returns the study that a result keeps. It names no file on the disk.
func storedFile(path string, input result.Study) *source.File {
	f := &source.File{Path: path, Text: input.Text, Stored: map[string]string{}}
	for _, file := range slices.Backward(input.Files) { // the first of a name wins
		f.Stored[file.Name] = file.Text
	}
	return f
}

// sections returns those of the top level and of each kind of job.
func sections() (top source.Section, jobs []source.Section) {
	top.Name, top.Keys = "the top level, before any table", []string{"title", "model", "parameters", "network", "nodes", "links", "sweep"}
	for _, k := range kinds {
		top.Keys, jobs = append(top.Keys, k.Key), append(jobs, k.Section)
	}
	return top, jobs
}

func load(f *source.File) (*Study, error) { return loadWith(f, result.Named[float64]{}) }

// loadWith reads f as if [parameters] gave the values that are set.
func loadWith(f *source.File, set result.Named[float64]) (*Study, error) {
	root, err := f.Parse()
	if err != nil {
		return nil, err
	}
	top, ofJobs := sections()
	r := tables.NewReader(f, set, top, ofJobs)
	if !r.Table(root, top) {
		return nil, r.Err()
	}
	s := &Study{path: f.Path, paths: []string{f.Path}, input: result.Study{Text: f.Text}, root: root, plan: r.Study}
	s.title = r.Text(root.Get("title"))
	if readModel(r, root); r.Err() == nil {
		s.sweep = r.Sweep(root.Get("sweep"))
	}
	if s.jobs = readJobs(r, root); r.Err() != nil {
		return nil, r.Err()
	}
	for _, file := range r.Files {
		s.paths, s.input.Files = append(s.paths, file.Path), append(s.input.Files, result.File{Name: file.Name, Text: file.Text})
	}
	if f.Guessed {
		s.warnings = []string{f.Path + " is not UTF-8, and was read as Western European text; if its letters look wrong, save it as UTF-8"}
	}
	s.set, s.warnings = r.Set, append(s.warnings, r.Warnings()...)
	return s, nil
}

// readModel reads as much of a model as the jobs of the study need.
func readModel(r *tables.Reader, root *source.Value) {
	has := func(ownModel bool) bool {
		return slices.ContainsFunc(kinds, func(k job.Kind) bool { return k.OwnModel == ownModel && root.Get(k.Key) != nil })
	}
	ownModel, sharedModel := has(true), has(false)
	if root.Get("model") == nil && ownModel && !sharedModel {
		r.ReadWithoutModel(root)
		return
	}
	if r.ReadModel(root); !ownModel {
		r.RequireCoupling()
	}
}

// readJobs reads one job of each kind, unless r has a fault.
func readJobs(r *tables.Reader, root *source.Value) (jobs job.List) {
	var headings []string
	empty := true
	for _, k := range kinds {
		if r.Err() != nil {
			return nil
		}
		value := root.Get(k.Key)
		jobs, headings = append(jobs, k.Read(r, value)), append(headings, k.Section.Name)
		empty = empty && (value == nil || value.Type == source.List && len(value.Items) == 0)
	}
	if last := len(headings) - 1; empty {
		r.Fail(root, fmt.Sprintf("the study has no %s or %s, so there is nothing to compute", strings.Join(headings[:last], ", "), headings[last]))
	}
	for _, j := range jobs {
		if l, ok := j.(job.Linker); ok && r.Err() == nil {
			l.Link(r)
		}
	}
	return jobs
}
