// Package configs holds the example studies, so that the binary carries them.
package configs

import "embed"

// Studies has one file NAME.toml for each example.
//
//go:embed *.toml
var Studies embed.FS
