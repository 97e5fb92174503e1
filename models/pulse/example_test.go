package pulse_test

import (
	"context"
	"fmt"
	"log"

	"github.com/contin-dde/contin/models/network"
	"github.com/contin-dde/contin/models/pulse"
)

// Phases that start close together settle on the synchronous state.
func Example() {
	graph, err := network.Random(100, 0.2, 1)
	if err != nil {
		log.Fatal(err)
	}
	U, err := pulse.Leaky(4)
	if err != nil {
		log.Fatal(err)
	}
	net, err := pulse.New(graph, U, -16, 0.035)
	if err != nil {
		log.Fatal(err)
	}
	state, err := net.Synchrony()
	if err != nil {
		log.Fatal(err)
	}
	record, err := net.Simulate(context.Background(), pulse.Run{Time: 1000, Phases: net.RandomPhases(0.005, 1)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("predicted %.6f, simulated %.6f\n", state.Period, 1/record.MeanRate)
	// Output: predicted 6.622530, simulated 6.622530
}
