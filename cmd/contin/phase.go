package main

import (
	"io"

	"github.com/contin-dde/contin/branches/result"
)

func summarisePhase(io.Writer, *result.Phase) {}
