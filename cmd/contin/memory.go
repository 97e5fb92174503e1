package main

import (
	"fmt"
	"io"
	"os"

	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/memory"
)

// limitMemory holds the process to the memory that it can have. Work that is seen to need more is refused or
// fails by itself. If any other outgrows the limit, the process ends with a message, before the runtime or the system ends it without one.
func limitMemory(stderr io.Writer) error {
	limit, err := memory.Available()
	if limit.Size > 0 {
		memory.Enforce(limit, func(err error) {
			fmt.Fprintf(stderr, "contin: stopped: %v. A result that was saved meanwhile is whole\n", err)
			os.Exit(int(failed))
		})
	}
	return err
}

// checkMemory refuses a study that cannot fit, in the name of its file.
func checkMemory(s *study.Study) error {
	if err := s.CheckMemory(); err != nil {
		return fmt.Errorf("%s: %w", s.Files()[0], err)
	}
	return nil
}
