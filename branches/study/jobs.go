package study

import (
	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/job/branch"
	"github.com/contin-dde/contin/branches/study/internal/job/chart"
	"github.com/contin-dde/contin/branches/study/internal/job/phase"
	"github.com/contin-dde/contin/branches/study/internal/job/pulse"
	"github.com/contin-dde/contin/branches/study/internal/job/simulation"
)

// kinds lists the tables that compute something. They are read, described and
// written in this order, and where several have work ready, the first goes first.
var kinds = []job.Kind{
	branch.Kind,
	chart.Kind,
	simulation.Kind,
	phase.Kind,
	pulse.Kind,
}
