package main

import (
	"io"

	"github.com/contin-dde/contin/branches/result"
)

func summarisePulse(io.Writer, *result.Pulse) {}
