package simulation

import (
	"fmt"

	"github.com/contin-dde/contin/internal/memory"
	"github.com/contin-dde/contin/models"
)

const (
	// bytesPerNumber is a recorded float64, with its share of the times and the names.
	bytesPerNumber = 9

	// bytesPerVariable is some 50 vectors: the stages of a step, its scales, and the first few pieces of the past.
	bytesPerVariable = 400
)

// memory estimates what p takes, but for its links and its past, which are checked as they grow.
func (j *simulationJob) memory(p *simulation) memory.Bytes {
	m := j.reader.Model
	return memory.Bytes(bytesPerNumber*p.numbers + bytesPerVariable*m.Nodes()*len(models.Variables(m.System)))
}

// CheckMemory allows for the records of the simulations before each, which are all held at once.
func (j *simulationJob) CheckMemory() error {
	var recorded memory.Bytes
	for _, p := range j.simulations {
		if err := memory.Check(fmt.Sprintf("simulation %q", p.name), recorded+j.memory(p), "raise sample, keep less with record, take fewer nodes"); err != nil {
			return err
		}
		recorded += memory.Bytes(bytesPerNumber * p.numbers)
	}
	return nil
}
