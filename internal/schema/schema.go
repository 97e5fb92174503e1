// Package schema holds the JSON Schemas (draft 2020-12) of contin's files.
// Tests of the packages study and result hold them to the code.
package schema

import _ "embed" // for go:embed

// Study is the schema of a study, as the JSON of its TOML.
//
//go:embed study.json
var Study string

// Result is the schema of a result. It allows unknown fields, since some may be added within a version.
//
//go:embed result.json
var Result string
