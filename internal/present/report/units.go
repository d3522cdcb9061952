package report

import (
	"fmt"
	"math"
)

// Bytes returns a size such as "1.25 MiB".
func Bytes(n float64) string { return scaled(n, 1024, 4, " B", " KiB", " MiB", " GiB", " TiB", " PiB") }

// Count returns a number such as "20k".
func Count(n float64) string { return scaled(n, 1000, 3, "", "k", "M", "G", "T", "P", "E") }

// Nanoseconds returns a time such as "1.5 µs".
func Nanoseconds(n float64) string { return scaled(n, 1000, 3, " ns", " µs", " ms", " s") }

// scaled returns n to some significant digits, in the largest unit that it reaches. Each
// unit is step times the one before.
func scaled(n, step float64, digits int, units ...string) string {
	unit := 0
	for math.Abs(n) >= step && unit < len(units)-1 {
		n /= step
		unit++
	}
	return fmt.Sprintf("%.*g%s", digits, n, units[unit])
}
