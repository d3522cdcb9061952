package machine_test

import (
	"fmt"
	"log"
	"runtime"

	"github.com/crossover/crossover/harness/machine"
)

func ExampleDetect() {
	m := machine.Detect()
	log.Printf("%d bytes of L2, from %s", m.L2.Value, m.L2.Source)
	fmt.Println(m.Threads.Value == runtime.GOMAXPROCS(0), m.Threads.Source)
	// Output: true GOMAXPROCS
}
