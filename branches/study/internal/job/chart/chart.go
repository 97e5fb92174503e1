// Package chart is the job of the [[chart]] tables: regions of stability in two parameters, and the curves between them.
package chart

import (
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/study/internal/job"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
)

var section = source.Section{Name: "[[chart]]", Keys: []string{"name", "kind", "vary", "start", "search", "set", "branches", "delay", "pattern", "mark", "probe", "mesh", "steps"}}

// Kind registers the job.
var Kind = job.Kind{Key: "chart", Section: section, Read: read}

// chartJob records each chart without its curves, which are in the diagram.
type chartJob struct {
	model  *plan.Model
	charts []*chartPlan
}

// chartPlan is a [[chart]] table.
type chartPlan struct {
	plan.BranchPlan
	table    *source.Value
	probes   [][2]float64
	families []string // the branches whose orbits a periodic chart follows
	delay    string   // the parameter over whose every value it classifies, if any
}

// named returns the chart with the given name, or nil.
func (j *chartJob) named(name string) *chartPlan {
	if i := slices.IndexFunc(j.charts, func(c *chartPlan) bool { return c.Name == name }); i >= 0 {
		return j.charts[i]
	}
	return nil
}

func (j *chartJob) Describe(d *job.Description) {
	for _, c := range j.charts {
		d.Add("chart", j.model.Describe(&c.BranchPlan)+c.describe(), c.Warnings...)
	}
}

// describe says what only a chart has.
func (c *chartPlan) describe() (text string) {
	if c.families != nil {
		text += ", of the orbits of " + plan.List(c.families)
	}
	if c.delay != "" {
		text += ", over every " + c.delay
	}
	if c.probes != nil {
		text += fmt.Sprintf(", probes %g", c.probes)
	}
	return text
}

func (j *chartJob) CheckMemory() error {
	for _, c := range j.charts {
		if err := c.CheckMemory(fmt.Sprintf("chart %q", c.Name)); err != nil {
			return err
		}
	}
	return nil
}

// Write copies the tables, since no command changes a chart.
func (j *chartJob) Write(w *source.Writer, from job.State) {
	for _, c := range from.Records.Charts {
		w.Table(section.Name, j.named(c.Name).table)
	}
}
