// Package job defines what a study needs of each kind of table that computes something, and what
// a run offers in return. Each kind is a package below this one; none of them imports another.
package job

import (
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/schedule"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/branches/study/internal/tables"
	"github.com/contin-dde/contin/continuation"
)

// Kind is a kind of table, such as [[branch]] or [phase].
type Kind struct {
	Key     string // at the top level of a study
	Section source.Section

	// OwnModel says that it brings its own equations, and couples them through the network itself.
	OwnModel bool

	// Read reads the value of Key, which is nil if the study has none. It reports faults to r.
	// The model has been read, and so have the kinds before this one.
	Read func(r *tables.Reader, value *source.Value) Job
}

// Job is all the tables of one kind in a study, of which there may be none. It does not change once read.
type Job interface {
	// Describe adds what was understood of each table.
	Describe(*Description)

	// Start returns the work of a run. What is finished in run.Earlier is not computed again.
	Start(run *Run) schedule.Queue

	// Store puts the job's part of a state in a result, which shares memory with it.
	Store(to *result.Result, from State)

	// Restore undoes Store, and checks the part against the study.
	Restore(to *State, from *result.Result) error

	// Status says how much of the job a result has.
	Status(*result.Result) Status

	// Write writes the tables that give the job's part of a state.
	Write(w *source.Writer, from State)
}

// Linker is a Job that has more to read once every table of the study is known.
type Linker interface {
	Link(r *tables.Reader)
}

// Checker is a Job that can refuse a result before any of that is restored.
type Checker interface {
	Check(*result.Result) error
}

// MemoryChecker is a Job that can tell before a run that a table of it will not fit in memory.
type MemoryChecker interface {
	CheckMemory() error
}

// State is what has been computed of a study.
type State struct {
	Diagram *diagram.Diagram
	Records result.Result // only what is not in Diagram; each job has its own field
	Partial bool          // it is what a run had when it was stopped, with nothing added
}

// Status says how much of a job a result has. That of several parts is the greatest of theirs.
type Status int

// The statuses, in their order.
const (
	Absent     Status = iota
	Finished          // though it may have failed
	Unfinished        // it was interrupted
)

// StatusOf returns the status of a record that has the failure f, which may be zero.
func StatusOf(f result.Failure) Status {
	if f.Reason == string(continuation.Interrupted) {
		return Unfinished
	}
	return Finished
}

// StatusOfBranches returns the status of stored branches.
func StatusOfBranches(all []result.Branch) (s Status) {
	for _, b := range all {
		for _, end := range b.Ends {
			s = max(s, StatusOf(result.Failure{Reason: end.Reason}))
		}
	}
	return s
}
