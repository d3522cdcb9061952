// This program prints the active thresholds. The released tune gen wrote tuned.go.
package main

import (
	"fmt"

	"github.com/crossover/crossover/kernels"
)

func main() {
	thresholds, source := kernels.Active()
	fmt.Println(source.Origin)
	for _, name := range thresholds.Names() {
		value, _ := thresholds.Get(name)
		if value == kernels.Never {
			fmt.Println(name, "never")
		} else {
			fmt.Println(name, value)
		}
	}
}
